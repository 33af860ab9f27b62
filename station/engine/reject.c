#include "station/engine/reject.h"

#include "common/text/text.h"
#include "reports/units/history.h"
#include "station/engine/verdict.h"

#include <math.h>

static bool check(const PbJob *job, const char *code, GError **error) {
    if (!job->operator_name || !job->reason)
        return pb_fail(error, PB_ERROR_INPUT,
                       "a rejection goes on record with a name and a reason. Give both.");
    return pb_text_check_label("code", code, error);
}

PbRun *pb_reject(PbStore *store, const PbJob *job, const PbReject *reject, GError **error) {
    g_autofree char *serial = check(job, reject->code, error)
                                  ? pb_history_known_serial(store, reject->serial, error)
                                  : NULL;
    if (!serial)
        return NULL;
    g_autofree char *code = g_strdelimit(g_strstrip(g_strdup(reject->code)), " ", '_');
    PbJob decision = *job;
    decision.plan = (PbPlan){"reject", 0, false};
    decision.purpose = PB_FOR_PRODUCTION;
    g_autoptr(PbRun) run = pb_run_start(&decision, serial);
    run->station = pb_run_keep(run, reject->station);
    run->simulated = reject->simulated;
    run->finished = run->started;
    run->verdict = PB_FAIL;
    run->facts.rejection =
        (PbRejection){pb_run_keep(run, code), run->operator_name, pb_run_keep(run, job->reason)};
    const PbItem item = {.name = run->facts.rejection.code,
                         .unit = "",
                         .limits = {NAN, NAN, NAN},
                         .value = NAN,
                         .verdict = PB_ITEM_FAIL,
                         .uncertainty = NAN,
                         .method = "a person's decision"};
    g_array_append_val(run->items, item);
    return pb_store_begin(store, run, job->model, error) &&
                   pb_store_commit(store, run, reject->is_to_be_delivered, error)
               ? g_steal_pointer(&run)
               : NULL;
}
