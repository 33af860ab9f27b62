/* How much a window changes the gray beside it: the worst of the spots and window levels. */
#include "station/procedures/procedure.h"

#include <math.h>

static void declare(const PbItemSpec *spec, PbNeeds *needs) {
    (void)spec;
    const PbModel *const model = needs->model;
    for (unsigned i = 0; i < PB_SPOT_COUNT; i++) {
        const PbPlace *const spot = &model->crosstalk.spots[i];
        if (!(model->crosstalk.used_spots & (1U << i)))
            continue;
        pb_needs_add(needs, pb_light_of(pb_model_crosstalk_background(model), spot));
        if (model->crosstalk.is_over_white)
            pb_needs_add(needs, pb_light_of(pb_model_gray(model, 255), spot));
        for (size_t window = 0; window < model->crosstalk.windows.count; window++)
            pb_needs_add(needs, pb_light_of(pb_model_crosstalk_window(model, window), spot));
    }
}

/* NAN, with the item marked, if a reading is missing. */
static double percent_at(PbEvidence *evidence, const PbPlace *spot, PbItem *item) {
    const PbModel *const model = evidence->model;
    double without = 0;
    bool complete = pb_evidence_luminance(
        evidence, pb_light_of(pb_model_crosstalk_background(model), spot), item, &without);
    double reference = without;
    if (model->crosstalk.is_over_white)
        complete &= pb_evidence_luminance(evidence, pb_light_of(pb_model_gray(model, 255), spot),
                                          item, &reference);
    double worst = 0;
    for (size_t window = 0; window < model->crosstalk.windows.count; window++) {
        double with = 0;
        complete &= pb_evidence_luminance(
            evidence, pb_light_of(pb_model_crosstalk_window(model, window), spot), item, &with);
        worst = fmax(worst, 100 * fabs(with - without) / reference);
    }
    return complete ? worst : NAN;
}

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    (void)spec;
    const PbModel *const model = evidence->model;
    const char *worst_spot = NULL;
    double worst = -1;
    bool complete = true;
    for (unsigned i = 0; i < PB_SPOT_COUNT; i++) {
        if (!(model->crosstalk.used_spots & (1U << i)))
            continue;
        const double percent = percent_at(evidence, &model->crosstalk.spots[i], item);
        complete &= !isnan(percent);
        if (percent > worst) {
            worst = percent;
            worst_spot = PB_SPOT_NAMES[i];
        }
    }
    if (!complete)
        return;
    item->method =
        pb_evidence_text(evidence, "%sworst spot: %s",
                         model->crosstalk.is_over_white ? "over white; " : "", worst_spot);
    pb_item_judge(item, worst);
}

const PbProcedure PB_CROSSTALK_PROCEDURE = {.declare = declare,
                                            .measure = measure,
                                            .proofs =
                                                PB_PROOF(FRAME_RATE) | PB_PROOF(METER_LINEARITY)};
