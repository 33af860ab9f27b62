/* Takes backlight PWM and frame ripple out of an edge without stretching it.
 *
 * The modulation multiplies the light, so it is divided out rather than averaged away. Its shape
 * over one period is learnt on the steady stretch before the edge and on the one after it. At any
 * phase the signal then lies between those two shapes, and how far between is the edge alone.
 * That needs no knowledge of the dark level, and removes additive hum as well. */
#pragma once

#include "station/analysis/signal.h"

typedef struct {
    double frequency;   /* of the strongest ripple removed, in cycles per sample; 0 if none */
    size_t longest_gap; /* samples in a row that had to be interpolated */
} PbRipple;

/* Cleans `samples` in place. `before` and `after` are the steady stretches, neither empty. Ripple
 * under the frequency `slow` is left alone, unless a stretch holds many periods of it. */
PbRipple pb_ripple_remove(float *samples, size_t count, PbSpan before, PbSpan after, double slow);
