#include "station/analysis/edge.h"

#include "station/analysis/ripple.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_poly.h>
#include <math.h>
#include <string.h>

enum { MIN_LEVEL_SAMPLES = 4, MIN_CLIPPED_RUN = 12, CUBIC_TERMS = 4 };

/* An exponential edge takes this many time constants from 10 % to 90 %. */
static const double TIME_CONSTANTS = 2.2;
/* A level that is off by this share of the step moves an exponential's time by 2 %. */
static const double LEVEL_TOLERANCE = 0.005;

/* Positions are samples from the start of the step's span. */
typedef struct {
    const float *samples;
    PbSpan all;
    double sign;
    PbSpan before, after; /* where the levels are taken */
    PbTrend from, to;
    double at_10, at_50, at_90;
} Fit;

static double step_of(const Fit *fit) {
    return fit->to.mean - fit->from.mean;
}

static double duration_of(const Fit *fit) {
    return fit->at_90 - fit->at_10;
}

static double level_at(const Fit *fit, double part) {
    return fit->from.mean + part * step_of(fit);
}

static void take_levels_and_crossings(Fit *fit) {
    fit->from = pb_signal_trend(fit->samples, fit->before);
    fit->to = pb_signal_trend(fit->samples, fit->after);
    const PbSpan between = {(fit->before.from + fit->before.to) / 2,
                            (fit->after.from + fit->after.to) / 2};
    fit->at_10 = pb_signal_crossing(fit->samples, between, level_at(fit, 0.1), fit->sign);
    fit->at_50 = pb_signal_crossing(fit->samples, between, level_at(fit, 0.5), fit->sign);
    fit->at_90 = pb_signal_crossing(fit->samples, between, level_at(fit, 0.9), fit->sign);
}

static PbSpan latter_half(PbSpan span) {
    return (PbSpan){(span.from + span.to) / 2, span.to};
}

/* Each level is taken late in its stretch, where it has settled most, and clear of the foot. */
static PbEdgeFault find_levels(Fit *fit) {
    for (int round = 0; round < 3; round++) {
        if (pb_span_length(fit->after) < MIN_LEVEL_SAMPLES)
            return PB_EDGE_ENDS_UNSETTLED;
        if (pb_span_length(fit->before) < MIN_LEVEL_SAMPLES)
            return PB_EDGE_STARTS_UNSETTLED;
        take_levels_and_crossings(fit);
        if (round == 2)
            break;
        const double foot = fit->at_10 - 1.5 * (fit->at_50 - fit->at_10) - 1;
        const double shoulder = fit->at_90 + 0.5 * duration_of(fit) + 1;
        fit->before = latter_half(pb_span_within(fit->all, 0, foot));
        fit->after = latter_half(pb_span_within(fit->all, shoulder, (double)fit->all.to));
    }
    const double noise = fmax(fit->from.scatter, fit->to.scatter);
    return fit->sign * step_of(fit) > 8 * noise ? PB_EDGE_OK : PB_EDGE_IN_NOISE;
}

/* A level that still has a slope is about that slope times a time constant from its end. */
static bool is_settled(const Fit *fit, const PbTrend *level, PbSpan span) {
    const double count = (double)pb_span_length(span);
    const double slope_noise = level->scatter * sqrt(12 / (count * count * count));
    const double reach = fmax(duration_of(fit) / TIME_CONSTANTS, count / 8);
    return (fabs(level->slope) - 3 * slope_noise) * reach <= LEVEL_TOLERANCE * fabs(step_of(fit));
}

static PbEdgeFault check_settled(const Fit *fit) {
    const double duration = duration_of(fit);
    if ((double)pb_span_length(fit->after) < 0.1 * duration ||
        !is_settled(fit, &fit->to, fit->after))
        return PB_EDGE_ENDS_UNSETTLED;
    if ((double)pb_span_length(fit->before) < 0.05 * duration ||
        !is_settled(fit, &fit->from, fit->before))
        return PB_EDGE_STARTS_UNSETTLED;
    return PB_EDGE_OK;
}

/* The least-squares cubic over a span, in units of `reach` from `center`. */
static void fit_cubic(const float *samples, PbSpan span, double center, double reach,
                      double terms[CUBIC_TERMS]) {
    double normal[CUBIC_TERMS * CUBIC_TERMS] = {0};
    memset(terms, 0, CUBIC_TERMS * sizeof *terms);
    for (size_t i = span.from; i < span.to; i++) {
        const double u = ((double)i - center) / reach;
        const double powers[CUBIC_TERMS] = {1, u, u * u, u * u * u};
        for (size_t row = 0; row < CUBIC_TERMS; row++) {
            terms[row] += powers[row] * samples[i];
            for (size_t column = 0; column <= row; column++)
                normal[row * CUBIC_TERMS + column] += powers[row] * powers[column];
        }
    }
    gsl_matrix_view matrix = gsl_matrix_view_array(normal, CUBIC_TERMS, CUBIC_TERMS);
    gsl_vector_view vector = gsl_vector_view_array(terms, CUBIC_TERMS);
    gsl_linalg_cholesky_decomp1(&matrix.matrix);
    gsl_linalg_cholesky_svx(&matrix.matrix, &vector.vector);
}

/* Sharpens a crossing with a cubic through its neighbours. A cubic follows the curve, where an
 * average would stretch it. The span is as narrow as the noise allows, so that a clean edge keeps
 * its corners. */
static double sharpen(const Fit *fit, double part, double crossing) {
    const double wanted_precision = 0.003;
    const double duration = duration_of(fit);
    const double near =
        pb_signal_crossing(fit->samples, pb_span_within(fit->all, fit->at_10 - 1, fit->at_90 + 2),
                           level_at(fit, part < 0.5 ? 0.2 : 0.8), fit->sign);
    const double slope = 0.07 * fabs(step_of(fit)) / fmax(fabs(near - crossing), 0.01 * duration);
    const double noise = fit->from.scatter + part * (fit->to.scatter - fit->from.scatter);
    const double needed = pow(1.5 * noise / (slope * wanted_precision * duration), 2) / 2;
    const double reach = fmin(fmax(needed, 0.01 * duration), 1.6 * fabs(near - crossing));
    const PbSpan span = pb_span_within(fit->all, crossing - reach, crossing + reach + 1);
    if (pb_span_length(span) < CUBIC_TERMS + 2)
        return crossing;
    double terms[CUBIC_TERMS];
    fit_cubic(fit->samples, span, crossing, reach, terms);
    terms[0] -= level_at(fit, part);
    double u = 0;
    for (int iteration = 0; iteration < 8; iteration++) {
        double value_and_slope[2];
        gsl_poly_eval_derivs(terms, CUBIC_TERMS, u, value_and_slope, 2);
        u -= value_and_slope[0] / value_and_slope[1];
    }
    return fabs(u) < 1 ? crossing + u * reach : crossing;
}

static double overshoot_percent(const Fit *fit) {
    const PbSpan top = pb_span_within(fit->all, fit->at_50, (double)fit->after.from + 1);
    const double width = fmax(duration_of(fit) / 20, 1);
    const double step = fabs(step_of(fit));
    g_autofree float *smooth = pb_signal_smooth(fit->samples, fit->all.to, width);
    double beyond = 0;
    for (size_t i = top.from; i < top.to; i++)
        beyond = fmax(beyond, fit->sign * (smooth[i] - fit->to.mean));
    const double noise = fmax(pb_signal_trend(smooth, fit->after).scatter, 0.001 * step);
    return beyond > 5 * noise ? 100 * beyond / step : 0;
}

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

static bool is_noisy(const float *raw, PbSpan span) {
    size_t changes = 0;
    for (size_t i = span.from + 2; i < span.to; i++)
        changes += (raw[i] - raw[i - 1]) * (raw[i - 1] - raw[i - 2]) < 0;
    return changes > pb_span_length(span) / 10;
}

/* A level at the end of the digitiser's range is dead flat, as is a quiet one between two codes.
 * What tells them apart is that the edge runs into the first at speed, and creeps into the second.
 * Cutting a level off shortens the time, which could pass a slow panel. */
static PbEdgeFault check_clipping(const Fit *fit, const float *raw, PbEdge *edge) {
    const Extreme end = find_extreme(raw, fit->all.to, fit->sign);
    const Extreme start = find_extreme(raw, fit->all.to, -fit->sign);
    const double duration = duration_of(fit);
    const bool end_is_flat = share_at(raw, fit->after, end.value) > 0.9;
    const bool start_is_flat = share_at(raw, fit->before, start.value) > 0.9;
    const bool abrupt = (double)end.first - fit->at_90 < 0.6 * duration;
    if (end_is_flat && abrupt && fit->sign > 0 && is_noisy(raw, fit->before))
        return PB_EDGE_LEVEL_CLIPPED;
    if (start_is_flat && fit->sign < 0 && is_noisy(raw, fit->after))
        return PB_EDGE_LEVEL_CLIPPED;
    const bool lopsided = fabs(fit->at_10 + fit->at_90 - 2 * fit->at_50) > 0.08 * duration;
    edge->maybe_clipped = end_is_flat && abrupt && lopsided;
    edge->peak_clipped = end.longest_run >= MIN_CLIPPED_RUN &&
                         (double)end.longest_run > 0.25 * duration &&
                         share_at(raw, fit->after, end.value) == 0;
    return PB_EDGE_OK;
}

static PbSpan shifted(PbSpan span, size_t origin) {
    return (PbSpan){span.from - origin, span.to - origin};
}

PbEdgeFault pb_edge_measure(const PbWaveform *light, const PbStep *step, float *cleaned,
                            PbEdge *edge) {
    const size_t origin = step->whole.from;
    const float *const raw = light->samples + origin;
    Fit fit = {.samples = cleaned,
               .all = shifted(step->whole, origin),
               .sign = step->sign,
               .before = shifted(step->before, origin),
               .after = shifted(step->after, origin)};
    memcpy(cleaned, raw, fit.all.to * sizeof *raw);
    PbRipple ripple = {0};
    if (pb_span_length(fit.before) > 0 && pb_span_length(fit.after) > 0)
        ripple = pb_ripple_remove(cleaned, fit.all.to, fit.before, fit.after);

    PbEdgeFault fault = find_levels(&fit);
    if (fault || (fault = check_settled(&fit)))
        return fault;
    if (duration_of(&fit) < PB_EDGE_MIN_SAMPLES)
        return PB_EDGE_TOO_FEW_SAMPLES;
    if ((double)ripple.longest_gap > fmax(duration_of(&fit) / 4, 3))
        return PB_EDGE_UNDER_PWM;
    const double at_10 = sharpen(&fit, 0.1, fit.at_10);
    const double at_90 = sharpen(&fit, 0.9, fit.at_90);
    *edge = (PbEdge){
        .up = step->sign > 0,
        .time_ms = 1000 * (at_90 - at_10) / light->rate_hz,
        .start_s = ((double)origin + at_10) / light->rate_hz,
        .end_s = ((double)origin + at_90) / light->rate_hz,
        .from = fit.from.mean,
        .to = fit.to.mean,
        .overshoot_percent = overshoot_percent(&fit),
        .ripple_hz = ripple.frequency * light->rate_hz,
    };
    return check_clipping(&fit, raw, edge);
}
