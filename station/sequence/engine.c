#include "station/sequence/engine.h"

#include "common/number.h"
#include "common/text.h"
#include "station/procedures/evaluation.h"
#include "station/sequence/power.h"
#include "station/sequence/recovery.h"

PbEngine *pb_engine_new(PbStation *station, PbStore *store, const PbJob *job) {
    PbEngine *const engine = g_new(PbEngine, 1);
    GArray *const schedule = pb_schedule_plan(station, job->model, &job->plan);
    *engine = (PbEngine){*job, store, schedule, pb_bench_make(station, job->model, schedule)};
    return engine;
}

void pb_engine_free(PbEngine *engine) {
    g_array_unref(engine->schedule);
    g_free(engine);
}

static void report(const PbBench *bench, size_t done, size_t total, const char *activity) {
    PbFront *const front = bench->station->surroundings.front;
    front->progress(front, &(PbProgress){bench->run->serial, done, total, activity});
}

static bool wait_for_warmth(PbEngine *engine, GError **error) {
    PbBench *const bench = &engine->bench;
    PbClock *const clock = &bench->station->surroundings.clock;
    const PbPattern white = pb_model_gray(bench->model, 255);
    if (!pb_bench_show(bench, &white, error))
        return false;
    const int64_t warm_us = pb_clock_deadline_us(clock, 60 * bench->model->warmup_min);
    for (int64_t now_us = 0; (now_us = pb_clock_now_us(clock)) < warm_us;) {
        const int64_t left_s = (warm_us - now_us + G_USEC_PER_SEC - 1) / G_USEC_PER_SEC;
        g_autofree char *activity =
            g_strdup_printf("warming up, %d:%02d left", (int)(left_s / 60), (int)(left_s % 60));
        report(bench, 0, engine->schedule->len, activity);
        if (!pb_clock_wait_until(
                clock, clock->is_virtual ? warm_us : MIN(warm_us, now_us + G_USEC_PER_SEC), error))
            return false;
    }
    return true;
}

static bool warm_up(PbEngine *engine, GError **error) {
    static const char *const NAMES[] = {"not stated", "upstream", "timed"};
    PbBench *const bench = &engine->bench;
    const PbWarmup warmup = bench->station->warmup;
    json_object_set_new(pb_run_detail_object(bench->run, "conditions"), "warmup",
                        json_string(NAMES[warmup]));
    if (warmup == PB_WARMUP_UNSTATED && bench->model->warmup_min > 0)
        pb_text_add_once(bench->run->warnings,
                         "The model asks for %s min of warm-up, and the station file does not say "
                         "how that is met. Set warmup = upstream or timed.",
                         pb_short(bench->model->warmup_min).text);
    const bool is_warm = warmup != PB_WARMUP_TIMED || wait_for_warmth(engine, error);
    pb_bench_lap(bench, PB_TIME_WARM_UP);
    return is_warm;
}

static bool take_all(PbBench *bench, const GArray *schedule, GError **error) {
    for (guint i = 0; i < schedule->len; i++) {
        const PbTask *const task = &g_array_index(schedule, PbTask, i);
        g_autofree char *activity = pb_acquisition_describe(&task->what);
        if (!task->skipped)
            report(bench, i, schedule->len, activity);
        if (!pb_bench_take(bench, task, error))
            return false;
    }
    return true;
}

static bool follow_up(PbEngine *engine, PbEvidence *evidence, GError **error) {
    g_auto(PbNeeds) needs = pb_needs_of(engine->bench.station, engine->job.model);
    pb_plan_follow_up(&engine->job.plan, evidence, &needs);
    g_autoptr(GArray) schedule = pb_schedule_needs(engine->bench.station, &needs);
    return take_all(&engine->bench, schedule, error);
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
                                                run->attempt, station->surroundings.scene);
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

static void measure(PbEngine *engine, PbRun *run, GError **fault) {
    PbBench *const bench = &engine->bench;
    g_auto(PbEvidence) evidence = pb_run_evidence(run, engine->job.model);
    load_simulated_unit(bench->station, engine->job.model, run);
    note_assumed_fixtures(bench->station, run);
    g_autoptr(GError) power_fault = NULL;
    if (!*fault) {
        const bool succeeded G_GNUC_UNUSED = pb_power_on(bench, fault) && warm_up(engine, fault) &&
                                             take_all(bench, engine->schedule, fault) &&
                                             follow_up(engine, &evidence, fault);
        if (!pb_power_off(bench, &power_fault))
            g_prefix_error(&power_fault, "%s%s", *fault ? (*fault)->message : "",
                           *fault ? " " : "");
    }
    const GError *const worst = power_fault ? power_fault : *fault;
    run->error = worst ? pb_run_keep(run, worst->message) : NULL;
    pb_bench_end(bench, worst != NULL);
    pb_run_conclude(run, &engine->job.plan, &evidence);
}

PbRun *pb_engine_test(PbEngine *engine, const char *serial, GError **error) {
    if (!pb_text_check_label("serial", serial, error))
        return NULL;
    PbStation *const station = engine->bench.station;
    g_autoptr(PbRun) run = pb_run_start(&engine->job, serial);
    run->station = pb_run_keep(run, station->name);
    pb_bench_begin(&engine->bench, run);
    report(&engine->bench, 0, engine->schedule->len, "opening the instruments");
    /* Only once they are open is it known whether any of them is an emulator. */
    g_autoptr(GError) fault = NULL;
    const bool opened G_GNUC_UNUSED = pb_bench_open(&engine->bench, &fault);
    run->simulated = pb_station_is_simulated(station);
    if (!pb_store_begin(engine->store, run, engine->job.model, error)) {
        g_prefix_error(error, "%s was not tested: ", serial);
        return NULL;
    }
    measure(engine, run, &fault);
    if (run->verdict == PB_PASS && !station->keeps_whole_waveforms)
        reduce_waveforms(run);
    if (!pb_store_commit(engine->store, run, error)) {
        g_prefix_error(error, "%s has no result and must be tested again: ", serial);
        return NULL;
    }
    return g_steal_pointer(&run);
}
