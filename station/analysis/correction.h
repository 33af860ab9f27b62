/* The four-colour correction of a colorimeter, by Ohno and Hardis (1997). */
#pragma once

#include "common/optics/color.h"

/* Takes the meter's XYZ to the reference's. Row by row. */
typedef struct {
    double matrix[9];
} PbCorrection;

/* From red, green, blue and white as each of the two saw them. False if the primaries lie on a
 * line. */
bool pb_correction_find(const PbLight reference[4], const PbLight meter[4],
                        PbCorrection *correction);

/* Light with no chromaticity is corrected as if it were a neutral gray, and still has none. */
PbLight pb_correction_apply(const PbCorrection *correction, PbLight light);
