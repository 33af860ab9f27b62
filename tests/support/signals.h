/* Signals whose true figures are known from their formulas. */
#pragma once

#include "common/optics/waveform.h"

#include <gsl/gsl_rng.h>

typedef enum { EXPONENTIAL, LOGISTIC, RAMP, SHAPE_COUNT } EdgeShape;

/* What a backlight and a digitiser do to the light. Zero-initialised, nothing. */
typedef struct {
    double pwm_hz, pwm_depth;
    double pwm_duty; /* 0 for a sine */
    double noise;    /* its deviation */
    double code;     /* the digitiser's step */
    double dark;
} Spoilage;

/* From 0.02 to 1 and back. The first edge starts at `first_s`, and one follows every `hold_s`. */
typedef struct {
    EdgeShape shape;
    double up_ms, down_ms;
    double first_s, hold_s;
    bool starts_bright;
} Edges;

PbWaveform *make_edges(Edges edges, double seconds, double rate_hz);

/* 1 + amplitude sin(2 pi hz t + phase). */
PbWaveform *make_flicker(double amplitude, double hz, double phase, double seconds, double rate_hz);

void spoil(PbWaveform *waveform, Spoilage spoilage, gsl_rng *random);

gsl_rng *seeded(unsigned long seed);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(gsl_rng, gsl_rng_free)

/* Evenly in the logarithm. */
double draw_between(gsl_rng *random, double low, double high);

/* `usual`, times PANELBENCH_TRIALS if that is set. */
int trial_count(int usual);
