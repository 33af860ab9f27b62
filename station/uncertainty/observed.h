/* What a run's own readings show of the instrument that took them. */
#pragma once

#include "station/uncertainty/sensitivity.h"

/* The step of the last digit that the instrument gives for that figure of the reading. */
double pb_observed_resolution(const GPtrArray *readings, const PbReading *reading,
                              PbReadingPart part);

typedef struct {
    double standard_deviation; /* of one reading; for luminance a share of it. NAN with no repeat */
    double degrees_of_freedom;
} PbRepeatability;

/* From the whites that the instrument read more than once. A few repeats often lie closer than the
 * meter's usual scatter, so the figure is widened by Student's t until twice it covers 95 %. */
PbRepeatability pb_observed_repeatability(const GPtrArray *readings, const char *role,
                                          PbReadingPart part);
