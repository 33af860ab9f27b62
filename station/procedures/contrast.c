/* White over black at the centre. */
#include "station/procedures/procedure.h"

static void declare(const PbItemSpec *spec, PbNeeds *needs) {
    (void)spec;
    pb_needs_add(needs, pb_gray_at_center(needs->model, 255));
    pb_needs_add(needs, pb_gray_at_center(needs->model, 0));
}

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    (void)spec;
    const PbModel *const model = evidence->model;
    double white = 0;
    double black = 0;
    const bool has_white =
        pb_evidence_luminance(evidence, pb_gray_at_center(model, 255), item, &white);
    if (pb_evidence_luminance(evidence, pb_gray_at_center(model, 0), item, &black) && has_white)
        pb_item_judge(item, white / black);
}

const PbProcedure PB_CONTRAST_PROCEDURE = {.declare = declare, .measure = measure};
