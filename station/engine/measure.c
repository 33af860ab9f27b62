#include "station/engine/measure.h"

#include "common/text/text.h"
#include "station/bench/dark_room.h"
#include "station/bench/power.h"
#include "station/bench/recovery.h"
#include "station/bench/warm_up.h"
#include "station/procedures/evaluation.h"

/* Looked at only as the probe leaves a place: by then black has shown that the patterns change. */
static bool may_stop(PbBench *bench, const PbJob *job, PbEvidence *evidence, const PbTask *task) {
    PbRun *const run = bench->run;
    if (!evidence || !bench->station->rules.stops_at_first_failure ||
        run->purpose != PB_FOR_PRODUCTION ||
        pb_place_equal(&task[-1].what.place, &task->what.place))
        return false;
    pb_plan_evaluate(&job->plan, evidence, run->items);
    if (pb_unit_verdict(run->items, false, job->model->marginal_passes) != PB_FAIL)
        return false;
    run->facts.stopped_early = true;
    return true;
}

static bool take_all(PbBench *bench, const PbJob *job, const GArray *schedule, PbEvidence *evidence,
                     GError **error) {
    for (guint i = 0; i < schedule->len; i++) {
        const PbTask *const task = &g_array_index(schedule, PbTask, i);
        if (i > 0 && may_stop(bench, job, evidence, task))
            break;
        g_autofree char *activity = pb_acquisition_describe(&task->what);
        if (!task->skipped)
            pb_bench_report(bench, (PbProgress){.done = i,
                                                .total = schedule->len,
                                                .activity = activity,
                                                .next = &task->what,
                                                .role = PB_ROLE_NAMES[task->role]});
        if (!pb_bench_take(bench, task, error))
            return false;
    }
    return true;
}

static bool follow_up(PbBench *bench, const PbJob *job, PbEvidence *evidence, GError **error) {
    g_auto(PbNeeds) needs = pb_needs_of(bench->station, job->model);
    pb_plan_follow_up(&job->plan, evidence, &needs);
    g_autoptr(GArray) schedule = pb_schedule_needs(bench->station, &needs);
    return take_all(bench, job, schedule, NULL, error);
}

static void note_assumed_fixtures(const PbStation *station, PbRun *run) {
    if (!station->devices[PB_ROLE_PATTERN])
        pb_text_add_once(run->warnings, "With no [pattern], the panel was taken to show white.");
    if (!station->devices[PB_ROLE_STAGE])
        pb_text_add_once(run->warnings,
                         "With no [stage], the probe was taken to be at the centre.");
}

static void load_simulated_unit(PbStation *station, const PbModel *model, PbRun *run) {
    bool has_panel = false;
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++)
        has_panel |= station->devices[role] && station->devices[role]->emulator;
    if (!has_panel)
        return;
    const unsigned defects = pb_simulation_load(&station->simulation, model, run->serial,
                                                run->attempt, station->context.scene);
    for (unsigned i = 0; PB_DEFECT_NAMES[i]; i++)
        if (defects & (1U << i))
            g_ptr_array_add(run->facts.simulated_defects, (char *)PB_DEFECT_NAMES[i]);
}

void pb_measure_unit(PbBench *bench, const PbJob *job, const GArray *schedule, double lit_s,
                     PbEvidence *evidence, GError **fault) {
    load_simulated_unit(bench->station, job->model, bench->run);
    note_assumed_fixtures(bench->station, bench->run);
    if (!*fault) {
        const bool succeeded G_GNUC_UNUSED =
            pb_power_off(bench, fault) && pb_bench_check_dark_room(bench, job, fault) &&
            pb_power_on(bench, fault) && pb_bench_warm_up(bench, job, lit_s, fault) &&
            take_all(bench, job, schedule, evidence, fault) &&
            (!evidence || follow_up(bench, job, evidence, fault));
        g_autoptr(GError) power_fault = NULL;
        if (!pb_power_off(bench, &power_fault)) {
            g_prefix_error(&power_fault, "%s%s", *fault ? (*fault)->message : "",
                           *fault ? " " : "");
            g_clear_error(fault);
            *fault = g_steal_pointer(&power_fault);
        }
    }
    pb_bench_end(bench, *fault != NULL);
}
