#include "station/analysis/response.h"

#include "common/error.h"
#include "common/text/text.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

enum { MIN_SAMPLES = 32 };

/* Faster records are averaged down to about this, which loses nothing of a liquid crystal. */
static const double WORKING_RATE_HZ = 100000;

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
    [PB_EDGE_LEVEL_CLIPPED] = "the bright level is clipped, which would shorten the time. Widen "
                              "the vertical range or lower the detector's gain.",
};

typedef struct {
    size_t count;
    PbEdgeFault worst;
} Refused;

void pb_response_free(PbResponse *response) {
    g_array_unref(response->edges);
    g_ptr_array_unref(response->warnings);
    pb_waveform_free(response->cleaned);
    g_free(response);
}

static PbEdgeSummary summarize(const GArray *edges, bool up, PbEdgeFault refusal) {
    g_autofree double *times_ms = g_new(double, edges->len + 1);
    PbEdgeSummary summary = {0, NAN, NAN, NAN, NAN, REFUSALS[refusal]};
    for (guint i = 0; i < edges->len; i++)
        if (g_array_index(edges, PbEdge, i).up == up)
            times_ms[summary.count++] = g_array_index(edges, PbEdge, i).time_ms;
    if (summary.count > 0) {
        summary.mean_ms = gsl_stats_mean(times_ms, 1, summary.count);
        gsl_stats_minmax(&summary.min_ms, &summary.max_ms, times_ms, 1, summary.count);
    }
    if (summary.count > 1)
        summary.stdev_ms = gsl_stats_sd(times_ms, 1, summary.count);
    return summary;
}

static void warn_of_edge(PbResponse *response, const PbEdge *edge) {
    if (edge->peak_clipped)
        pb_text_add_once(response->warnings,
                         "The peak is clipped: the overshoot is more than it shows.");
    if (edge->maybe_clipped)
        pb_text_add_once(response->warnings, "An edge runs abruptly into a flat level. If that "
                                             "level is clipped, the time reads too short.");
}

/* A free-running record starts and ends anywhere, so losing its outer edges is no news. */
static bool is_cut_by_the_record(PbEdgeFault fault, guint index, guint count) {
    const PbEdgeFault unsettled = index == 0 ? PB_EDGE_STARTS_UNSETTLED : PB_EDGE_ENDS_UNSETTLED;
    return count > 2 && (index == 0 || index == count - 1) &&
           (fault == unsettled || fault == PB_EDGE_IN_NOISE);
}

/* The tail of an edge before the record's start can be too short to show its slope, but it
 * differs from the same level further on. */
static bool disagrees_with_later_level(const GArray *edges) {
    if (edges->len < 3)
        return false;
    const PbEdge *const first = &g_array_index(edges, PbEdge, 0);
    return first[2].up == first->up &&
           fabs(first->from - first[2].from) > 0.01 * fabs(first->to - first->from);
}

static void measure_steps(const PbWaveform *light, const GArray *steps, PbResponse *response,
                          Refused refused[2]) {
    for (guint i = 0; i < steps->len; i++) {
        const PbStep *const step = &g_array_index(steps, PbStep, i);
        g_autofree float *cleaned = g_new(float, pb_span_length(step->whole) + 1);
        PbEdge edge;
        const PbEdgeFault fault = pb_edge_measure(light, step, cleaned, &edge);
        if (fault == PB_EDGE_OK) {
            g_array_append_val(response->edges, edge);
            memcpy(response->cleaned->samples + step->whole.from, cleaned,
                   pb_span_length(step->whole) * sizeof *cleaned);
            warn_of_edge(response, &edge);
        } else if (!is_cut_by_the_record(fault, i, steps->len)) {
            Refused *const direction = &refused[step->sign > 0];
            direction->count++;
            direction->worst = MAX(direction->worst, fault);
        }
    }
    if (disagrees_with_later_level(response->edges))
        g_array_remove_index(response->edges, 0);
}

/* Many small steps at the pace of the frames. */
static bool is_only_ripple(const PbWaveform *light, const GArray *steps) {
    const double lowest_frame_rate_hz = 20;
    const PbWaveformSummary range = pb_waveform_summarize(light);
    return steps->len >= 4 && steps->len / pb_waveform_seconds(light) > 2 * lowest_frame_rate_hz &&
           range.max - range.min < 0.3 * fabs(range.mean);
}

static PbResponse *analyze_at(const PbWaveform *waveform, PbDetector detector, size_t block,
                              PbEdgeFault *worst) {
    g_autoptr(PbWaveform) light = pb_waveform_as_light(waveform, detector, block);
    g_autoptr(GArray) steps = pb_steps_find(light);
    PbResponse *const response = g_new0(PbResponse, 1);
    response->edges = g_array_new(FALSE, FALSE, sizeof(PbEdge));
    response->warnings = g_ptr_array_new_with_free_func(g_free);
    response->cleaned = pb_waveform_as_light(light, (PbDetector){0}, 1);
    Refused refused[2] = {{0}, {0}};
    measure_steps(light, steps, response, refused);
    response->down = summarize(response->edges, false, refused[0].worst);
    response->up = summarize(response->edges, true, refused[1].worst);
    *worst = MAX(refused[0].worst, refused[1].worst);
    if (response->edges->len == 0 && is_only_ripple(light, steps))
        *worst = PB_EDGE_IN_NOISE;
    if (*worst != PB_EDGE_OK)
        pb_text_add_once(response->warnings, "%zu of %u edges were left out: %s",
                         refused[0].count + refused[1].count, steps->len, REFUSALS[*worst]);
    return response;
}

static bool is_finely_sampled(const PbResponse *response, PbEdgeFault worst) {
    const double shortest_ms = fmin(response->up.min_ms, response->down.min_ms);
    return worst != PB_EDGE_TOO_FEW_SAMPLES &&
           !(shortest_ms / 1000 * response->cleaned->rate_hz < 25);
}

PbResponse *pb_response_analyze(const PbWaveform *waveform, PbDetector detector, GError **error) {
    if (waveform->count < MIN_SAMPLES) {
        g_set_error(error, PB_ERROR, PB_ERROR_SIGNAL,
                    "too few samples: the record has %zu, and needs at least %d.", waveform->count,
                    MIN_SAMPLES);
        return NULL;
    }
    const size_t block =
        (size_t)fmax(fmin(waveform->rate_hz / WORKING_RATE_HZ, (double)waveform->count / 4000), 1);
    PbEdgeFault worst = PB_EDGE_OK;
    g_autoptr(PbResponse) response = analyze_at(waveform, detector, block, &worst);
    if (block > 1 && !is_finely_sampled(response, worst)) {
        pb_response_free(response);
        response = analyze_at(waveform, detector, 1, &worst);
    }
    if (response->edges->len > 0)
        return g_steal_pointer(&response);
    g_set_error_literal(error, PB_ERROR, PB_ERROR_SIGNAL, REFUSALS[MAX(worst, PB_EDGE_IN_NOISE)]);
    return NULL;
}
