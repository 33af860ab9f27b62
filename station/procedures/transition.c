#include "station/procedures/transition.h"

#include "common/text/number.h"
#include "common/text/text.h"
#include "station/procedures/detector.h"

#include <math.h>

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

void pb_transition_declare(PbNeeds *needs, PbPattern pattern) {
    pb_detector_declare(needs, false);
    pb_needs_add(needs, record_of(pattern));
}

typedef struct {
    size_t count;
    double sum_ms, min_ms, max_ms;
} Tally;

static void add_record(PbEvidence *evidence, const PbReading *reading, bool up, PbItem *item,
                       Tally *tally) {
    PbDetectorScale scale;
    if (!pb_detector_find(evidence, reading, item, &scale))
        return;
    const char *refusal = NULL;
    const PbResponse *const response =
        pb_evidence_edges(evidence, reading, scale.detector, &refusal);
    const PbEdgeSummary *const edges = !response ? NULL : up ? &response->up : &response->down;
    if (edges && edges->count == 0)
        refusal = edges->refusal || !reading->role
                      ? edges->refusal
                      : "the record holds edges one way only. Check that the pattern alternates.";
    if (refusal)
        pb_evidence_refuses(evidence, item, "%s: %s", reading->what.pattern.name, refusal);
    if (!edges || edges->count == 0)
        return;
    tally->count += edges->count;
    tally->sum_ms += edges->mean_ms * (double)edges->count;
    tally->min_ms = fmin(tally->min_ms, edges->min_ms);
    tally->max_ms = fmax(tally->max_ms, edges->max_ms);
    for (guint i = 0; i < response->warnings->len; i++)
        pb_text_add_once(evidence->warnings, "%s: %s", reading->what.pattern.name,
                         (const char *)response->warnings->pdata[i]);
}

double pb_transition_ms(PbEvidence *evidence, PbPattern pattern, bool up, PbItem *item) {
    PbAcquisition record = record_of(held_longer(pattern));
    if (!pb_readings_find(evidence->readings, &record))
        record = record_of(pattern);
    if (!pb_evidence_need(evidence, record, item))
        return NAN;
    Tally tally = {0, 0, NAN, NAN};
    for (guint i = 0; i < evidence->readings->len; i++) {
        const PbReading *const reading = evidence->readings->pdata[i];
        if (reading->state == PB_READING_TAKEN && pb_acquisition_equal(&reading->what, &record))
            add_record(evidence, reading, up, item, &tally);
    }
    if (tally.count == 0)
        pb_evidence_lacks(evidence, item, "no record of %s has an edge %s.", pattern.name,
                          up ? "upwards" : "downwards");
    if (tally.count == 0 || item->verdict == PB_ITEM_ERROR)
        return NAN;
    item->method = tally.count == 1 ? "10 to 90 %, 1 edge"
                                    : pb_evidence_text(evidence, "10 to 90 %%, %zu edges, %s to %s",
                                                       tally.count, pb_fixed(tally.min_ms, 2).text,
                                                       pb_fixed(tally.max_ms, 2).text);
    return tally.sum_ms / (double)tally.count;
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
    if (!response || response->up.count == 0 || response->down.count == 0)
        pb_needs_add(needs, record_of(held_longer(pattern)));
}
