#include "station/engine/engine.h"

#include "station/bench/proof/proof.h"
#include "station/engine/measure.h"
#include "station/line/admission.h"
#include "station/line/calibration.h"
#include "station/line/conditions.h"
#include "station/line/golden.h"
#include "station/line/hooks.h"
#include "station/line/rack.h"
#include "station/line/retest.h"
#include "station/line/same_panel.h"
#include "station/line/serial.h"

enum { USUAL_SAME_PANELS = 3 };

/* A unit on its way through the engine. */
typedef struct {
    PbRun *run;
    PbJob job;        /* the engine's, with this unit's plan */
    GArray *schedule; /* of that plan */
    PbRun *baseline;  /* of a golden unit that is being checked; else NULL */
    double lit_s;     /* in the rack */
    GError *fault;    /* of the bench */
} Unit;

static void unit_clear(Unit *unit) {
    g_clear_pointer(&unit->run, pb_run_free);
    g_clear_pointer(&unit->baseline, pb_run_free);
    g_clear_pointer(&unit->schedule, g_array_unref);
    g_clear_error(&unit->fault);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Unit, unit_clear)

PbEngine *pb_engine_new(PbStation *station, PbStore *store, const PbJob *job, GArray *schedule) {
    PbEngine *const engine = g_new(PbEngine, 1);
    schedule = schedule ? schedule : pb_schedule_plan(station, job->model, &job->plan);
    *engine =
        (PbEngine){*job, store, schedule, .bench = pb_bench_make(station, job->model, schedule)};
    engine->job.figures = &station->figures;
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

/* A passing unit's waveforms have given their figures, and are kept small. */
static void reduce_waveforms(PbRun *run) {
    for (guint i = 0; i < run->readings->len; i++) {
        PbReading *const reading = run->readings->pdata[i];
        g_autoptr(PbWaveform) whole = reading->waveform;
        if (!whole)
            continue;
        const bool has_edges = reading->what.pattern.kind == PB_PATTERN_ALTERNATE;
        reading->waveform = pb_waveform_reduce(whole, reading->what.is_witness ? 500
                                                      : has_edges              ? 10000
                                                                               : 2000);
        reading->is_reduced = true;
    }
}

static bool narrow_to_failures(PbEngine *engine, Unit *unit, GError **error) {
    PbRun *const run = unit->run;
    PbPlan *const plan = &unit->job.plan;
    g_auto(PbHistory) history = {0};
    if (!pb_history_of_run(engine->store, run, &history, error))
        return false;
    const PbProcedures unpassed = pb_outcome_open_procedures(&history.outcome);
    const PbProcedures open = unpassed & plan->procedures;
    if (open == 0 && unpassed != 0 && !(plan->procedures & ~history.outcome.tested)) {
        g_autofree char *outside = pb_procedures_text(unpassed);
        return pb_fail(error, PB_ERROR_REFUSED,
                       "it has yet to pass %s, which the plan %s leaves out. Choose a plan that "
                       "has it.",
                       outside, plan->name);
    }
    if (open == 0 || open == plan->procedures)
        return true;
    g_autofree char *names = pb_procedures_text(open);
    if (!pb_plan_choose(unit->job.model, NULL, names, plan, error))
        return false;
    run->plan = pb_run_keep(run, plan->name);
    run->procedures = plan->procedures;
    run->partial = plan->partial;
    g_array_unref(unit->schedule);
    unit->schedule = pb_schedule_plan(engine->bench.station, unit->job.model, plan);
    return true;
}

static bool pass_production_rules(PbEngine *engine, Unit *unit, GError **error) {
    const PbRules *const rules = &engine->bench.station->rules;
    PbRun *const run = unit->run;
    return (!engine->job.only_failed || narrow_to_failures(engine, unit, error)) &&
           pb_admit_retest(rules->max_attempts, &engine->job, engine->store, run, error) &&
           pb_hook_ask(&rules->hooks, engine->store, run, error);
}

static bool pass_rules(PbEngine *engine, Unit *unit, GError **error) {
    const PbRules *const rules = &engine->bench.station->rules;
    PbRun *const run = unit->run;
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++)
        if (engine->bench.in_use[role] &&
            !pb_admit_instrument(rules, &engine->job, role, run, error))
            return false;
    if (!pb_admit_model(&engine->job, engine->store, run, error) ||
        (run->purpose == PB_FOR_PRODUCTION && !pass_production_rules(engine, unit, error)))
        return false;
    pb_conditions_record(rules, &engine->job, run);
    return rules->warmup != PB_WARMUP_RACK ||
           pb_rack_admit(rules, &engine->job, engine->store, run->serial, &unit->lit_s, error);
}

/* Up to the point where the run can be opened in the store. */
static bool admit(PbEngine *engine, const char *scan, Unit *unit, GError **error) {
    PbStation *const station = engine->bench.station;
    g_autofree char *scanned = pb_serial_from_scan(scan, engine->job.model, &station->rules, error);
    g_autofree char *serial =
        scanned ? pb_history_known_serial(engine->store, scanned, error) : NULL;
    if (!serial)
        return false;
    unit->job = engine->job;
    unit->schedule = g_array_ref(engine->schedule);
    PbRun *const run = unit->run = pb_run_start(&engine->job, serial);
    run->station = pb_run_keep(run, station->name);
    pb_bench_begin(&engine->bench, run);
    pb_bench_report(&engine->bench, (PbProgress){.total = engine->schedule->len,
                                                 .activity = "opening the instruments"});
    pb_engine_open(engine, &unit->fault);
    run->simulated = pb_engine_is_simulated(engine);
    if (pb_golden_admit(station, &engine->job, engine->store, run, &unit->baseline, error) &&
        pass_rules(engine, unit, error))
        return true;
    g_prefix_error(error, "%s was not tested: ", serial);
    return false;
}

static void conclude(Unit *unit, PbEvidence *evidence) {
    PbRun *const run = unit->run;
    run->error = unit->fault ? pb_run_keep(run, unit->fault->message) : NULL;
    run->facts.error_code = unit->fault ? pb_error_code_name(unit->fault) : NULL;
    run->facts.interrupted = pb_error_is(unit->fault, PB_ERROR_ABORTED);
    pb_run_conclude(run, &unit->job.plan, evidence);
}

/* Simulated panels are often made alike on purpose. */
static bool is_another_panel(PbEngine *engine, Unit *unit) {
    const int setting = engine->bench.station->rules.stop_after_same_panel;
    const int limit = setting >= 0 ? setting : unit->run->simulated ? 0 : USUAL_SAME_PANELS;
    return limit == 0 || unit->fault || !pb_run_is_result(unit->run) ||
           pb_check_panel_changed(limit, engine->store, unit->run, &unit->fault);
}

static void judge(PbEngine *engine, Unit *unit, PbEvidence *evidence) {
    const PbStation *const station = engine->bench.station;
    PbRun *const run = unit->run;
    conclude(unit, evidence);
    if (!is_another_panel(engine, unit)) {
        pb_run_disown_readings(run, unit->fault->message);
        conclude(unit, evidence);
    }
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
    if (!pb_calibration_admit(engine->bench.station, &engine->job, engine->store, run, error) ||
        !pb_store_begin(engine->store, run, engine->job.model, error)) {
        g_prefix_error(error, "%s was not tested: ", run->serial);
        return NULL;
    }
    g_auto(PbEvidence) evidence = pb_run_evidence(run, engine->job.model);
    pb_measure_unit(&engine->bench, &unit.job, unit.schedule, unit.lit_s, &evidence, &unit.fault);
    judge(engine, &unit, &evidence);
    if (pb_store_commit(engine->store, run, engine->bench.station->rules.hooks.after != NULL,
                        error))
        return g_steal_pointer(&unit.run);
    g_prefix_error(error, "%s has no result and must be tested again: ", run->serial);
    return NULL;
}

PbRun *pb_engine_read(PbEngine *engine, const char *scan, GError **error) {
    g_auto(Unit) unit = {0};
    if (!admit(engine, scan, &unit, error))
        return NULL;
    pb_measure_unit(&engine->bench, &unit.job, unit.schedule, unit.lit_s, NULL, &unit.fault);
    if (!unit.fault)
        return g_steal_pointer(&unit.run);
    g_set_error_literal(error, PB_ERROR, PB_ERROR_INSTRUMENT, unit.fault->message);
    return NULL;
}

bool pb_engine_deliver(PbEngine *engine, GError **error) {
    const PbStation *const station = engine->bench.station;
    g_autoptr(GError) fault = NULL;
    if (g_get_monotonic_time() < engine->next_delivery_us ||
        pb_hook_deliver(&station->rules.hooks, station->name, engine->store, &fault))
        return true;
    if (pb_error_is(fault, PB_ERROR_TIMEOUT))
        engine->next_delivery_us = g_get_monotonic_time() + G_TIME_SPAN_MINUTE;
    return pb_pass_on(error, &fault);
}
