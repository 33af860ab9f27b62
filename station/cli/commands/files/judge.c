#include "station/cli/commands/files/commands.h"
#include "station/cli/run_text.h"
#include "station/cli/session.h"
#include "station/input/readings_file.h"

#include <stdio.h>

static PbRun *judge_unit(const PbInvocation *invocation, const PbJob *job,
                         const PbUnitReadings *unit) {
    PbRun *const run = pb_run_judge(job, unit->serial, unit->readings);
    g_autofree char *name = g_filename_display_basename(invocation->operand);
    run->facts.readings_file = pb_run_keep(run, name);
    return run;
}

static bool store_runs(const PbInvocation *invocation, const GPtrArray *runs, const PbModel *model,
                       GError **error) {
    g_autoptr(PbStore) store = pb_invocation_store(invocation, PB_STORE_CREATE, error);
    return store && pb_store_add_all(store, runs, model, error);
}

bool pb_command_judge(PbInvocation *invocation, GError **error) {
    PbJob job;
    PbReadingsOptions options = {.decoding = &invocation->decoding};
    g_autoptr(PbModel) model = pb_invocation_job(invocation, NULL, &job, error);
    if (!model || !pb_invocation_label(invocation, "serial", &options.serial, error) ||
        !pb_invocation_detector(invocation, &options.detector, error) ||
        !pb_invocation_waveform_choice(invocation, &options.waveform, error))
        return false;
    g_autoptr(GPtrArray) units = pb_readings_load(invocation->operand, model, &options, error);
    if (!units)
        return false;
    g_autoptr(GPtrArray) runs = g_ptr_array_new_with_free_func((GDestroyNotify)pb_run_free);
    for (guint i = 0; i < units->len; i++) {
        const PbUnitReadings *const unit = units->pdata[i];
        if (!options.serial || g_str_equal(unit->serial, options.serial))
            g_ptr_array_add(runs, judge_unit(invocation, &job, unit));
    }
    if (runs->len == 0)
        return pb_fail_at(error, invocation->operand, 0, "there are no readings of %s.",
                          options.serial);
    if (pb_invocation_has(invocation, "db") && !store_runs(invocation, runs, model, error))
        return false;
    pb_invocation_warn(invocation);
    for (guint i = 0; i < runs->len; i++) {
        if (i > 0 && !pb_invocation_has(invocation, "json"))
            putchar('\n');
        pb_announce_run(invocation, runs->pdata[i], false);
    }
    return true;
}
