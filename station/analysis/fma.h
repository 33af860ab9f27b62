/* Flicker by the contrast method: 100 (max - min) / ((max + min) / 2). */
#pragma once

#include "station/analysis/tones.h"

typedef struct {
    const float *samples; /* light, with no dark level */
    size_t count;
    const PbWindowed *windowed; /* of those samples */
    PbTone flicker;
    double pwm_frequency; /* cycles per sample; 0 if there is none */
    double noise_floor;   /* of the amplitude spectrum */
} PbFmaInput;

/* Of one mean period of the flicker, so that neither noise nor PWM widens max - min. */
double pb_fma_percent(const PbFmaInput *input);
