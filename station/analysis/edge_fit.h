/* The levels and crossings of one edge, as its measurement and the checks on it share them. */
#pragma once

#include "station/analysis/signal.h"

/* Positions are samples from the start of `all`. */
typedef struct {
    const float *raw;
    const float *samples; /* with the ripple taken out */
    PbSpan all;
    double sign;          /* 1 up, -1 down */
    PbSpan before, after; /* where the levels are taken */
    PbTrend from, to;
    double at_10, at_50, at_90;
} PbEdgeFit;

static inline double pb_fit_step(const PbEdgeFit *fit) {
    return fit->to.mean - fit->from.mean;
}

static inline double pb_fit_duration(const PbEdgeFit *fit) {
    return fit->at_90 - fit->at_10;
}

/* The level at that part of the step, from 0 to 1. */
static inline double pb_fit_level(const PbEdgeFit *fit, double part) {
    return fit->from.mean + part * pb_fit_step(fit);
}

/* Where the edge passes that level. */
static inline double pb_fit_crossing(const PbEdgeFit *fit, double part) {
    const PbSpan between = {(fit->before.from + fit->before.to) / 2,
                            (fit->after.from + fit->after.to) / 2};
    return pb_signal_crossing(fit->samples, between, pb_fit_level(fit, part), fit->sign);
}
