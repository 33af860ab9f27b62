#include "station/engine/engine.h"

#include "common/text/text.h"
#include "station/bench/power.h"
#include "station/bench/recovery.h"
#include "station/line/admission.h"
#include "station/line/calibration.h"
#include "station/line/conditions.h"
#include "station/line/golden.h"
#include "station/line/hooks.h"
#include "station/line/serial.h"
#include "station/procedures/evaluation.h"

#include <math.h>

/* A unit on its way through the engine. */
typedef struct {
    PbRun *run;
    PbRun *baseline; /* of a golden unit that is being checked; else NULL */
    double lit_s;    /* in the rack */
    GError *fault;   /* of the bench */
} Unit;

static void unit_clear(Unit *unit) {
    g_clear_pointer(&unit->run, pb_run_free);
    g_clear_pointer(&unit->baseline, pb_run_free);
    g_clear_error(&unit->fault);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Unit, unit_clear)

PbEngine *pb_engine_new(PbStation *station, PbStore *store, const PbJob *job, GArray *schedule) {
    PbEngine *const engine = g_new(PbEngine, 1);
    schedule = schedule ? schedule : pb_schedule_plan(station, job->model, &job->plan);
    *engine = (PbEngine){*job, store, schedule, pb_bench_make(station, job->model, schedule),
                         .dark_cd_m2 = NAN};
    return engine;
}

void pb_engine_free(PbEngine *engine) {
    g_array_unref(engine->schedule);
    g_free(engine);
}

bool pb_engine_open(PbEngine *engine, GError **error) {
    engine->has_tried_opening = true;
    return pb_bench_open(&engine->bench, error);
}

bool pb_engine_is_simulated(PbEngine *engine) {
    if (!engine->has_tried_opening)
        pb_engine_open(engine, NULL);
    return pb_station_is_simulated(engine->bench.station);
}

/* Looked at only as the probe leaves a place: by then black has shown that the patterns change. */
static bool may_stop(PbEngine *engine, PbEvidence *evidence, const PbTask *task) {
    PbRun *const run = engine->bench.run;
    if (!evidence || !engine->bench.station->rules.stops_at_first_failure ||
        run->purpose != PB_FOR_PRODUCTION ||
        pb_place_equal(&task[-1].what.place, &task->what.place))
        return false;
    pb_plan_evaluate(&engine->job.plan, evidence, run->items);
    if (pb_unit_verdict(run->items, false, engine->job.model->marginal_passes) != PB_FAIL)
        return false;
    json_object_set_new(run->details, "stopped_early", json_true());
    return true;
}

static bool take_all(PbEngine *engine, const GArray *schedule, PbEvidence *evidence,
                     GError **error) {
    for (guint i = 0; i < schedule->len; i++) {
        const PbTask *const task = &g_array_index(schedule, PbTask, i);
        if (i > 0 && may_stop(engine, evidence, task))
            break;
        g_autofree char *activity = pb_acquisition_describe(&task->what);
        if (!task->skipped)
            pb_bench_report(&engine->bench, (PbProgress){.done = i,
                                                         .total = schedule->len,
                                                         .activity = activity,
                                                         .next = &task->what,
                                                         .role = PB_ROLE_NAMES[task->role]});
        if (!pb_bench_take(&engine->bench, task, error))
            return false;
    }
    return true;
}

static bool follow_up(PbEngine *engine, PbEvidence *evidence, GError **error) {
    g_auto(PbNeeds) needs = pb_needs_of(engine->bench.station, engine->job.model);
    pb_plan_follow_up(&engine->job.plan, evidence, &needs);
    g_autoptr(GArray) schedule = pb_schedule_needs(engine->bench.station, &needs);
    return take_all(engine, schedule, NULL, error);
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
            json_array_append_new(pb_run_detail_array(run, "simulated_defects"),
                                  json_string(PB_DEFECT_NAMES[i]));
}

/* A passing unit's waveforms have given their figures, and are kept small. */
static void reduce_waveforms(PbRun *run) {
    for (guint i = 0; i < run->readings->len; i++) {
        PbReading *const reading = run->readings->pdata[i];
        g_autoptr(PbWaveform) whole = reading->waveform;
        if (!whole)
            continue;
        const bool has_edges = reading->what.pattern.kind == PB_PATTERN_ALTERNATE;
        reading->waveform = pb_waveform_reduce(whole, has_edges ? 10000 : 2000);
        reading->is_reduced = true;
    }
}

/* Leaves the first fault in the unit, and the panel off. `evidence` may be NULL. */
static void measure(PbEngine *engine, Unit *unit, PbEvidence *evidence) {
    PbBench *const bench = &engine->bench;
    GError **const fault = &unit->fault;
    load_simulated_unit(bench->station, engine->job.model, unit->run);
    note_assumed_fixtures(bench->station, unit->run);
    if (!*fault) {
        const bool succeeded G_GNUC_UNUSED =
            pb_power_off(bench, fault) && pb_conditions_check_dark(engine, fault) &&
            pb_power_on(bench, fault) && pb_conditions_warm_up(engine, unit->lit_s, fault) &&
            take_all(engine, engine->schedule, evidence, fault) &&
            (!evidence || follow_up(engine, evidence, fault));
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

static bool find_baseline(PbEngine *engine, Unit *unit, GError **error) {
    g_autoptr(GArray) entries =
        pb_store_golden(engine->store, unit->run->station, unit->run->model, error);
    for (guint i = 0; entries && unit->run->purpose == PB_FOR_PRODUCTION && i < entries->len; i++) {
        const PbGoldenEntry *const entry = &g_array_index(entries, PbGoldenEntry, i);
        if (!g_str_equal(entry->serial, unit->run->serial))
            continue;
        unit->run->purpose = PB_FOR_GOLDEN_CHECK;
        return (unit->baseline =
                    pb_store_run(engine->store, entry->baseline_id, PB_WITH_ITEMS, error)) != NULL;
    }
    return entries != NULL;
}

/* Up to the point where the run can be opened in the store. */
static bool admit(PbEngine *engine, const char *scan, Unit *unit, GError **error) {
    PbStation *const station = engine->bench.station;
    g_autofree char *serial = pb_serial_from_scan(scan, engine->job.model, &station->rules, error);
    if (!serial)
        return false;
    PbRun *const run = unit->run = pb_run_start(&engine->job, serial);
    run->station = pb_run_keep(run, station->name);
    pb_bench_begin(&engine->bench, run);
    pb_bench_report(&engine->bench, (PbProgress){.total = engine->schedule->len,
                                                 .activity = "opening the instruments"});
    pb_engine_open(engine, &unit->fault);
    run->simulated = pb_engine_is_simulated(engine);
    if (find_baseline(engine, unit, error) && pb_admit_bench(engine, run, error) &&
        pb_admit_unit(engine, run, error) && pb_conditions_admit(engine, run, &unit->lit_s, error))
        return true;
    g_prefix_error(error, "%s was not tested: ", serial);
    return false;
}

static void judge(PbEngine *engine, Unit *unit, PbEvidence *evidence) {
    const PbStation *const station = engine->bench.station;
    PbRun *const run = unit->run;
    run->error = unit->fault ? pb_run_keep(run, unit->fault->message) : NULL;
    if (unit->fault)
        json_object_set_new(run->details, "error_code",
                            json_string(pb_error_code_name(unit->fault)));
    if (pb_error_is(unit->fault, PB_ERROR_ABORTED))
        json_object_set_new(run->details, "interrupted", json_true());
    pb_run_conclude(run, &engine->job.plan, evidence);
    /* Half a check of a known bad unit must not stand as its FAIL. */
    if (run->purpose != PB_FOR_PRODUCTION && run->error)
        run->verdict = PB_ERROR_VERDICT;
    else if (unit->baseline)
        pb_golden_compare(&station->rules, unit->baseline, run);
    if (run->verdict == PB_PASS && !station->keeps_whole_waveforms)
        reduce_waveforms(run);
}

PbRun *pb_engine_test(PbEngine *engine, const char *scan, GError **error) {
    g_auto(Unit) unit = {0};
    if (!admit(engine, scan, &unit, error))
        return NULL;
    PbRun *const run = unit.run;
    if (!pb_calibration_apply(engine, run, error) ||
        !pb_store_begin(engine->store, run, engine->job.model, error)) {
        g_prefix_error(error, "%s was not tested: ", run->serial);
        return NULL;
    }
    g_auto(PbEvidence) evidence = pb_run_evidence(run, engine->job.model);
    measure(engine, &unit, &evidence);
    judge(engine, &unit, &evidence);
    if (pb_store_commit(engine->store, run, engine->bench.station->rules.after_hook != NULL, error))
        return g_steal_pointer(&unit.run);
    g_prefix_error(error, "%s has no result and must be tested again: ", run->serial);
    return NULL;
}

PbRun *pb_engine_read(PbEngine *engine, const char *scan, GError **error) {
    g_auto(Unit) unit = {0};
    if (!admit(engine, scan, &unit, error))
        return NULL;
    engine->bench.is_corrected = false;
    measure(engine, &unit, NULL);
    if (!unit.fault)
        return g_steal_pointer(&unit.run);
    g_set_error_literal(error, PB_ERROR, PB_ERROR_INSTRUMENT, unit.fault->message);
    return NULL;
}

bool pb_engine_deliver(PbEngine *engine, GError **error) {
    g_autoptr(GError) fault = NULL;
    if (g_get_monotonic_time() < engine->next_delivery_us ||
        pb_hook_deliver(engine->bench.station, engine->store, &fault))
        return true;
    if (pb_error_is(fault, PB_ERROR_TIMEOUT))
        engine->next_delivery_us = g_get_monotonic_time() + G_TIME_SPAN_MINUTE;
    return pb_pass_on(error, &fault);
}
