/* Arithmetic on stretches of samples, shared by the response and flicker analyses. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* The samples from `from` up to, and without, `to`. */
typedef struct {
    size_t from, to;
} PbSpan;

/* A span between two sample positions, cut to `bounds`. Empty if they are in the wrong order. */
PbSpan pb_span_within(PbSpan bounds, double from, double to);
size_t pb_span_length(PbSpan span);

/* These take a span that is not empty. */
double pb_signal_mean(const float *samples, PbSpan span);
double pb_signal_median(const float *samples, PbSpan span);

/* The mean under a Hann window, which a broken period of PWM or hum hardly moves. */
double pb_signal_steady_level(const float *samples, size_t count);

typedef struct {
    double mean, slope; /* the slope is per sample */
    double scatter;     /* rms about the line */
} PbTrend;

PbTrend pb_signal_trend(const float *samples, PbSpan span);

/* Each sample as the mean over `width` samples about it (at least 1, not necessarily whole). Near
 * the ends the window stays inside. The caller frees the result. */
float *pb_signal_smooth(const float *samples, size_t count, double width);

/* Where a signal that passes `level` once in the span does so, as a sample position. Of several
 * crossings it takes the one that leaves the least area on the wrong side, so noise and ripple
 * hardly move it. `sign` is 1 for a rise and -1 for a fall. */
double pb_signal_crossing(const float *samples, PbSpan span, double level, double sign);
