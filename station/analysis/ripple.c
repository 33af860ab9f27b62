#include "station/analysis/ripple.h"

#include "station/analysis/tones.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum {
    MAX_RIPPLES = 3, /* PWM, the frame rate, and hum */
    MIN_STEADY_SAMPLES = 48,
    MAX_SEARCHED_SAMPLES = 1 << 15,
    MIN_BINS = 32,
    MAX_BINS = 512,
};

static const double MIN_PERIODS = 2.5;
static const double MANY_PERIODS = 20;
static const double MIN_SLOW_PERIODS = 12;
/* As a share of the step. A smaller ripple moves an edge time by about 1 % at the worst. */
static const double NEGLIGIBLE_AMPLITUDE = 0.003;

typedef struct {
    double frequency;
    size_t bins;
    double before[MAX_BINS], after[MAX_BINS]; /* the levels, with their ripple, by phase */
    bool unusable[MAX_BINS];
} Shape;

/* Overshoot and the tail of the edge also raise the spectrum, but they die away; ripple stays. */
static bool persists(const float *samples, size_t count, const PbTone *tone) {
    g_autoptr(PbWindowed) early = pb_windowed_new(samples, count * 2 / 3);
    g_autoptr(PbWindowed) late = pb_windowed_new(samples + count / 3, count * 2 / 3);
    const double first = pb_tone_at(early, tone->frequency).amplitude;
    const double second = pb_tone_at(late, tone->frequency).amplitude;
    return first < 1.5 * second && second < 1.5 * first;
}

/* The strongest lasting tone of a steady stretch, or one of no amplitude. */
static PbTone find_ripple(const float *samples, PbSpan steady, double least_amplitude,
                          double slow) {
    const PbTone none = {0};
    const size_t count = MIN(pb_span_length(steady), MAX_SEARCHED_SAMPLES);
    if (count < MIN_STEADY_SAMPLES ||
        pb_signal_trend(samples, steady).scatter < least_amplitude / G_SQRT2)
        return none;
    const float *const searched = samples + steady.to - count;
    g_autoptr(PbWindowed) windowed = pb_windowed_new(searched, count);
    g_auto(PbAmplitudes) spectrum = pb_amplitudes_of(windowed, 1);
    const double lowest =
        CLAMP(slow, MIN_PERIODS / (double)count, MIN_SLOW_PERIODS / (double)count);
    const PbSpan band = pb_amplitudes_band(&spectrum, lowest, 0.49);
    const size_t peak = pb_amplitudes_peak(&spectrum, band);
    if (spectrum.amplitudes[peak] < least_amplitude ||
        spectrum.amplitudes[peak] < 5 * pb_amplitudes_floor(&spectrum, band))
        return none;
    const PbTone tone = pb_tone_between(windowed, ((double)peak - 1) * spectrum.step,
                                        ((double)peak + 1) * spectrum.step);
    return persists(searched, count, &tone) ? tone : none;
}

static size_t bin_of(const Shape *shape, size_t index) {
    const double cycles = (double)index * shape->frequency;
    return (size_t)((cycles - (double)(size_t)cycles) * (double)shape->bins) % shape->bins;
}

/* A period that is a whole number of samples leaves phases unvisited. */
static void fill_empty_bins(double *levels, const size_t *counts, size_t bins) {
    for (size_t bin = 0; bin < bins; bin++) {
        size_t nearest = bin;
        for (size_t away = 1; counts[nearest] == 0; away++) {
            nearest = (bin + away) % bins;
            if (counts[nearest] == 0)
                nearest = (bin + bins - away) % bins;
        }
        levels[bin] = levels[nearest];
    }
}

/* Folds a steady stretch onto one period and returns its mean level. Slow drift, which is the mean
 * over a period, stays out of the shape. A stretch too short to fold is taken as flat.
 *
 * Over many periods a drift hardly shows in the shape, while their single means beat with the
 * sampling. There the stretch's start, which has the tail of an edge on it, is left out instead. */
static double learn_levels(const float *samples, PbSpan steady, const Shape *shape,
                           double *levels) {
    const double period = 1 / shape->frequency;
    const bool has_many = (double)pb_span_length(steady) > MANY_PERIODS * period;
    steady.from += has_many ? pb_span_length(steady) / 3 : 0;
    const size_t count = pb_span_length(steady);
    g_autofree float *drift =
        pb_signal_smooth(samples + steady.from, count, has_many ? (double)count : period);
    const double level = pb_signal_mean(drift, (PbSpan){0, count});
    size_t counts[MAX_BINS] = {0};
    for (size_t bin = 0; bin < shape->bins; bin++)
        levels[bin] = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t bin = bin_of(shape, steady.from + i);
        if ((double)count >= period)
            levels[bin] += samples[steady.from + i] - drift[i];
        counts[bin]++;
    }
    for (size_t bin = 0; bin < shape->bins; bin++)
        levels[bin] = level + levels[bin] / (double)MAX(counts[bin], 1);
    fill_empty_bins(levels, counts, shape->bins);
    return level;
}

/* At a PWM flank a sample may belong to either side, and with the backlight off it says nothing. */
static void mark_unusable(Shape *shape, double step) {
    const size_t bins = shape->bins;
    const size_t reach = (size_t)ceil(fmax(0.3 * shape->frequency, 0.003) * (double)bins);
    double jumps[MAX_BINS];
    double sorted[MAX_BINS];
    for (size_t bin = 0; bin < bins; bin++) {
        const size_t ahead = (bin + reach) % bins;
        const size_t behind = (bin + bins - reach) % bins;
        sorted[bin] = jumps[bin] = fmax(fabs(shape->before[ahead] - shape->before[behind]),
                                        fabs(shape->after[ahead] - shape->after[behind]));
    }
    const double flank = fmax(6 * gsl_stats_median(sorted, 1, bins), 0.02 * fabs(step));
    for (size_t bin = 0; bin < bins; bin++)
        shape->unusable[bin] =
            jumps[bin] > flank || (shape->after[bin] - shape->before[bin]) / step < 0.3;
}

/* Replaces each run of NAN by a straight line and returns the longest run's length. */
static size_t bridge_gaps(float *samples, size_t count) {
    size_t longest = 0;
    for (size_t from = 0; from < count; from++) {
        size_t to = from;
        while (to < count && isnan(samples[to]))
            to++;
        if (to == from)
            continue;
        const float left = from > 0 ? samples[from - 1] : samples[to];
        const float right = to < count ? samples[to] : left;
        for (size_t i = from; i < to; i++)
            samples[i] = left + (right - left) * (float)(i - from + 1) / (float)(to - from + 1);
        longest = MAX(longest, to - from);
        from = to;
    }
    return longest;
}

static size_t divide_out(float *samples, size_t count, PbSpan before, PbSpan after,
                         double frequency) {
    const size_t learnt_from = MAX(pb_span_length(before), pb_span_length(after));
    Shape shape = {.frequency = frequency, .bins = CLAMP(learnt_from / 8, MIN_BINS, MAX_BINS)};
    const double start = learn_levels(samples, before, &shape, shape.before);
    const double step = learn_levels(samples, after, &shape, shape.after) - start;
    mark_unusable(&shape, step);
    size_t usable = 0;
    for (size_t i = 0; i < count; i++)
        usable += !shape.unusable[bin_of(&shape, i)];
    if (usable == 0 || step == 0)
        return count;
    for (size_t i = 0; i < count; i++) {
        const size_t bin = bin_of(&shape, i);
        const double part =
            (samples[i] - shape.before[bin]) / (shape.after[bin] - shape.before[bin]);
        samples[i] = shape.unusable[bin] ? NAN : (float)(start + part * step);
    }
    return bridge_gaps(samples, count);
}

PbRipple pb_ripple_remove(float *samples, size_t count, PbSpan before, PbSpan after, double slow) {
    const double least = NEGLIGIBLE_AMPLITUDE *
                         fabs(pb_signal_mean(samples, after) - pb_signal_mean(samples, before));
    PbRipple removed = {0};
    for (int pass = 0; pass < MAX_RIPPLES; pass++) {
        const PbTone first = find_ripple(samples, before, least, slow);
        const PbTone second = find_ripple(samples, after, least, slow);
        const PbTone *const ripple = first.amplitude > second.amplitude ? &first : &second;
        if (ripple->amplitude == 0)
            break;
        const size_t gap = divide_out(samples, count, before, after, ripple->frequency);
        removed.longest_gap = MAX(removed.longest_gap, gap);
        if (pass == 0)
            removed.frequency = ripple->frequency;
    }
    return removed;
}
