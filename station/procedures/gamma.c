/* The exponent of the gray scale: a straight line through white, in logarithms, above black. */
#include "station/procedures/procedure.h"

#include <gsl/gsl_fit.h>
#include <math.h>

static void declare(const PbItemSpec *spec, PbNeeds *needs) {
    const PbLevels *const grays = &needs->model->gamma_levels;
    (void)spec;
    pb_needs_add(needs, pb_gray_at_center(needs->model, 255));
    pb_needs_add(needs, pb_gray_at_center(needs->model, 0));
    for (size_t i = 0; i < grays->count; i++)
        pb_needs_add(needs, pb_gray_at_center(needs->model, grays->levels[i]));
}

static bool find_gray(PbEvidence *evidence, int level, PbItem *item, double *cd_m2) {
    return pb_evidence_luminance(evidence, pb_gray_at_center(evidence->model, level), item, cd_m2);
}

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    (void)spec;
    const PbLevels *const grays = &evidence->model->gamma_levels;
    double white = 0;
    double black = 0;
    bool complete = find_gray(evidence, 255, item, &white);
    complete &= find_gray(evidence, 0, item, &black);
    double drives[PB_MAX_LEVELS];
    double lights[PB_MAX_LEVELS];
    for (size_t i = 0; i < grays->count; i++) {
        double gray = 0;
        complete &= find_gray(evidence, grays->levels[i], item, &gray);
        const int number = pb_model_gray_of_level(evidence->model, grays->levels[i]);
        drives[i] = log((double)number / evidence->model->top_gray);
        lights[i] = log((gray - black) / (white - black));
        if (gray <= black) {
            complete = false;
            pb_evidence_refuses(evidence, item,
                                "gray %d is no brighter than black. Check that the generator sends "
                                "the full range, 0 to 255.",
                                number);
        }
    }
    if (!complete)
        return;
    double exponent = 0;
    double unused[2];
    gsl_fit_mul(drives, 1, lights, 1, grays->count, &exponent, &unused[0], &unused[1]);
    item->method = pb_evidence_text(evidence, "fit over %zu grays", grays->count);
    pb_item_judge(item, exponent);
}

const PbProcedure PB_GAMMA_PROCEDURE = {
    .declare = declare, .measure = measure, .proofs = PB_PROOF(METER_LINEARITY) | PB_PROOF(ZERO)};
