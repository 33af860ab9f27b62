/* White over black, and black itself: at the centre, or as means over points. */
#include "station/procedures/procedure.h"

#include <math.h>

static void declare(const PbItemSpec *spec, PbNeeds *needs) {
    pb_declare_points(spec, pb_model_gray(needs->model, 255), needs);
    pb_declare_points(spec, pb_model_gray(needs->model, 0), needs);
}

/* By how much the mean black rises when each reading is taken as no less than the meter resolves.
 */
static double unresolved_cd_m2(const PbItemSpec *spec, const PbEvidence *evidence) {
    double sum = 0;
    for (size_t i = 0; i < spec->point_count; i++) {
        const PbReading *const black = pb_evidence_peek(
            evidence, pb_light_of(pb_model_gray(evidence->model, 0), spec->points[i]));
        sum += fmax(pb_reading_floor_cd_m2(black) - black->light.luminance_cd_m2, 0);
    }
    return sum / (double)spec->point_count;
}

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    const bool is_ratio = spec->kind.quantity == PB_CONTRAST_RATIO;
    const double white = is_ratio ? pb_evidence_mean_luminance(evidence, spec, 255, item) : 0;
    const double black = pb_evidence_mean_luminance(evidence, spec, 0, item);
    if (isnan(white + black))
        return;
    if (spec->point_count > 1)
        item->method =
            pb_evidence_text(evidence, "%s of %zu points",
                             is_ratio ? "mean white over mean black" : "mean", spec->point_count);
    const double unresolved = unresolved_cd_m2(spec, evidence);
    item->at_least = is_ratio && unresolved > 0;
    item->at_most = !is_ratio && unresolved > 0;
    pb_item_judge(item, is_ratio ? white / (black + unresolved) : black + unresolved);
    if (unresolved > 0)
        item->remark = "black is below what the meter resolves, so that least figure is used.";
}

const PbProcedure PB_CONTRAST_PROCEDURE = {
    .declare = declare, .measure = measure, .proofs = PB_PROOF(METER_LINEARITY) | PB_PROOF(ZERO)};
