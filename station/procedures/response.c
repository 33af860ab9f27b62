/* The times from black to white and back, and their sum. */
#include "common/text/number.h"
#include "station/procedures/transition.h"

static void declare(const PbItemSpec *spec, PbNeeds *needs) {
    (void)spec;
    pb_transition_declare(needs, pb_model_response(needs->model));
}

static void follow_up(PbEvidence *evidence, PbNeeds *needs) {
    pb_transition_follow_up(evidence, needs, pb_model_response(needs->model));
}

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    const PbPattern pattern = pb_model_response(evidence->model);
    const PbQuantity quantity = spec->kind.quantity;
    PbTransitionTime time = pb_transition_time(evidence, pattern, quantity != PB_FALL_TIME, item);
    if (quantity == PB_TOTAL_TIME) {
        PbTransitionTime fall = pb_transition_time(evidence, pattern, false, item);
        /* Of the figures as shown, so that a report adds up. */
        time.ms = pb_round(time.ms, item->decimals);
        fall.ms = pb_round(fall.ms, item->decimals);
        pb_transition_add(&time, fall, 1);
        item->method = NULL;
    }
    pb_transition_judge(evidence, time, item);
}

const PbProcedure PB_RESPONSE_PROCEDURE = {declare, measure, follow_up,
                                           .proofs = PB_DETECTOR_PROOFS};
