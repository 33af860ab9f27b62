/* What could make a flicker figure wrong, and by how much. */
#pragma once

#include "station/analysis/flicker.h"

typedef enum {
    PB_DOUBT_FREQUENCY,
    PB_DOUBT_ALIASING,
    PB_DOUBT_CLIPPING,
    PB_DOUBT_COUPLING,
    PB_DOUBT_SHAPE,
    PB_DOUBT_NOISE,
} PbFlickerDoubtKind;

typedef struct {
    PbFlickerDoubtKind kind;
    double low, high; /* between which the true value lies, in the method's unit */
    char text[256];   /* whole sentences, with the remedy */
} PbFlickerDoubt;

/* An array of PbFlickerDoubt on the figure by that method; empty if it is good to 0.2 dB or 3 %. */
GArray *pb_flicker_doubts(const PbFlicker *flicker, PbFlickerMethod method);
