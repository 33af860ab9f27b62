/* void, move and reject. */
#include "reports/units/amend.h"
#include "common/process.h"
#include "station/cli/commands/results/commands.h"
#include "station/cli/run_text.h"
#include "station/cli/session.h"
#include "station/engine/reject.h"
#include "station/line/serial.h"

static PbStore *open_to_amend(const PbInvocation *invocation, PbSignature *signature,
                              GError **error) {
    *signature = (PbSignature){.account = pb_process_account()};
    return pb_invocation_label(invocation, "operator", &signature->by, error) &&
                   pb_invocation_label(invocation, "reason", &signature->reason, error)
               ? pb_invocation_store(invocation, PB_STORE_EXISTING, error)
               : NULL;
}

bool pb_command_void(PbInvocation *invocation, GError **error) {
    PbSignature signature;
    g_autoptr(PbStore) store = open_to_amend(invocation, &signature, error);
    g_autoptr(PbRun) run =
        store ? pb_amend_void(store, invocation->operand, &signature, error) : NULL;
    g_auto(PbHistory) history = {0};
    if (!run || !pb_history_of_run(store, run, &history, error))
        return false;
    if (pb_invocation_has(invocation, "json")) {
        json_t *const json =
            json_pack("{ss ss sb}", "id", run->id, "serial", run->serial, "void", true);
        g_autofree char *failures = pb_outcome_names(&history.outcome, true);
        json_object_update_new(json,
                               json_pack("{ss so}", "standing",
                                         PB_STANDING_NAMES[pb_outcome_standing(&history.outcome)],
                                         "open_failures", pb_names_to_json(failures)));
        pb_print_json(json);
        return true;
    }
    printf("Run %.8s of %s is void.\n", run->id, run->serial);
    pb_print_standing(run, &history.outcome);
    return true;
}

bool pb_command_move(PbInvocation *invocation, GError **error) {
    PbSignature signature;
    const char *from = NULL;
    const char *to = NULL;
    size_t count = 0;
    g_autoptr(PbStore) store = pb_invocation_label(invocation, "lot", &from, error) &&
                                       pb_invocation_label(invocation, "to-lot", &to, error)
                                   ? open_to_amend(invocation, &signature, error)
                                   : NULL;
    g_autofree char *serial =
        store ? pb_history_known_serial(store, invocation->operand, error) : NULL;
    if (!serial || !pb_amend_move(store, serial, from, to, &signature, &count, error))
        return false;
    if (pb_invocation_has(invocation, "json"))
        pb_print_json(json_pack("{ss ss? ss sI}", "serial", serial, "from_lot", from, "to_lot", to,
                                "runs", (json_int_t)count));
    else
        printf("%s is now in lot %s, with %zu run%s.\n", serial, to, count, count == 1 ? "" : "s");
    return true;
}

/* A rejection is simulated if all runs of its unit are, or for a new unit all those of its lot. */
static bool find_origin(PbStore *store, const PbJob *job, PbReject *reject, GError **error) {
    g_autoptr(GPtrArray) runs =
        pb_store_runs(store, &(PbFilter){.serial = reject->serial, .model = job->model->name},
                      PB_WITHOUT_ITEMS, error);
    if (runs && runs->len == 0 && job->lot && !reject->station) {
        g_ptr_array_unref(runs);
        runs = pb_store_runs(store, &(PbFilter){.lot = job->lot, .is_brief = true},
                             PB_WITHOUT_ITEMS, error);
    }
    if (runs && runs->len > 0)
        reject->simulated = true;
    for (guint i = 0; runs && i < runs->len; i++)
        reject->simulated &= ((const PbRun *)runs->pdata[i])->simulated;
    return runs != NULL;
}

bool pb_command_reject(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    if (!(session.model = pb_invocation_job(invocation, NULL, &session.job, error)) ||
        (pb_invocation_has(invocation, "station") &&
         !pb_session_load_station(&session, invocation, error)))
        return false;
    const PbStation *const station = session.station;
    g_autofree char *serial = pb_serial_from_scan(invocation->operand, session.model,
                                                  station ? &station->rules : NULL, error);
    PbReject reject = {serial, pb_invocation_text(invocation, "code"),
                       station ? station->name : NULL, station && pb_station_is_simulated(station),
                       station && station->rules.hooks.after};
    session.job.account = pb_process_account();
    session.store = serial ? pb_invocation_store(invocation, PB_STORE_CREATE, error) : NULL;
    g_autoptr(PbRun) run = session.store && find_origin(session.store, &session.job, &reject, error)
                               ? pb_reject(session.store, &session.job, &reject, error)
                               : NULL;
    if (!run)
        return false;
    if (pb_invocation_has(invocation, "json"))
        pb_print_json(pb_run_to_json(run));
    else
        pb_print_run_line(run);
    if (reject.is_to_be_delivered)
        fputs("The hook gets it with the bench's next result, or from panelbench deliver.\n",
              stderr);
    return true;
}
