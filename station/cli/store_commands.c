/* show, backup and deliver. */
#include "reports/store/line.h"
#include "station/cli/commands.h"
#include "station/cli/run_text.h"
#include "station/cli/session.h"
#include "station/line/hooks.h"

#include <stdio.h>

bool pb_command_show(PbCall *call, GError **error) {
    const bool with_readings = pb_call_has(call, "readings");
    g_autoptr(PbStore) store = pb_call_store(call, PB_STORE_TO_READ, error);
    g_autoptr(GPtrArray) runs = store ? pb_call_unit_runs(call, store, error) : NULL;
    for (guint i = 0; runs && i < runs->len; i++) {
        const PbRun *const run = runs->pdata[i];
        if (pb_call_has(call, "json")) {
            json_t *const json = pb_run_to_json(run);
            if (with_readings)
                json_object_set_new(json, "readings", pb_run_readings_to_json(run));
            pb_print_json(json);
            continue;
        }
        fputs(i > 0 ? "\n" : "", stdout);
        pb_print_run(run);
        if (with_readings)
            pb_print_readings(run);
    }
    return runs != NULL;
}

bool pb_command_backup(PbCall *call, GError **error) {
    const char *const path = pb_call_text(call, "out");
    g_autoptr(PbStore) store = pb_call_store(call, PB_STORE_EXISTING, error);
    if (!store || !pb_store_backup(store, path, error))
        return false;
    fprintf(stderr, "Wrote %s.\n", path);
    return true;
}

bool pb_command_deliver(PbCall *call, GError **error) {
    g_auto(PbSession) session = {0};
    if (!pb_session_load_station(&session, call, error))
        return false;
    if (!session.station->rules.after_hook)
        return pb_fail(error, PB_ERROR_INPUT,
                       "the station has no hook to deliver to. Add after = PROGRAM under [hooks].");
    if (!(session.store = pb_call_store(call, PB_STORE_EXISTING, error)) ||
        !pb_hook_deliver(session.station, session.store, error))
        return false;
    fputs("Every result has been delivered.\n", stderr);
    return true;
}
