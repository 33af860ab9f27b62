/* Readings that tell of a fault of the bench, and not of the panel. */
#pragma once

#include "limits/model.h"

#define PB_NO_LIGHT_REMEDY \
    "Check that the panel is lit and shows the pattern, and that the meter's probe is open (a " \
    "CA-210 " \
    "with its ring at MEAS) and faces it."

/* White under this is more likely a closed probe or an unlit panel than a dim panel. */
double pb_least_white_cd_m2(const PbModel *model);

/* The least that a steady pattern lets through on any working panel, as a share of its white. */
double pb_least_share_of_white(const PbPattern *pattern);

/* Marks a reading as PB_READING_FAULT, with cause and remedy, if no working bench could have taken
 * it. Whether it stands.
 *
 * A reading from a file is held against what is likely, and against white at the centre where
 * `readings` has that. One from a bench need only be possible, since the bench can settle the rest
 * by light. */
bool pb_screen_reading(const PbModel *model, const GPtrArray *readings, PbReading *reading);
