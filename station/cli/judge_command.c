#include "station/cli/commands.h"
#include "station/cli/run_text.h"
#include "station/cli/session.h"
#include "station/input/readings_file.h"

#include <stdio.h>

static PbRun *judge_unit(const PbCall *call, const PbJob *job, const PbUnitReadings *unit) {
    PbRun *const run = pb_run_judge(job, unit->serial, unit->readings);
    g_autofree char *name = g_filename_display_basename(call->operand);
    json_object_set_new(run->details, "readings_file", json_string(name));
    return run;
}

static bool store_runs(const PbCall *call, const GPtrArray *runs, const PbModel *model,
                       GError **error) {
    g_autoptr(PbStore) store = pb_call_store(call, PB_STORE_CREATE, error);
    return store && pb_store_add_all(store, runs, model, error);
}

bool pb_command_judge(PbCall *call, GError **error) {
    PbJob job;
    PbReadingsOptions options = {.decoding = &call->decoding};
    g_autoptr(PbModel) model = pb_call_job(call, NULL, &job, error);
    if (!model || !pb_call_label(call, "serial", &options.serial, error) ||
        !pb_call_detector(call, &options.detector, error) ||
        !pb_call_waveform_choice(call, &options.waveform, error))
        return false;
    g_autoptr(GPtrArray) units = pb_readings_load(call->operand, model, &options, error);
    if (!units)
        return false;
    g_autoptr(GPtrArray) runs = g_ptr_array_new_with_free_func((GDestroyNotify)pb_run_free);
    for (guint i = 0; i < units->len; i++) {
        const PbUnitReadings *const unit = units->pdata[i];
        if (!options.serial || g_str_equal(unit->serial, options.serial))
            g_ptr_array_add(runs, judge_unit(call, &job, unit));
    }
    if (runs->len == 0)
        return pb_fail_at(error, call->operand, 0, "there are no readings of %s.", options.serial);
    if (pb_call_has(call, "db") && !store_runs(call, runs, model, error))
        return false;
    pb_call_warn(call);
    for (guint i = 0; i < runs->len; i++) {
        if (i > 0 && !pb_call_has(call, "json"))
            putchar('\n');
        pb_announce_run(call, runs->pdata[i], false);
    }
    return true;
}
