/* A first, blurred look at a record: where it steps between a low and a high level. */
#pragma once

#include "common/optics/waveform.h"
#include "station/analysis/signal.h"

typedef struct {
    double sign;   /* 1 up, -1 down */
    PbSpan whole;  /* from the end of the step before to the start of the step after */
    PbSpan before; /* the roughly steady stretches at its two ends; they may be empty */
    PbSpan after;
} PbStep;

/* An array of PbStep, in order; empty if nothing stands out from noise and ripple. The blur hides
 * PWM of any shape, and with it any level held for less than about 20 ms or a tenth of the record,
 * whichever is less. */
GArray *pb_steps_find(const PbWaveform *light);

/* Whether nearly all samples lie on two levels, with next to none on the way between them. */
bool pb_steps_are_jumps(const PbWaveform *waveform);
