#include "limits/methods.h"

#include <stddef.h>

const char *const PB_PROCEDURE_NAMES[] = {
    "luminance", "uniformity",    "contrast",   "color", "crosstalk",    "flicker",
    "response",  "viewing_angle", "electrical", "gamma", "gray_to_gray", NULL};
const char *const PB_FORMULA_NAMES[] = {"min/max", "max/min", "(max-min)/max", "min/mean", NULL};
const char *const PB_FLICKER_METHOD_NAMES[] = {"rms", "peak", "peak_to_peak", "jeita", "vesa",
                                               "fma", NULL};
const char *const PB_DIRECTION_NAMES[] = {"right", "left", "up", "down", NULL};
const char *const PB_COLOR_NAMES[] = {"red", "green", "blue", "white", NULL};
const char *const PB_SPOT_NAMES[] = {"top", "bottom", "left", "right", NULL};
