#include "station/engine/measure.h"

#include "common/text/text.h"
#include "station/bench/dark_room.h"
#include "station/bench/power.h"
#include "station/bench/proof/unpowered.h"
#include "station/bench/warm_up.h"
#include "station/engine/confirmation.h"
#include "station/procedures/evaluation.h"

#include <math.h>

typedef struct {
    PbBench *bench;
    const PbJob *job;
    PbEvidence *evidence; /* may be NULL */
    PbPass pass;
} Measurement;

static bool has_failed(const Measurement *unit) {
    GArray *const items = unit->bench->run->items;
    pb_plan_evaluate(&unit->job->plan, unit->evidence, items);
    return pb_unit_verdict(items, false, unit->job->model->marginal_passes) == PB_FAIL;
}

/* Looked at only as the probe leaves a place, so that the readings there have their witnesses. */
static bool may_stop(const Measurement *unit, const PbTask *task) {
    PbRun *const run = unit->bench->run;
    if (!unit->evidence || !unit->bench->station->rules.stops_at_first_failure ||
        run->purpose != PB_FOR_PRODUCTION ||
        pb_place_equal(&task[-1].what.place, &task->what.place))
        return false;
    return run->facts.stopped_early = has_failed(unit);
}

static bool take_all(Measurement *unit, const GArray *schedule, bool stops_on_failure,
                     GError **error) {
    for (guint i = 0; i < schedule->len; i++) {
        const PbTask *const task = &g_array_index(schedule, PbTask, i);
        if (i > 0 && stops_on_failure && may_stop(unit, task))
            break;
        g_autofree char *activity = pb_acquisition_describe(&task->what);
        if (!task->skipped)
            pb_bench_report(unit->bench, (PbProgress){.done = i,
                                                      .total = schedule->len,
                                                      .activity = activity,
                                                      .next = &task->what,
                                                      .role = PB_ROLE_NAMES[task->role]});
        if (!pb_pass_take_proved(&unit->pass, task, error))
            return false;
    }
    return true;
}

static bool follow_up(Measurement *unit, GError **error) {
    g_auto(PbNeeds) needs = pb_needs_of(unit->bench->station, unit->job->model);
    pb_plan_follow_up(&unit->job->plan, unit->evidence, &needs);
    g_autoptr(GArray) schedule = pb_schedule_needs(unit->bench->station, &needs);
    unit->pass.has_second_records = schedule->len > 0;
    return take_all(unit, schedule, false, error);
}

static bool take_proved(Measurement *unit, const GArray *schedule, GError **error) {
    if (!take_all(unit, schedule, true, error) || (unit->evidence && !follow_up(unit, error)))
        return false;
    pb_bench_report(unit->bench, (PbProgress){.done = schedule->len,
                                              .total = schedule->len,
                                              .activity = "proving the bench"});
    return pb_pass_close(&unit->pass, error) &&
           (!unit->evidence || !has_failed(unit) ||
            pb_confirm_failures(&unit->pass, unit->evidence, error));
}

static bool prove_unpowered(Measurement *unit, GError **error) {
    const PbRun *const run = unit->bench->run;
    bool fails_on_black = false;
    for (guint i = 0; i < run->facts.proofs.confirmations->len; i++) {
        const char *const item =
            g_array_index(run->facts.proofs.confirmations, PbConfirmation, i).item;
        fails_on_black |=
            (pb_procedures_proofs(PB_ONLY(pb_model_item(unit->job->model, item)->kind.procedure)) &
             PB_PROOF(ZERO)) != 0;
    }
    return pb_prove_unpowered(
        &unit->pass, fails_on_black && !pb_job_waives(unit->job, PB_WAIVE_DARK_ROOM), error);
}

/* With no way to put the panel out, a bad zero shows only as a contrast that is far from the usual.
 */
static void note_unproved_zero(const Measurement *unit) {
    PbRun *const run = unit->bench->run;
    const PbItem *const contrast = pb_run_item(run, "contrast");
    if (contrast && !(run->facts.proofs.held & PB_PROOF(ZERO)) &&
        (contrast->verdict == PB_ITEM_FAIL ||
         contrast->value > 2 * fmax(contrast->limits.typ, 2 * contrast->limits.min)))
        pb_text_add_once(run->warnings,
                         "The contrast is far from the usual, and this bench cannot check the "
                         "meter's zero or the room's light. Set dark_check under [conditions].");
}

/* A panel that may still be powered is the first thing to say, but it does not take a proved result
 * away. */
static bool power_off(PbBench *bench, GError **fault) {
    g_autoptr(GError) power_fault = NULL;
    if (pb_power_off(bench, &power_fault))
        return true;
    g_prefix_error(&power_fault, "%s%s", *fault ? (*fault)->message : "", *fault ? " " : "");
    g_clear_error(fault);
    return pb_pass_on(fault, &power_fault);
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
    for (unsigned i = 0; PB_LIE_NAMES[i]; i++)
        if (station->simulation.lies.lies & 1U << i)
            g_ptr_array_add(run->facts.proofs.simulated_lies, (char *)PB_LIE_NAMES[i]);
    for (unsigned i = 0; PB_DEFECT_NAMES[i]; i++)
        if (defects & (1U << i))
            g_ptr_array_add(run->facts.simulated_defects, (char *)PB_DEFECT_NAMES[i]);
}

void pb_measure_unit(PbBench *bench, const PbJob *job, const GArray *schedule, double lit_s,
                     PbEvidence *evidence, GError **fault) {
    PbRun *const run = bench->run;
    Measurement unit = {bench, job, evidence,
                        pb_pass_begin(bench, false, pb_job_waives(job, PB_WAIVE_PROOFS))};
    load_simulated_unit(bench->station, job->model, run);
    note_assumed_fixtures(bench->station, run);
    if (unit.pass.is_waived)
        pb_run_add_waived(run, "the bench was not proved. Allowed by %s: %s", job->operator_name,
                          job->reason);
    if (!*fault) {
        bool is_proved = pb_power_off(bench, fault) &&
                         pb_bench_check_dark_room(bench, job, fault) && pb_power_on(bench, fault) &&
                         pb_bench_warm_up(bench, job, lit_s, fault) &&
                         take_proved(&unit, schedule, fault);
        if (power_off(bench, fault) && is_proved)
            is_proved = prove_unpowered(&unit, fault);
        if (is_proved)
            note_unproved_zero(&unit);
        else
            pb_run_disown_readings(run, (*fault)->message);
    }
    pb_bench_end(bench, *fault != NULL);
}
