/* What was guessed about a file must not decide a verdict. Each of these looks at a finished unit.
 */
#pragma once

#include "station/input/readings/patches.h"
#include "station/input/readings/unit.h"

/* Where the level of white was guessed, and that "white" is as dim as a gray of a deeper scale
 * would be, every reading but black becomes a fault. */
void pb_check_white_level(const PbPatches *patches, PbUnitReadings *unit);

/* A log whose Y has no unit, and is exactly 100 or 1 on white, is normalised and gives no
 * luminance. */
void pb_check_normalised(const PbPatches *patches, PbUnitReadings *unit);

/* A table with the points 1 to 5, where the model has 9, may have its centre at any of them. The
 * reading at the model's middle point gets them all as its bounds. */
void pb_check_numbering(const PbPatches *patches, PbUnitReadings *unit);
