/* Flicker on a sub-pixel checker: from a waveform, or failing that from a meter's FMA. */
#include "station/analysis/flicker.h"

#include "common/text/number.h"
#include "station/procedures/detector.h"

#include <math.h>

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
    if (flicker->clipped && isnan(scale.white))
        return "the record is clipped or dead flat, which hides flicker. Set the vertical range to "
               "the signal.";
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

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    (void)spec;
    const PbModel *const model = evidence->model;
    const PbAcquisition record = acquisition(model, PB_READ_WAVEFORM);
    const PbAcquisition fma = acquisition(model, PB_READ_FMA);
    const bool by_meter = !pb_readings_find(evidence->readings, &record) &&
                          pb_readings_find(evidence->readings, &fma);
    const PbReading *const reading = pb_evidence_need(evidence, by_meter ? fma : record, item);
    PbFlicker flicker;
    if (!reading || (!by_meter && !analyze(evidence, reading, item, &flicker)))
        return;
    if (by_meter)
        flicker = pb_flicker_from_fma(reading->value, model->flicker.hz);
    item->estimate = by_meter && model->flicker.method != PB_FLICKER_FMA;
    item->method =
        pb_evidence_text(evidence, "%s at %s Hz%s", PB_FLICKER_METHOD_NAMES[model->flicker.method],
                         pb_short(model->flicker.hz).text,
                         item->estimate ? ", from the meter's FMA taken as a sine" : "");
    pb_item_judge(item, pb_flicker_value(&flicker, model->flicker.method));
}

const PbProcedure PB_FLICKER_PROCEDURE = {.declare = declare, .measure = measure};
