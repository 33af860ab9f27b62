#include "station/analysis/edge_clipping.h"

#include "common/optics/waveform.h"
#include "station/analysis/level.h"

#include <math.h>

enum { MIN_CLIPPED_RUN = 12 };

typedef struct {
    float value;
    size_t first, longest_run;
} Extreme;

static Extreme find_extreme(const float *raw, size_t count, double sign) {
    Extreme extreme = {.value = raw[0]};
    size_t run = 0;
    for (size_t i = 0; i < count; i++) {
        if (sign * (raw[i] - extreme.value) > 0) {
            extreme = (Extreme){.value = raw[i], .first = i};
            run = 0;
        }
        run = raw[i] == extreme.value ? run + 1 : 0;
        extreme.longest_run = MAX(extreme.longest_run, run);
    }
    return extreme;
}

static double share_at(const float *raw, PbSpan span, float value) {
    size_t count = 0;
    for (size_t i = span.from; i < span.to; i++)
        count += raw[i] == value;
    return (double)count / (double)pb_span_length(span);
}

/* Beyond the two codes between which a quiet level can waver. */
static bool is_noisy(const float *raw, PbSpan span) {
    size_t changes = 0;
    for (size_t i = span.from + 2; i < span.to; i++)
        changes += (raw[i] - raw[i - 1]) * (raw[i - 1] - raw[i - 2]) < 0;
    const PbWaveformSummary range =
        pb_waveform_summarize(&(PbWaveform){1, pb_span_length(span), (float *)raw + span.from});
    const double on_two_codes =
        share_at(raw, span, (float)range.min) + share_at(raw, span, (float)range.max);
    return changes > pb_span_length(span) / 10 && on_two_codes < 0.99;
}

/* Peaks of ripple that stop at one value, where noise would thin out towards it. */
static bool piles_up(const float *raw, PbSpan span, float end) {
    float next = -INFINITY;
    float farthest = end;
    for (size_t i = span.from; i < span.to; i++) {
        next = raw[i] != end && raw[i] > next ? raw[i] : next;
        farthest = MIN(farthest, raw[i]);
    }
    const double share = share_at(raw, span, end);
    return share > 0.1 && share > 8 * share_at(raw, span, next) &&
           end - farthest > 8 * (end - next);
}

/* An amplifier flattens just short of its converter's last code. The samples must be whole counts,
 * and the bright level must keep reaching the top 0.7 % of 10, 12, 14 or 16 bits. */
static bool reaches_full_scale(const PbEdgeFit *fit, PbSpan bright, float highest, double dark) {
    const double bits = ceil(log2(highest + dark + 0.5));
    if (!(bits >= 10 && bits <= 16 && fmod(bits, 2) == 0))
        return false;
    size_t near_top = 0;
    for (size_t i = bright.from; i < bright.to; i++) {
        const double count = fit->raw[i] + dark;
        if (fabs(count - rint(count)) > 0.01)
            return false;
        near_top += count > 0.993 * exp2(bits);
    }
    return near_top > pb_span_length(bright) / 50;
}

double pb_edge_hidden_code(const PbEdgeFit *fit) {
    const PbSpan tail = pb_span_within(fit->all, fit->at_50, (double)fit->after.to);
    double code = INFINITY;
    for (size_t i = tail.from + 1; i < tail.to; i++)
        if (fit->raw[i] != fit->raw[i - 1])
            code = fmin(code, fabsf(fit->raw[i] - fit->raw[i - 1]));
    /* A larger last step is the edge's own, as where it meets a rail. */
    return fit->to.scatter < code / 3 ? fmin(code, 0.012 * fabs(pb_fit_step(fit))) : 0;
}

/* A rail has no overshoot, no ripple and no creep. */
static bool is_flat_from_arrival(const PbEdgeFit *fit) {
    const double duration = pb_fit_duration(fit);
    const double width = fmax(duration / 4, 2);
    const PbSpan top = pb_span_within(fit->all, fit->at_90 + duration, (double)fit->after.to);
    const PbSpan arrival = pb_span_within(fit->all, fit->at_90, (double)fit->after.to);
    if (pb_span_length(top) == 0)
        return false;
    const double tolerance =
        fmax(0.0015 * fabs(pb_fit_step(fit)), 5 * fit->to.scatter / sqrt(width));
    g_autofree float *smooth = pb_signal_smooth(fit->samples, fit->after.to, width);
    for (size_t i = arrival.from; i < arrival.to; i++) {
        const double beyond = fit->sign * (smooth[i] - fit->to.mean);
        if (beyond > tolerance || (i >= top.from + (size_t)width && beyond < -tolerance))
            return false;
    }
    return true;
}

/* The area that the edge has yet to cover from the part `late` on, over what an exponential would
 * have at the speed since the part `early`. That is 1 for a free exponential, and a third or less
 * for a corner. Three times the effect of noise is added, and that of a coarse digitiser, so that
 * neither makes a corner. */
static double tail_ratio(const PbEdgeFit *fit, double early, double late) {
    const double step = fabs(pb_fit_step(fit));
    const double at_late = pb_fit_crossing(fit, late);
    const double time_constant =
        (at_late - pb_fit_crossing(fit, early)) / log((1 - early) / (1 - late));
    const PbSpan tail =
        pb_span_within((PbSpan){0, fit->after.to}, at_late, at_late + 4 * time_constant + 1);
    const double length = (double)pb_span_length(tail);
    if (!(time_constant > 0) || length < 2)
        return INFINITY;
    const double gap = (1 - late) * step;
    const double area = fit->sign * (fit->to.mean - pb_signal_mean(fit->samples, tail)) * length +
                        gap * ((double)tail.from - 0.5 - at_late);
    const double noise = pb_level_noise(fit->samples, fit->after, time_constant / 4);
    return area / (gap * time_constant) + (3 * 1.5 * noise + 1.5 * pb_edge_hidden_code(fit)) / gap;
}

/* Noise that is added after the limiting hides the flat level, but not the corner at which the
 * edge runs into it. An edge that is the same at both ends, such as a ramp, has that by nature. */
static void find_corner(const PbEdgeFit *fit, PbEdgeClipping *clipping) {
    const double duration = pb_fit_duration(fit);
    const double noise = fit->to.scatter / fabs(pb_fit_step(fit));
    const bool is_lopsided =
        fabs(fit->at_10 + fit->at_90 - 2 * fit->at_50) > (0.03 + 5 * noise) * duration + 0.5;
    if (!is_lopsided)
        return;
    const double from_90 = tail_ratio(fit, 0.8, 0.9);
    const double from_97 = tail_ratio(fit, 0.9, 0.97);
    if ((from_90 > 0.8 && from_97 > 0.76) || !is_flat_from_arrival(fit))
        return;
    clipping->level |= from_90 < 0.62 || from_97 < 0.5;
    clipping->maybe_level = true;
}

/* A level at the end of the digitiser's range is dead flat, as is a quiet one between two codes.
 * What tells them apart is that the edge runs into the first at speed, and creeps into the second.
 */
PbEdgeClipping pb_edge_clipping(const PbEdgeFit *fit, double dark) {
    const float *const raw = fit->raw;
    const bool up = fit->sign > 0;
    const Extreme end = find_extreme(raw, fit->all.to, fit->sign);
    const Extreme start = find_extreme(raw, fit->all.to, -fit->sign);
    const PbSpan bright = up ? fit->after : fit->before;
    const PbSpan dim = up ? fit->before : fit->after;
    const float highest = up ? end.value : start.value;
    const double duration = pb_fit_duration(fit);
    const bool is_abrupt = !up || (double)end.first - fit->at_90 < 0.6 * duration;
    const bool is_on_rail =
        (share_at(raw, bright, highest) > 0.9 && is_abrupt) || piles_up(raw, bright, highest);
    PbEdgeClipping clipping = {.level = (is_on_rail && is_noisy(raw, dim)) ||
                                        reaches_full_scale(fit, bright, highest, dark),
                               .peak = end.longest_run >= MIN_CLIPPED_RUN &&
                                       (double)end.longest_run > 0.25 * duration &&
                                       share_at(raw, fit->after, end.value) == 0};
    find_corner(fit, &clipping);
    return clipping;
}
