/* Flicker on a sub-pixel checker: from a waveform, or failing that from a meter's FMA. */
#include "common/text/number.h"
#include "station/analysis/flicker_doubts.h"
#include "station/procedures/detector.h"
#include "station/procedures/doubt.h"

#include <math.h>

/* No simple fraction of the first rate, so that what folds onto the flicker at one does not at the
 * other. An oscilloscope takes its rate from the record's length, so that changes too. */
static const double SECOND_RATE_HZ = 23170;
static const double SECOND_LENGTH = 1.37;

static PbAcquisition acquisition(const PbModel *model, PbReadKind kind) {
    return (PbAcquisition){.kind = kind,
                           .pattern = pb_model_flicker(model),
                           .place = PB_CENTER,
                           .seconds = fmax(0.5, 15 / model->flicker.hz),
                           .rate_hz = 20000};
}

static void declare(const PbItemSpec *spec, PbNeeds *needs) {
    (void)spec;
    pb_detector_declare(needs, true);
    pb_needs_add(needs,
                 acquisition(needs->model, needs->has_detector ? PB_READ_WAVEFORM : PB_READ_FMA));
}

/* Each of these would read as little flicker, and pass the panel. */
static const char *fault_of(PbEvidence *evidence, const PbFlicker *flicker,
                            const PbReading *reading, PbDetectorScale scale) {
    const double level = fabs(pb_waveform_summarize(reading->waveform).mean - scale.detector.dark);
    if (flicker->stray_hz > 0)
        return pb_evidence_text(
            evidence, "the flicker lies at %s Hz, not at %s. Set the generator to %s Hz.",
            pb_fixed(flicker->stray_hz, 1).text, pb_short(evidence->model->flicker.hz).text,
            pb_short(evidence->model->flicker.refresh_hz).text);
    if (level > 0.8 * scale.white)
        return "the flicker pattern is nearly as bright as white. Check that the generator shows "
               "it, and that the detector is not saturated.";
    if (level < 0.005 * scale.white)
        return "the detector sees no light on the flicker pattern. Check that the generator shows "
               "it.";
    return NULL;
}

static bool analyze(PbEvidence *evidence, const PbReading *reading, PbItem *item,
                    PbFlicker *flicker) {
    PbDetectorScale scale;
    if (!pb_detector_find(evidence, reading, item, &scale))
        return false;
    g_autoptr(GError) refusal = NULL;
    const char *const fault = pb_flicker_analyze(reading->waveform, scale.detector,
                                                 evidence->model->flicker.hz, flicker, &refusal)
                                  ? fault_of(evidence, flicker, reading, scale)
                                  : refusal->message;
    if (fault)
        pb_evidence_refuses(evidence, item, "%s", fault);
    return !fault;
}

/* A detector of the first order passes that share of the flicker. */
static double detector_gain(const PbEvidence *evidence, const PbReading *reading, double hz) {
    const double rise_ms = pb_figure(evidence->figures, reading->role, PB_FIGURE_RISE_TIME);
    return isnan(rise_ms) ? 1 : 1 / hypot(1, 2 * G_PI * hz * rise_ms / 1000 / log(9));
}

static void judge_value(PbEvidence *evidence, const PbFlicker *flicker, PbItem *item) {
    const PbModel *const model = evidence->model;
    const PbFlickerMethod method = model->flicker.method;
    const double hz = pb_flicker_hz(flicker, method);
    const bool is_nominal = !(fabs(hz / model->flicker.hz - 1) > 0.025);
    item->method = pb_evidence_text(evidence, "%s at %s Hz%s", PB_FLICKER_METHOD_NAMES[method],
                                    pb_short(is_nominal ? model->flicker.hz : pb_round(hz, 1)).text,
                                    item->estimate ? ", from the meter's FMA taken as a sine" : "");
    item->at_most = pb_flicker_is_at_floor(flicker, method);
    item->noise = item->at_most ? 0 : pb_flicker_noise(flicker, method);
    pb_item_judge(item, pb_flicker_value(flicker, method));
}

/* Judges the item on one record, with every doubt but aliasing. Returns the values that
 * aliasing leaves possible, both NAN if there is no such doubt. */
static PbRange judge_record(PbEvidence *evidence, const PbReading *reading, PbItem *item) {
    const PbFlickerMethod method = evidence->model->flicker.method;
    PbFlicker flicker;
    PbRange aliased = {NAN, NAN};
    if (!analyze(evidence, reading, item, &flicker))
        return aliased;
    judge_value(evidence, &flicker, item);
    const double value = item->value;
    g_autoptr(GArray) doubts = pb_flicker_doubts(&flicker, method);

    for (guint i = 0; i < doubts->len; i++) {
        const PbFlickerDoubt *const doubt = &g_array_index(doubts, PbFlickerDoubt, i);
        /* A bench holds the record's level against its steady pictures. */
        if (doubt->kind == PB_DOUBT_COUPLING && reading->role)
            continue;
        const bool has_second_rate = doubt->kind == PB_DOUBT_ALIASING && reading->role;
        /* The ripple of the frames is no news where it could not have failed the panel. */
        const bool is_news = doubt->kind != PB_DOUBT_FREQUENCY ||
                             !pb_item_verdict_holds(item, doubt->low, doubt->high);
        if (has_second_rate)
            aliased = (PbRange){doubt->low, doubt->high};
        if (doubt->kind == PB_DOUBT_NOISE && item->at_most)
            pb_item_explain_bound(evidence, item, doubt->text);
        else if (!has_second_rate && is_news)
            pb_item_doubt(evidence, item, doubt->low, doubt->high, doubt->text);
    }
    const double gain = detector_gain(evidence, reading, flicker.hz);
    if (20 * log10(gain) < -0.1)
        pb_item_doubt(
            evidence, item, value,
            method == PB_FLICKER_FMA ? value / gain : value - 20 * log10(gain),
            "The detector is too slow for the flicker, which reads too low. Use a faster one.");
    return aliased;
}

/* The bench's record at the second rate, in any state, or NULL. */
static const PbReading *second_record(const PbEvidence *evidence, const PbReading *first) {
    bool is_past_first = false;
    for (guint i = 0; first->role && i < evidence->readings->len; i++) {
        const PbReading *const reading = evidence->readings->pdata[i];
        if (is_past_first && reading->state <= PB_READING_FAULT &&
            pb_acquisition_equal(&reading->what, &first->what))
            return reading;
        is_past_first |= reading == first;
    }
    return NULL;
}

/* The panel's flicker is the same at both rates, and an alias is not. */
static void confirm(PbEvidence *evidence, const PbReading *first, PbRange aliased,
                    const PbItem *blank, PbItem *item) {
    const PbReading *const second = second_record(evidence, first);
    if (!second)
        return;
    if (second->state != PB_READING_TAKEN) {
        pb_item_doubt(evidence, item, -INFINITY, INFINITY, second->remark);
        return;
    }
    PbItem other = *blank;
    const PbRange other_aliased = judge_record(evidence, second, &other);
    const bool may_be_alias = !isnan(aliased.min);
    const bool second_settles_it =
        isnan(other_aliased.min) ||
        pb_item_verdict_holds(&other, other_aliased.min, other_aliased.max);
    if (other.verdict == PB_ITEM_ERROR) {
        *item = other;
        return;
    }
    const double tolerance =
        evidence->model->flicker.method == PB_FLICKER_FMA ? 0.06 * item->value : 0.5;
    const bool agree =
        fabs(other.value - item->value) < tolerance + 4 * hypot(item->noise, other.noise);
    if (second->waveform->rate_hz == first->waveform->rate_hz && may_be_alias)
        pb_item_doubt(
            evidence, item, -INFINITY, INFINITY,
            "The light jumps within one sample, as PWM does, and the digitiser has no second "
            "rate to rule out aliasing. Filter the detector's output.");
    else if (!agree && may_be_alias && second_settles_it)
        *item = other;
    else if (!agree)
        pb_item_doubt(
            evidence, item, fmin(item->value, other.value), fmax(item->value, other.value),
            "Records at two sample rates differ, which is aliasing of the backlight's PWM. "
            "Set the backlight to full brightness, or filter the detector's output.");
}

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    (void)spec;
    const PbModel *const model = evidence->model;
    const PbAcquisition record = acquisition(model, PB_READ_WAVEFORM);
    const PbAcquisition fma = acquisition(model, PB_READ_FMA);
    const bool by_meter = !pb_readings_find(evidence->readings, &record) &&
                          pb_readings_find(evidence->readings, &fma);
    const PbReading *const reading = pb_evidence_need(evidence, by_meter ? fma : record, item);
    if (reading && by_meter) {
        const PbFlicker flicker = pb_flicker_from_fma(reading->value, model->flicker.hz);
        item->estimate = model->flicker.method != PB_FLICKER_FMA;
        judge_value(evidence, &flicker, item);
    } else if (reading) {
        const PbItem blank = *item;
        const PbRange aliased = judge_record(evidence, reading, item);
        if (item->verdict < PB_ITEM_ERROR)
            confirm(evidence, reading, aliased, &blank, item);
    }
}

/* Smooth PWM can alias and leave no trace, so no panel is failed on one rate alone. */
static void follow_up(PbEvidence *evidence, PbNeeds *needs) {
    PbAcquisition record = acquisition(evidence->model, PB_READ_WAVEFORM);
    const PbReading *const reading = pb_evidence_peek(evidence, record);
    if (!reading || second_record(evidence, reading))
        return;
    PbItem item = pb_item_unmeasured(pb_model_item(evidence->model, "flicker"));
    const bool may_be_alias = !isnan(judge_record(evidence, reading, &item).min);
    record.seconds *= SECOND_LENGTH;
    record.rate_hz = SECOND_RATE_HZ;
    if (item.verdict == PB_ITEM_FAIL || item.verdict == PB_ITEM_MARGINAL ||
        (may_be_alias && item.verdict != PB_ITEM_ERROR))
        pb_needs_add(needs, record);
}

const PbProcedure PB_FLICKER_PROCEDURE = {.declare = declare,
                                          .measure = measure,
                                          .follow_up = follow_up,
                                          .proofs = PB_DETECTOR_PROOFS | PB_PROOF(FLICKER_PICTURE)};
