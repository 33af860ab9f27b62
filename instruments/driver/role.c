#include "instruments/driver/role.h"

#include <stddef.h>

const char *const PB_ROLE_NAMES[] = {"meter", "second_meter", "waveform", "pattern",
                                     "stage", "goniometer",   "supply",   NULL};
