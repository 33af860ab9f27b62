/* The mean period of a repeating light: its extremes, and whether one of them is cut off. */
#pragma once

#include "common/optics/waveform.h"

typedef struct PbProfile PbProfile;

/* Folds the samples at a frequency in cycles per sample. Each has a noise of that standard
 * deviation. The caller frees the result with g_free(). */
PbProfile *pb_profile_new(const PbWaveform *light, double frequency, double sample_noise);

typedef struct {
    double min, max;
    double noise; /* the standard deviation of max - min */
} PbSwing;

/* Each extreme is a mean over as much of the period as its shape allows, so that a flat top sheds
 * its noise and a sharp one keeps its height. */
PbSwing pb_profile_swing(const PbProfile *profile);

typedef enum {
    PB_NOT_CLIPPED,
    PB_MAYBE_CLIPPED, /* one side is flat, and the light runs into it at speed */
    PB_CLIPPED,       /* and the rest is a part of a larger sinusoid */
} PbClipping;

PbClipping pb_profile_clipping(const PbProfile *profile, PbSwing swing);
