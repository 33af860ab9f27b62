#include "station/procedures/transition.h"

#include "common/text/number.h"
#include "common/text/text.h"
#include "station/procedures/detector.h"
#include "station/procedures/doubt.h"

#include <math.h>

/* An edge this many times as long as the detector's own is stretched by about 3 %. */
static const double DETECTOR_MARGIN = 5;

/* As shares: of the step, by which an edge may miss its steady level; and of the light. */
static const double SETTLED_WITHIN = 0.015;
static const double LEVEL_WANDER = 0.003;

static PbAcquisition record_of(PbPattern pattern) {
    /* Five pictures hold a whole edge each way, with both its levels, wherever the record starts.
     */
    return (PbAcquisition){.kind = PB_READ_WAVEFORM,
                           .pattern = pattern,
                           .place = PB_CENTER,
                           .seconds = pb_round(5 * pattern.frames / pattern.refresh_hz, 3),
                           .rate_hz = 50000};
}

static PbPattern held_longer(PbPattern pattern) {
    pattern.frames *= 4;
    return pattern;
}

/* The detector's level on one of the two pictures, when it stands still. */
static PbAcquisition steady_level(const PbModel *model, PbRgb picture) {
    return pb_detector_level_of(pb_model_gray(model, picture.level[0]));
}

/* How far the levels beside the edges are from those of the steady pictures, as a share of the
 * step: positive where the edges fall short. 0 if the steady levels were not read. */
static double shortfall_of(const PbEvidence *evidence, const PbReading *reading,
                           PbDetector detector, const PbResponse *response) {
    const PbReading *const low =
        pb_evidence_peek(evidence, steady_level(evidence->model, reading->what.pattern.first));
    const PbReading *const high =
        pb_evidence_peek(evidence, steady_level(evidence->model, reading->what.pattern.second));
    if (!low || !high)
        return 0;
    const double step = fabs(high->value - low->value);
    double edge_step = 0;
    for (guint i = 0; i < response->edges->len; i++) {
        const PbEdge *const edge = &g_array_index(response->edges, PbEdge, i);
        edge_step += fabs(edge->to - edge->from) / response->edges->len;
    }
    /* Between near grays, the backlight's own wander is a good part of the step. */
    const double wander = LEVEL_WANDER * fabs(high->value - detector.dark);
    return copysign(fmax(fabs(step - edge_step) - wander, 0), step - edge_step) / step;
}

void pb_transition_declare(PbNeeds *needs, PbPattern pattern) {
    pb_detector_declare(needs, false);
    if (needs->has_detector) {
        pb_needs_add(needs, steady_level(needs->model, pattern.second));
        pb_needs_add(needs, steady_level(needs->model, pattern.first));
    }
    pb_needs_add(needs, record_of(pattern));
}

typedef struct {
    size_t count;
    double min_ms, max_ms;
    PbTransitionTime sum;
} Tally;

void pb_transition_add(PbTransitionTime *sum, PbTransitionTime time, double share) {
    sum->ms += share * time.ms;
    sum->noise_ms = hypot(sum->noise_ms, share * time.noise_ms);
    sum->low_ms += share * time.low_ms;
    sum->high_ms += share * time.high_ms;
    sum->doubt = sum->doubt ? sum->doubt : time.doubt;
    sum->at_least |= time.at_least;
    sum->at_most |= time.at_most;
}

static PbTransitionTime time_of(const PbEdgeSummary *edges) {
    const double ms = edges->mean_ms;
    const double noise_ms = pb_edges_are_noisy(edges) ? 2 * edges->noise_ms : 0;
    PbTransitionTime time = {ms, edges->noise_ms, ms - edges->maybe_shorter_ms - noise_ms,
                             ms + edges->maybe_longer_ms + noise_ms, .doubt = NULL};
    if (edges->creeps)
        time.doubt = "The level after an edge is not quite settled. Hold each picture longer.";
    else if (edges->maybe_longer_ms > 0)
        time.doubt =
            "The edge runs abruptly into a level that may be clipped. Lower the detector's gain.";
    else if (noise_ms > 0)
        time.doubt =
            "Noise, ripple or PWM leaves the time uncertain. Raise the detector's gain, or "
            "set the backlight to full brightness.";
    return time;
}

/* A lower bound on a rise that starts from the darker picture's steady level, and never gets to 90
 * % of the way while the brighter one is held. Else NAN. */
static double unfinished_rise_ms(const PbEvidence *evidence, const PbReading *reading,
                                 PbDetector detector) {
    enum { PARTS = 8 };
    const PbPattern *const pattern = &reading->what.pattern;
    const PbReading *const low =
        pb_evidence_peek(evidence, steady_level(evidence->model, pattern->first));
    const PbReading *const high =
        pb_evidence_peek(evidence, steady_level(evidence->model, pattern->second));
    const double part_s = pattern->frames / pattern->refresh_hz / PARTS;
    if (!low || !high || pattern->first.level[0] > 0 || pattern->second.level[0] < 255)
        return NAN;
    g_autoptr(PbWaveform) parts =
        pb_waveform_as_light(reading->waveform, (PbDetector){low->value, detector.invert},
                             (size_t)fmax(part_s * reading->waveform->rate_hz, 1));
    const double step = fabs(high->value - low->value);
    int longest = 0;
    int lit = 0;
    for (size_t i = 0; i < parts->count; i++) {
        lit = parts->samples[i] > 0.1 * step ? lit + 1 : 0;
        longest = MAX(longest, lit);
    }
    if (longest < PARTS - 1)
        return NAN;
    const PbWaveformSummary range = pb_waveform_summarize(parts);
    return fabs(range.min) < SETTLED_WITHIN * step && range.max > 0.5 * step &&
                   range.max < (0.9 - SETTLED_WITHIN / 3) * step
               ? 1000 * part_s * (PARTS - 3)
               : NAN;
}

/* A slow tail can look like a settled level. Each percent that an edge falls short hides up to 8 %
 * of its time, and near the threshold there is no bound. */
static void doubt_levels(PbTransitionTime *time, double shortfall) {
    if (fabs(shortfall) <= SETTLED_WITHIN)
        return;
    const double share = fabs(shortfall) < 0.05 ? 8 * fabs(shortfall) : INFINITY;
    time->high_ms = fmax(time->high_ms, time->ms * (1 + share));
    time->low_ms = shortfall > 0 ? time->low_ms : fmax(time->ms * (1 - share), 0);
    time->doubt =
        "The edges do not reach the levels of the steady pictures. Hold each picture longer, and "
        "check that the generator and the [waveform] detector give the same levels throughout.";
}

/* A time that is past the limit while the light is still on its way needs no settled level. */
static bool add_lower_bound(double ms, Tally *tally) {
    if (isnan(ms))
        return false;
    tally->count++;
    pb_transition_add(&tally->sum, (PbTransitionTime){ms, 0, ms, ms, .at_least = true}, 1);
    return true;
}

static void add_record(PbEvidence *evidence, const PbReading *reading, bool up, PbItem *item,
                       Tally *tally) {
    PbDetectorScale scale;
    if (!pb_detector_find(evidence, reading, item, &scale))
        return;
    if (up && add_lower_bound(unfinished_rise_ms(evidence, reading, scale.detector), tally))
        return;
    const char *refusal = NULL;
    const PbResponse *const response =
        pb_evidence_edges(evidence, reading, scale.detector, &refusal);
    const PbEdgeSummary *const edges = !response ? NULL : up ? &response->up : &response->down;
    if ((!edges || edges->count == 0) &&
        add_lower_bound(pb_response_at_least_ms(reading->waveform, scale.detector, up), tally))
        return;
    if (edges && edges->count == 0)
        refusal = edges->refusal || !reading->role
                      ? edges->refusal
                      : "the record holds edges one way only. Check that the pattern alternates.";
    if (refusal)
        pb_evidence_refuses(evidence, item, "%s: %s", reading->what.pattern.name, refusal);
    if (!edges || edges->count == 0)
        return;
    tally->count += edges->count;
    PbTransitionTime time = time_of(edges);
    doubt_levels(&time, shortfall_of(evidence, reading, scale.detector, response));
    time.at_most = time.ms < DETECTOR_MARGIN *
                                 pb_figure(evidence->figures, reading->role, PB_FIGURE_RISE_TIME);
    pb_transition_add(&tally->sum, time, (double)edges->count);
    tally->min_ms = fmin(tally->min_ms, edges->min_ms);
    tally->max_ms = fmax(tally->max_ms, edges->max_ms);
    for (guint i = 0; i < response->warnings->len; i++)
        pb_text_add_once(evidence->warnings, "%s: %s", reading->what.pattern.name,
                         (const char *)response->warnings->pdata[i]);
}

PbTransitionTime pb_transition_time(PbEvidence *evidence, PbPattern pattern, bool up,
                                    PbItem *item) {
    const PbTransitionTime none = {.ms = NAN};
    PbAcquisition record = record_of(held_longer(pattern));
    if (!pb_readings_find(evidence->readings, &record))
        record = record_of(pattern);
    if (!pb_evidence_need(evidence, record, item))
        return none;
    Tally tally = {.min_ms = NAN, .max_ms = NAN};
    for (guint i = 0; i < evidence->readings->len; i++) {
        const PbReading *const reading = evidence->readings->pdata[i];
        if (reading->state == PB_READING_TAKEN && pb_acquisition_equal(&reading->what, &record))
            add_record(evidence, reading, up, item, &tally);
    }
    if (tally.count == 0)
        pb_evidence_lacks(evidence, item, "no record of %s has an edge %s.", pattern.name,
                          up ? "upwards" : "downwards");
    if (tally.count == 0 || item->verdict == PB_ITEM_ERROR)
        return none;
    item->method =
        tally.sum.at_least ? "10 to 90 %, not settled"
        : tally.count == 1
            ? "10 to 90 %, 1 edge"
            : pb_evidence_text(evidence, "10 to 90 %%, %zu edges, %s to %s", tally.count,
                               pb_fixed(tally.min_ms, 2).text, pb_fixed(tally.max_ms, 2).text);
    PbTransitionTime mean = {0};
    pb_transition_add(&mean, tally.sum, 1 / (double)tally.count);
    return mean;
}

void pb_transition_judge(PbEvidence *evidence, PbTransitionTime time, PbItem *item) {
    if (isnan(time.ms))
        return;
    item->at_least = time.at_least;
    item->at_most = time.at_most;
    item->noise = time.noise_ms;
    pb_item_judge(item, time.ms);
    if (time.at_least)
        pb_item_explain_bound(evidence, item,
                              "the picture changes again, or the record ends, before the level "
                              "settles. For the whole time, hold each picture longer: raise frames "
                              "in the model file.");
    else if (time.at_most)
        pb_item_explain_bound(evidence, item,
                              "an edge is too fast for the detector, which stretches it. For the "
                              "true time, use a faster detector.");
    /* The analysis has warned of the doubt already. */
    if (time.doubt && !pb_item_verdict_holds(item, time.low_ms, time.high_ms))
        pb_item_doubt(evidence, item, time.low_ms, time.high_ms, time.doubt);
}

void pb_transition_follow_up(PbEvidence *evidence, PbNeeds *needs, PbPattern pattern) {
    const PbReading *const reading = pb_evidence_peek(evidence, record_of(pattern));
    PbItem unused = {.verdict = PB_ITEM_NOT_MEASURED};
    PbDetectorScale scale;
    if (!reading || !pb_detector_find(evidence, reading, &unused, &scale))
        return;
    const char *refusal = NULL;
    const PbResponse *const response =
        pb_evidence_edges(evidence, reading, scale.detector, &refusal);
    if (!response || response->up.count == 0 || response->down.count == 0 || response->up.creeps ||
        response->down.creeps ||
        fabs(shortfall_of(evidence, reading, scale.detector, response)) > SETTLED_WITHIN)
        pb_needs_add(needs, record_of(held_longer(pattern)));
}
