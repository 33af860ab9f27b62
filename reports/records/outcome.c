#include "reports/records/outcome.h"

#include "common/json.h"

#include <math.h>

bool pb_run_is_result(const PbRun *run) {
    return run->purpose == PB_FOR_PRODUCTION && run->verdict != PB_ERROR_VERDICT;
}

void pb_outcome_add(PbOutcome *outcome, const PbRun *run) {
    if (!pb_run_is_result(run))
        return;
    PbProcedures failing = 0;
    PbProcedures missing = 0;
    for (guint i = 0; run->verdict != PB_PASS && i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        const PbItemKind *const kind = pb_item_kind(item->name);
        const PbProcedures procedure = kind ? PB_ONLY(kind->procedure) : run->procedures;
        failing |= pb_item_fails_run(item, run) ? procedure : 0;
        missing |= item->verdict >= PB_ITEM_ERROR ? procedure : 0;
    }
    outcome->results++;
    outcome->failed_at_first |= ((failing | missing) & ~outcome->tested) != 0;
    outcome->tested |= run->procedures;
    /* What was not measured this time does not undo an earlier failure. */
    outcome->failing = (outcome->failing & ~(run->procedures & ~missing)) | failing;
    outcome->missing = (outcome->missing & ~run->procedures) | missing;
}

PbVerdict pb_outcome_verdict(const PbOutcome *outcome) {
    if (outcome->failing)
        return PB_FAIL;
    return outcome->missing || outcome->results == 0 ? PB_INCOMPLETE : PB_PASS;
}

void pb_yield_add(PbYield *yield, const PbOutcome *outcome) {
    if (outcome->results == 0)
        return;
    yield->units++;
    yield->first_passes += !outcome->failed_at_first;
    yield->final_passes += pb_outcome_verdict(outcome) == PB_PASS;
}

double pb_yield_first_pass(const PbYield *yield) {
    return yield->units > 0 ? (double)yield->first_passes / (double)yield->units : NAN;
}

double pb_yield_final(const PbYield *yield) {
    return yield->units > 0 ? (double)yield->final_passes / (double)yield->units : NAN;
}

json_t *pb_yield_to_json(const PbYield *yield) {
    return json_pack("{sI so so}", "units", (json_int_t)yield->units, "first_pass_yield",
                     pb_json_number(pb_yield_first_pass(yield)), "final_yield",
                     pb_json_number(pb_yield_final(yield)));
}
