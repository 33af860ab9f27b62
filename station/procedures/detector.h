/* A photodetector's polarity and dark level, from its output on white and on black. */
#pragma once

#include "station/procedures/procedure.h"

/* The detector's mean output on a steady picture, at the centre. */
PbAcquisition pb_detector_level_of(PbPattern pattern);

/* Declares those two levels, if the bench has a detector that the station file does not describe.
 * With `for_dark` also the meter's white and black, which tell the dark level from black's leak. */
void pb_detector_declare(PbNeeds *needs, bool for_dark);

typedef struct {
    PbDetector detector;
    double white; /* the light of full white in the detector's units; NAN if it was not read */
} PbDetectorScale;

/* For a waveform reading. Marks the item and is false if the detector cannot be trusted. */
bool pb_detector_find(PbEvidence *evidence, const PbReading *reading, PbItem *item,
                      PbDetectorScale *scale);
