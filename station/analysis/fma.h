/* Flicker by the contrast method: 100 (max - min) / ((max + min) / 2). */
#pragma once

#include "station/analysis/lines.h"
#include "station/analysis/profile.h"

typedef struct {
    double percent;
    double periodic_percent; /* of the mean period alone; less where the light does not repeat */
    double noise_percent;    /* the standard deviation that noise leaves in either */
    bool is_blurred;         /* averaging PWM out has rounded the corners of the flicker too */
    bool goes_negative;      /* the light falls well below the dark level */
    PbClipping clipping;
} PbFma;

/* Without noise and PWM, which would widen max - min. `strongest` is the strongest line of the
 * flicker, and `pwm` may have no amplitude. */
PbFma pb_fma_of(const PbLines *lines, const PbTone *strongest, const PbTone *pwm);
