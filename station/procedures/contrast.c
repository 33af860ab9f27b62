/* White over black, and black itself: at the centre, or as means over points. */
#include "station/procedures/procedure.h"

#include <math.h>

static void declare(const PbItemSpec *spec, PbNeeds *needs) {
    pb_declare_points(spec, pb_model_gray(needs->model, 255), needs);
    pb_declare_points(spec, pb_model_gray(needs->model, 0), needs);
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
    pb_item_judge(item, is_ratio ? white / black : black);
}

const PbProcedure PB_CONTRAST_PROCEDURE = {.declare = declare, .measure = measure};
