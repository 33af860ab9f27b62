/* Readings that tell of a fault of the bench, and not of the panel. */
#pragma once

#include "limits/model.h"

/* Marks a reading as PB_READING_FAULT, with cause and remedy, if no working bench could have taken
 * it. It is compared with white at the centre, where `readings` has that. Whether it stands. */
bool pb_screen_reading(const PbModel *model, const GPtrArray *readings, PbReading *reading);
