/* Whether the light between two edges has come to rest. */
#pragma once

#include "station/analysis/signal.h"

/* The stretch without the foot of the next edge: a small early step, as from a generator or an
 * overdrive that acts a frame ahead. `next_step` is that edge's height, negative for a fall. */
PbSpan pb_level_without_foot(const float *samples, PbSpan stretch, double next_step);

typedef struct {
    double moved;     /* from the first third of the stretch to the last; 0 within the noise */
    double remaining; /* from the last third to where the level will end, if it goes on slowing */
    PbSpan last_third;
} PbCreep;

/* `step` is the height of the edge before the stretch. */
PbCreep pb_level_creep(const float *samples, PbSpan stretch, double step);

/* The standard deviation of means over `width` samples, about the stretch's trend. Unlike the
 * scatter over the root of the width, it holds for ripple and for noise that is not white. */
double pb_level_noise(const float *samples, PbSpan stretch, double width);
