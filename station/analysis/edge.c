#include "station/analysis/edge.h"

#include "station/analysis/edge_clipping.h"
#include "station/analysis/level.h"
#include "station/analysis/ripple.h"
#include "station/analysis/slow_ripple.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_poly.h>
#include <math.h>
#include <string.h>

enum { MIN_LEVEL_SAMPLES = 4, CUBIC_TERMS = 4 };

/* An exponential edge takes this many time constants from 10 % to 90 %. */
static const double TIME_CONSTANTS = 2.2;
/* An end level that is off by this share of the step moves an exponential's time by 2 %. */
static const double END_TOLERANCE = 0.005;
/* The start level does not move an exponential's time, and moves an S-shaped edge's by half. */
static const double START_TOLERANCE = 0.012;
/* The panel's own flicker and mains hum lie below this, and backlight PWM above. */
static const double SLOW_RIPPLE_HZ = 130;
/* The most by which a level that is only suspected of clipping can have shortened the time. */
static const double SLIGHT_CLIPPING = 0.2;

static void take_levels_and_crossings(PbEdgeFit *fit) {
    fit->from = pb_signal_trend(fit->samples, fit->before);
    fit->to = pb_signal_trend(fit->samples, fit->after);
    fit->at_10 = pb_fit_crossing(fit, 0.1);
    fit->at_50 = pb_fit_crossing(fit, 0.5);
    fit->at_90 = pb_fit_crossing(fit, 0.9);
}

static PbSpan latter_half(PbSpan span) {
    return (PbSpan){(span.from + span.to) / 2, span.to};
}

/* Each level is taken late in its stretch, where it has settled most, and clear of the foot. */
static PbEdgeFault find_levels(PbEdgeFit *fit) {
    fit->before = latter_half(fit->before);
    fit->after = latter_half(fit->after);
    for (int round = 0; round < 3; round++) {
        if (pb_span_length(fit->after) < MIN_LEVEL_SAMPLES)
            return PB_EDGE_ENDS_UNSETTLED;
        if (pb_span_length(fit->before) < MIN_LEVEL_SAMPLES)
            return PB_EDGE_STARTS_UNSETTLED;
        take_levels_and_crossings(fit);
        if (round == 2)
            break;
        const double step = pb_fit_step(fit);
        const double foot = fit->at_10 - 1.5 * (fit->at_50 - fit->at_10) - 1;
        const double shoulder = fit->at_90 + 0.5 * pb_fit_duration(fit) + 1;
        const PbSpan before = pb_span_within(fit->all, 0, foot);
        const PbSpan after = pb_span_within(fit->all, shoulder, (double)fit->all.to);
        fit->before = latter_half(pb_level_without_foot(fit->samples, before, step));
        fit->after = latter_half(pb_level_without_foot(fit->samples, after, -step));
    }
    const double noise = fmax(fit->from.scatter, fit->to.scatter);
    return fit->sign * pb_fit_step(fit) > 8 * noise ? PB_EDGE_OK : PB_EDGE_IN_NOISE;
}

/* A level that still has a slope is about that slope times a time constant from its end. */
static bool is_steady(const PbEdgeFit *fit, const PbTrend *level, PbSpan span, double tolerance) {
    const double count = (double)pb_span_length(span);
    const double slope_noise = level->scatter * sqrt(12 / (count * count * count));
    const double reach = fmax(pb_fit_duration(fit) / TIME_CONSTANTS, count / 8);
    return (fabs(level->slope) - 3 * slope_noise) * reach <= tolerance * fabs(pb_fit_step(fit));
}

/* A tail far slower than the edge shows only over the whole stretch, and one that follows an
 * overshoot only over its end. The level is then taken as late as can be. */
static PbCreep follow_creep(PbEdgeFit *fit) {
    const double step = pb_fit_step(fit);
    const double clear = fmin(fit->at_90 + 2.5 * pb_fit_duration(fit), (double)fit->after.from);
    const PbCreep late = pb_level_creep(fit->samples, fit->after, step);
    const PbCreep whole =
        pb_level_creep(fit->samples, pb_span_within(fit->all, clear, (double)fit->after.to), step);
    const PbCreep creep = fabs(late.remaining) > fabs(whole.remaining) ? late : whole;
    if (creep.moved != 0) {
        fit->after = creep.last_third;
        take_levels_and_crossings(fit);
    }
    return creep;
}

/* Sets the edge's `creep_ms`: what the rest of the creep would add to its time. */
static PbEdgeFault check_settled(PbEdgeFit *fit, double rate_hz, PbEdge *edge) {
    const double step = pb_fit_step(fit);
    const bool ends_steady = (double)pb_span_length(fit->after) >= 0.1 * pb_fit_duration(fit) &&
                             is_steady(fit, &fit->to, fit->after, END_TOLERANCE);
    edge->is_lower_bound = fit->to.slope * step > 0;
    const PbCreep creep = follow_creep(fit);
    const double duration = pb_fit_duration(fit);
    const double added = pb_fit_crossing(fit, 0.9 * (1 + creep.remaining / step)) - fit->at_90;
    edge->creep_ms = fabs(added) > 0.015 * duration ? 1000 * added / rate_hz : 0;
    if (!ends_steady || (fabs(added) > 0.05 * duration && fabs(creep.moved / step) > 0.004))
        return PB_EDGE_ENDS_UNSETTLED;
    edge->is_lower_bound = false;
    if ((double)pb_span_length(fit->before) < 0.05 * duration ||
        !is_steady(fit, &fit->from, fit->before, START_TOLERANCE))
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

typedef struct {
    double at;
    double noise; /* its standard deviation */
} Crossing;

/* Sharpens a crossing with a cubic through its neighbours. A cubic follows the curve, where an
 * average would stretch it. The span is as narrow as the noise allows, so that a clean edge keeps
 * its corners. */
static Crossing sharpen(const PbEdgeFit *fit, double part, double rough) {
    const double wanted_precision = 0.003;
    const double duration = pb_fit_duration(fit);
    const double near =
        pb_signal_crossing(fit->samples, pb_span_within(fit->all, fit->at_10 - 1, fit->at_90 + 2),
                           pb_fit_level(fit, part < 0.5 ? 0.2 : 0.8), fit->sign);
    const double slope = 0.07 * fabs(pb_fit_step(fit)) / fmax(fabs(near - rough), 0.01 * duration);
    const double noise = fit->from.scatter + part * (fit->to.scatter - fit->from.scatter);
    const double needed = pow(1.5 * noise / (slope * wanted_precision * duration), 2) / 2;
    const double reach = fmin(fmax(needed, 0.01 * duration), 1.6 * fabs(near - rough));
    const PbSpan span = pb_span_within(fit->all, rough - reach, rough + reach + 1);
    const bool has_cubic = pb_span_length(span) >= CUBIC_TERMS + 2;
    /* A cubic is as noisy as a mean over four ninths of its span; a line between two samples, as a
     * mean over one and a half. */
    const double width = has_cubic ? (double)pb_span_length(span) * 4 / 9 : 1.5;
    Crossing crossing = {
        rough, pb_level_noise(fit->samples, part < 0.5 ? fit->before : fit->after, width) / slope};
    if (!has_cubic)
        return crossing;
    double terms[CUBIC_TERMS];
    fit_cubic(fit->samples, span, rough, reach, terms);
    terms[0] -= pb_fit_level(fit, part);
    double u = 0;
    for (int iteration = 0; iteration < 8; iteration++) {
        double value_and_slope[2];
        gsl_poly_eval_derivs(terms, CUBIC_TERMS, u, value_and_slope, 2);
        u -= value_and_slope[0] / value_and_slope[1];
    }
    crossing.at += fabs(u) < 1 ? u * reach : 0;
    return crossing;
}

static double overshoot_percent(const PbEdgeFit *fit) {
    const PbSpan top = pb_span_within(fit->all, fit->at_50, (double)fit->after.from + 1);
    const double width = fmax(pb_fit_duration(fit) / 20, 1);
    const double step = fabs(pb_fit_step(fit));
    g_autofree float *smooth = pb_signal_smooth(fit->samples, fit->all.to, width);
    double beyond = 0;
    for (size_t i = top.from; i < top.to; i++)
        beyond = fmax(beyond, fit->sign * (smooth[i] - fit->to.mean));
    const double noise = fmax(pb_signal_trend(smooth, fit->after).scatter, 0.001 * step);
    return beyond > 5 * noise ? 100 * beyond / step : 0;
}

static PbSpan shifted(PbSpan span, size_t origin) {
    return (PbSpan){span.from - origin, span.to - origin};
}

static PbRipple remove_ripple(PbEdgeFit *fit, float *cleaned, double rate_hz) {
    const size_t count = fit->all.to;
    const double boundary = SLOW_RIPPLE_HZ / rate_hz;
    memcpy(cleaned, fit->raw, count * sizeof *cleaned);
    if (pb_span_length(fit->before) == 0 || pb_span_length(fit->after) == 0)
        return (PbRipple){0};
    PbRipple ripple = pb_ripple_remove(cleaned, count, fit->before, fit->after, boundary);
    const double step = pb_signal_mean(cleaned, fit->after) - pb_signal_mean(cleaned, fit->before);
    fit->before = pb_level_without_foot(cleaned, fit->before, step);
    fit->after = pb_level_without_foot(cleaned, fit->after, -step);
    const double slow =
        pb_slow_ripple_remove(cleaned, count, fit->before, fit->after, 1.1 * boundary);
    ripple.frequency = ripple.frequency > 0 ? ripple.frequency : slow;
    return ripple;
}

/* Whether the light makes a large step, and is off for much of each period of the ripple. */
static bool is_chopped(const PbEdgeFit *fit, const PbRipple *ripple) {
    return ripple->longest_gap > 3 && (double)ripple->longest_gap * ripple->frequency > 0.1 &&
           fabs(pb_fit_step(fit)) > 0.2 * fmax(fabs(fit->from.mean), fabs(fit->to.mean));
}

static void take_time(const PbEdgeFit *fit, const PbRipple *ripple, size_t origin, double rate_hz,
                      PbEdge *edge) {
    const Crossing at_10 = sharpen(fit, 0.1, fit->at_10);
    const Crossing at_90 = sharpen(fit, 0.9, fit->at_90);
    /* A straight line across a gap, or between two samples, cuts the corner at the edge's start. */
    const double gap = (double)ripple->longest_gap + 1;
    const double bridging = fmin(gap / 5, 4 * gap * gap / pb_fit_duration(fit));
    /* At 90 % an exponential covers a tenth of its step in one time constant. */
    const double by_code = pb_edge_hidden_code(fit) / sqrt(12) / fabs(0.1 * pb_fit_step(fit)) *
                           pb_fit_duration(fit) / TIME_CONSTANTS;
    edge->time_ms = 1000 * (at_90.at - at_10.at) / rate_hz;
    edge->noise_ms =
        1000 * hypot(hypot(at_10.noise, at_90.noise), hypot(bridging, by_code)) / rate_hz;
    edge->start_s = ((double)origin + at_10.at) / rate_hz;
    edge->end_s = ((double)origin + at_90.at) / rate_hz;
    edge->from = fit->from.mean;
    edge->to = fit->to.mean;
    edge->overshoot_percent = overshoot_percent(fit);
    edge->ripple_hz = ripple->frequency * rate_hz;
}

PbEdgeFault pb_edge_measure(const PbWaveform *light, double dark, const PbStep *step,
                            float *cleaned, PbEdge *edge) {
    const size_t origin = step->whole.from;
    PbEdgeFit fit = {.raw = light->samples + origin,
                     .samples = cleaned,
                     .all = shifted(step->whole, origin),
                     .sign = step->sign,
                     .before = shifted(step->before, origin),
                     .after = shifted(step->after, origin)};
    *edge = (PbEdge){.up = step->sign > 0};
    const PbRipple ripple = remove_ripple(&fit, cleaned, light->rate_hz);
    const PbEdgeFault fault = find_levels(&fit);
    if (fault)
        return fault == PB_EDGE_IN_NOISE && is_chopped(&fit, &ripple) ? PB_EDGE_UNDER_PWM : fault;
    const PbEdgeClipping clipping = pb_edge_clipping(&fit, dark);
    const bool is_hidden = (double)ripple.longest_gap > fmax(pb_fit_duration(&fit) / 4, 3);
    /* The lines that bridge long gaps have corners of their own. */
    if (is_hidden && (!clipping.level || clipping.maybe_level))
        return PB_EDGE_UNDER_PWM;
    if (clipping.level)
        return PB_EDGE_LEVEL_CLIPPED;
    const PbEdgeFault unsettled = check_settled(&fit, light->rate_hz, edge);
    if (pb_fit_duration(&fit) < PB_EDGE_MIN_SAMPLES)
        return unsettled ? unsettled : PB_EDGE_TOO_FEW_SAMPLES;
    take_time(&fit, &ripple, origin, light->rate_hz, edge);
    edge->peak_clipped = clipping.peak;
    edge->clipping_ms = clipping.maybe_level ? SLIGHT_CLIPPING * edge->time_ms : 0;
    return unsettled;
}
