#include "station/engine/import.h"

#include "station/line/retest.h"

static bool admit(PbStore *store, const PbJob *job, PbRun *run, GError **error) {
    g_autofree char *serial = pb_history_known_serial(store, run->serial, error);
    if (!serial)
        return false;
    run->serial = pb_run_keep(run, serial);
    return pb_admit_model(job, store, run, error) &&
           (run->purpose != PB_FOR_PRODUCTION ||
            pb_admit_retest(PB_USUAL_MAX_ATTEMPTS, job, store, run, error));
}

bool pb_import_runs(PbStore *store, const PbJob *job, GPtrArray *runs, GPtrArray *refusals,
                    GError **error) {
    for (guint i = 0; i < runs->len;) {
        PbRun *const run = runs->pdata[i];
        g_autoptr(GError) fault = NULL;
        if (admit(store, job, run, &fault)) {
            i++;
            continue;
        }
        if (!pb_error_is(fault, PB_ERROR_NEEDS_REASON))
            return pb_pass_on(error, &fault);
        g_ptr_array_add(refusals,
                        g_strdup_printf("%s was not stored: %s", run->serial, fault->message));
        g_ptr_array_remove_index(runs, i);
    }
    return pb_store_add_all(store, runs, job->model, error);
}
