/* The times from black to white and back, and their sum. */
#include "common/text/number.h"
#include "station/procedures/transition.h"

#include <math.h>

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
    double time_ms = pb_transition_ms(evidence, pattern, quantity != PB_FALL_TIME, item);
    if (quantity == PB_TOTAL_TIME) {
        /* Of the figures as shown, so that a report adds up. */
        time_ms = pb_round(time_ms, item->decimals) +
                  pb_round(pb_transition_ms(evidence, pattern, false, item), item->decimals);
        item->method = NULL;
    }
    if (!isnan(time_ms))
        pb_item_judge(item, time_ms);
}

const PbProcedure PB_RESPONSE_PROCEDURE = {declare, measure, follow_up};
