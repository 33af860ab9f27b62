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

typedef enum { SINE, SQUARE, SAWTOOTH, TRIANGLE, DIP, FLICKER_SHAPE_COUNT } FlickerShape;

/* From 1 - amplitude to 1 + amplitude. */
PbWaveform *make_shaped_flicker(FlickerShape shape, double amplitude, double hz, double seconds,
                                double rate_hz);

/* Five pictures with exponential edges, from `low` to 1 and back. What is zero is left out. */
typedef struct {
    double ms, low;
    double hold_ms;  /* 0 for 100 */
    double shift_ms; /* where in the pattern the record starts */
    double clipped_at;
    double tail_share, tail_ms; /* of the step, and its time constant */
    double flicker_db, flicker_hz;
    double pwm_hz, pwm_duty; /* on and off */
    double foot;             /* the share of each step that comes a frame early */
    double overshoot;        /* a rise aims that share too high for a frame */
} HardEdges;

/* At 50 kHz, with 0.1 % of noise added last. */
PbWaveform *make_hard_edges(HardEdges edges, gsl_rng *random);

/* The time that the light itself takes, from a level that has settled to the next. */
double hard_edge_ms(HardEdges edges, bool up);

void spoil(PbWaveform *waveform, Spoilage spoilage, gsl_rng *random);

gsl_rng *seeded(unsigned long seed);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(gsl_rng, gsl_rng_free)

/* Evenly in the logarithm. */
double draw_between(gsl_rng *random, double low, double high);

/* `usual`, times PANELBENCH_TRIALS if that is set. */
int trial_count(int usual);
