#include "station/analysis/response.h"

#include "common/error.h"
#include "common/text/number.h"
#include "common/text/text.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

enum { MIN_SAMPLES = 32 };

/* Faster records are averaged down to about this, which loses nothing of a liquid crystal. */
static const double WORKING_RATE_HZ = 100000;

/* A mean that noise leaves less certain than this share, at k = 3, carries a warning. */
static const double TOLERANCE = 0.03;

static const char *const REFUSALS[] = {
    [PB_EDGE_IN_NOISE] = "no transition stands out from the noise and ripple. Check that the "
                         "pattern changes and that the detector faces it.",
    [PB_EDGE_STARTS_UNSETTLED] = "the level before the edge is not settled. Start the record "
                                 "earlier, or hold each picture longer.",
    [PB_EDGE_ENDS_UNSETTLED] = "the record ends, or the picture changes again, before the level "
                               "settles. Record for longer, or hold each picture longer.",
    [PB_EDGE_UNDER_PWM] = "the backlight's PWM hides too much of the edge. Set the backlight to "
                          "full brightness.",
    [PB_EDGE_TOO_FEW_SAMPLES] = "too few samples lie on the edge (at least 5 between 10 % and "
                                "90 % are needed). Raise the sample rate.",
    [PB_EDGE_LEVEL_CLIPPED] = "a level is clipped, which would shorten the time. Widen "
                              "the vertical range or lower the detector's gain.",
};

/* A step, and what came of measuring it. */
typedef struct {
    PbEdge edge;
    PbEdgeFault fault;
    bool is_cut;                     /* by the start or the end of the record */
    size_t lead_length, held_length; /* of the stretches before and after it */
} Measured;

void pb_response_free(PbResponse *response) {
    g_array_unref(response->edges);
    g_ptr_array_unref(response->warnings);
    pb_waveform_free(response->cleaned);
    g_free(response);
}

static void add_doubts(PbEdgeSummary *summary, const PbEdge *edge) {
    summary->noise_ms = hypot(summary->noise_ms, edge->noise_ms);
    summary->maybe_shorter_ms = fmax(summary->maybe_shorter_ms, -edge->creep_ms);
    summary->maybe_longer_ms = fmax(summary->maybe_longer_ms, edge->creep_ms + edge->clipping_ms);
    summary->creeps |= edge->creep_ms != 0;
}

static PbEdgeSummary summarize(const GArray *steps, bool up, PbEdgeFault *worst) {
    g_autofree double *times_ms = g_new(double, steps->len + 1);
    PbEdgeSummary summary = {
        .mean_ms = NAN, .min_ms = NAN, .max_ms = NAN, .stdev_ms = NAN, .at_least_ms = NAN};
    PbEdgeFault refusal = PB_EDGE_OK;
    for (guint i = 0; i < steps->len; i++) {
        const Measured *const step = &g_array_index(steps, Measured, i);
        if (step->edge.up != up || step->is_cut)
            continue;
        refusal = MAX(refusal, step->fault);
        if (step->fault == PB_EDGE_OK) {
            times_ms[summary.count++] = step->edge.time_ms;
            add_doubts(&summary, &step->edge);
        } else if (step->edge.is_lower_bound && step->edge.time_ms > 0) {
            summary.at_least_ms = fmin(summary.at_least_ms, step->edge.time_ms);
        }
    }
    if (summary.count > 0) {
        summary.mean_ms = gsl_stats_mean(times_ms, 1, summary.count);
        summary.noise_ms /= (double)summary.count;
        gsl_stats_minmax(&summary.min_ms, &summary.max_ms, times_ms, 1, summary.count);
    }
    if (summary.count > 1)
        summary.stdev_ms = gsl_stats_sd(times_ms, 1, summary.count);
    /* Edges that differ by far more than their noise have something on them that was not seen. */
    if (summary.stdev_ms / sqrt((double)summary.count) > 2 * summary.noise_ms)
        summary.noise_ms = summary.stdev_ms / sqrt((double)summary.count);
    summary.refusal = REFUSALS[refusal];
    *worst = MAX(*worst, refusal);
    return summary;
}

static void warn_of_edge(PbResponse *response, const PbEdge *edge) {
    if (edge->peak_clipped)
        pb_text_add_once(response->warnings,
                         "The peak is clipped: the overshoot is more than it shows.");
    if (edge->clipping_ms > 0)
        pb_text_add_once(response->warnings, "An edge runs abruptly into a flat level. If that "
                                             "level is clipped, the time reads too short.");
    if (edge->creep_ms != 0)
        pb_text_add_once(response->warnings,
                         "The level after an edge is not quite settled, so the time may read too "
                         "%s. Hold each picture longer.",
                         edge->creep_ms > 0 ? "short" : "long");
}

bool pb_edges_are_noisy(const PbEdgeSummary *edges) {
    return 3 * edges->noise_ms > TOLERANCE * edges->mean_ms;
}

static void warn_of_noise(PbResponse *response, const PbEdgeSummary *edges, const char *direction) {
    if (pb_edges_are_noisy(edges))
        pb_text_add_once(response->warnings,
                         "Noise, ripple or PWM leaves the time %s uncertain by about %s %%. Record "
                         "more edges, sample faster, or set the backlight to full brightness.",
                         direction, pb_fixed(ceil(200 * edges->noise_ms / edges->mean_ms), 0).text);
}

/* A free-running record starts and ends anywhere, so losing its outer edges is no news. */
static bool is_cut_by_the_record(PbEdgeFault fault, guint index, guint count) {
    const PbEdgeFault unsettled = index == 0 ? PB_EDGE_STARTS_UNSETTLED : PB_EDGE_ENDS_UNSETTLED;
    return count > 2 && (index == 0 || index == count - 1) &&
           (fault == unsettled || fault == PB_EDGE_IN_NOISE);
}

/* An outer edge has less of its outer level on record than its twin two edges further in. That may
 * be too little to show a tail, an overshoot or flicker, so where they differ the twin is right. */
static bool yields_to_twin(const Measured *outer, const Measured *twin, double level_difference) {
    const PbEdge *const edge = &outer->edge;
    if (outer->fault || twin->fault)
        return twin->fault == PB_EDGE_ENDS_UNSETTLED || (outer->fault && !twin->fault);
    return fabs(level_difference) > 0.01 * fabs(twin->edge.to - twin->edge.from) ||
           edge->noise_ms > fmax(2 * twin->edge.noise_ms, 0.005 * edge->time_ms) ||
           edge->creep_ms != 0 || twin->edge.creep_ms != 0 ||
           edge->clipping_ms > twin->edge.clipping_ms;
}

static void cut_outer_edges(GArray *steps) {
    if (steps->len < 3)
        return;
    Measured *const first = &g_array_index(steps, Measured, 0);
    Measured *const last = &g_array_index(steps, Measured, steps->len - 1);
    /* Of three edges, each outer one is the other's twin, and the one with more on record stays. */
    const bool is_first_shorter = first->lead_length < last->held_length;
    if (steps->len > 3 || is_first_shorter)
        first->is_cut |= !first[2].fault &&
                         yields_to_twin(first, first + 2, first->edge.from - first[2].edge.from);
    if (steps->len > 3 || !is_first_shorter)
        last->is_cut |= last->held_length < last[-2].held_length * 9 / 10 &&
                        yields_to_twin(last, last - 2, last->edge.to - last[-2].edge.to);
}

/* A fault that half of the edges in one direction show is there in the others, just under what can
 * be seen. A clipped level spoils the edges that leave it too. */
static void spread_fault(GArray *steps, bool up, PbEdgeFault fault) {
    size_t faulty = 0;
    size_t sound = 0;
    for (guint i = 0; i < steps->len; i++) {
        const Measured *const step = &g_array_index(steps, Measured, i);
        faulty += step->edge.up == up && !step->is_cut && step->fault == fault;
        sound += step->edge.up == up && !step->is_cut && step->fault == PB_EDGE_OK;
    }
    for (guint i = 0; faulty > 0 && faulty >= sound && i < steps->len; i++) {
        Measured *const step = &g_array_index(steps, Measured, i);
        if (step->edge.up == up || fault == PB_EDGE_LEVEL_CLIPPED)
            step->fault = MAX(step->fault, fault);
    }
}

/* An array of Measured. `cleaned` receives the sound edges without their ripple. */
static GArray *measure_steps(const PbWaveform *light, double dark, const GArray *steps,
                             PbWaveform *cleaned) {
    GArray *const all = g_array_new(FALSE, FALSE, sizeof(Measured));
    for (guint i = 0; i < steps->len; i++) {
        const PbStep *const step = &g_array_index(steps, PbStep, i);
        g_autofree float *samples = g_new(float, pb_span_length(step->whole) + 1);
        Measured measured = {.lead_length = pb_span_length(step->before),
                             .held_length = pb_span_length(step->after)};
        measured.fault = pb_edge_measure(light, dark, step, samples, &measured.edge);
        measured.is_cut = is_cut_by_the_record(measured.fault, i, steps->len);
        if (measured.fault == PB_EDGE_OK)
            memcpy(cleaned->samples + step->whole.from, samples,
                   pb_span_length(step->whole) * sizeof *samples);
        g_array_append_val(all, measured);
    }
    cut_outer_edges(all);
    for (int up = 0; up < 2; up++) {
        spread_fault(all, up, PB_EDGE_ENDS_UNSETTLED);
        spread_fault(all, up, PB_EDGE_UNDER_PWM);
        spread_fault(all, up, PB_EDGE_LEVEL_CLIPPED);
    }
    return all;
}

static PbResponse *analyze_at(const PbWaveform *waveform, PbDetector detector, size_t block,
                              PbEdgeFault *worst) {
    g_autoptr(PbWaveform) light = pb_waveform_as_light(waveform, detector, block);
    g_autoptr(GArray) steps = pb_steps_find(light);
    PbResponse *const response = g_new0(PbResponse, 1);
    response->edges = g_array_new(FALSE, FALSE, sizeof(PbEdge));
    response->warnings = g_ptr_array_new_with_free_func(g_free);
    response->cleaned = pb_waveform_as_light(light, (PbDetector){0}, 1);
    g_autoptr(GArray) all =
        measure_steps(light, detector.invert ? NAN : detector.dark, steps, response->cleaned);
    size_t left_out = 0;
    for (guint i = 0; i < all->len; i++) {
        const Measured *const step = &g_array_index(all, Measured, i);
        left_out += step->fault && !step->is_cut;
        if (step->fault || step->is_cut)
            continue;
        g_array_append_val(response->edges, step->edge);
        warn_of_edge(response, &step->edge);
    }
    *worst = PB_EDGE_OK;
    response->down = summarize(all, false, worst);
    response->up = summarize(all, true, worst);
    warn_of_noise(response, &response->up, "up");
    warn_of_noise(response, &response->down, "down");
    if (*worst != PB_EDGE_OK)
        pb_text_add_once(response->warnings, "%zu of %u edges were left out: %s", left_out,
                         steps->len, REFUSALS[*worst]);
    return response;
}

static bool is_finely_sampled(const PbResponse *response, PbEdgeFault worst) {
    const double shortest_ms = fmin(response->up.min_ms, response->down.min_ms);
    return worst != PB_EDGE_TOO_FEW_SAMPLES &&
           !(shortest_ms / 1000 * response->cleaned->rate_hz < 25);
}

/* With or without edges. */
static PbResponse *analyze(const PbWaveform *waveform, PbDetector detector, PbEdgeFault *worst) {
    const size_t block =
        (size_t)fmax(fmin(waveform->rate_hz / WORKING_RATE_HZ, (double)waveform->count / 4000), 1);
    PbResponse *const response = analyze_at(waveform, detector, block, worst);
    if (block == 1 || is_finely_sampled(response, *worst))
        return response;
    pb_response_free(response);
    return analyze_at(waveform, detector, 1, worst);
}

static void refuse(const PbWaveform *waveform, PbEdgeFault worst, GError **error) {
    const PbNumberText rate = pb_short(waveform->rate_hz);
    if (worst == PB_EDGE_TOO_FEW_SAMPLES)
        g_set_error(error, PB_ERROR, PB_ERROR_SIGNAL, "%s It is now %s Hz.", REFUSALS[worst],
                    rate.text);
    else if (worst <= PB_EDGE_IN_NOISE && pb_steps_are_jumps(waveform))
        g_set_error(error, PB_ERROR, PB_ERROR_SIGNAL,
                    "no transition can be timed: the signal jumps between two levels faster than "
                    "the sample rate of %s Hz follows. Raise the sample rate. If the jumps are the "
                    "backlight's PWM, check that the pattern changes.",
                    rate.text);
    else
        g_set_error_literal(error, PB_ERROR, PB_ERROR_SIGNAL,
                            REFUSALS[MAX(worst, PB_EDGE_IN_NOISE)]);
}

PbResponse *pb_response_analyze(const PbWaveform *waveform, PbDetector detector, GError **error) {
    if (waveform->count < MIN_SAMPLES) {
        g_set_error(error, PB_ERROR, PB_ERROR_SIGNAL,
                    "too few samples: the record has %zu, and needs at least %d.", waveform->count,
                    MIN_SAMPLES);
        return NULL;
    }
    PbEdgeFault worst = PB_EDGE_OK;
    g_autoptr(PbResponse) response = analyze(waveform, detector, &worst);
    if (response->edges->len > 0)
        return g_steal_pointer(&response);
    refuse(waveform, worst, error);
    return NULL;
}

double pb_response_at_least_ms(const PbWaveform *waveform, PbDetector detector, bool up) {
    if (waveform->count < MIN_SAMPLES)
        return NAN;
    PbEdgeFault worst = PB_EDGE_OK;
    g_autoptr(PbResponse) response = analyze(waveform, detector, &worst);
    return worst > PB_EDGE_ENDS_UNSETTLED ? NAN : (up ? response->up : response->down).at_least_ms;
}
