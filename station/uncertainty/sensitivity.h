/* How much an item moves with each figure of each reading. */
#pragma once

#include "station/procedures/evidence.h"

typedef enum {
    PB_PART_LUMINANCE,
    PB_PART_X,
    PB_PART_Y,
    PB_PART_VALUE,
    PB_PART_COUNT
} PbReadingPart;

/* NAN if the reading has no such figure. */
double pb_reading_part(const PbReading *reading, PbReadingPart part);

/* Where it is kept, whatever the kind of the reading. */
double *pb_reading_part_in(PbReading *reading, PbReadingPart part);

typedef struct {
    const PbReading *reading; /* the evidence's */
    PbReadingPart part;
    double coefficient; /* the item's change over the figure's; never 0 */
} PbSensitivity;

/* An array of PbSensitivity, for an item that rests on no waveform. It is found by measuring the
 * item again on readings that are moved a little, so it holds for whatever a procedure computes. */
GArray *pb_item_sensitivities(const PbItemSpec *spec, const PbEvidence *evidence);
