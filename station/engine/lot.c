#include "station/engine/lot.h"

#include "reports/records/serial_key.h"
#include "reports/units/history.h"
#include "station/line/golden.h"

#include <math.h>

enum { USUAL_ERRORS = 3, USUAL_LIKE_FAILURES = 5 };

static GHashTable *new_counter(void) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

static int count_of(GHashTable *counter, const char *key) {
    return GPOINTER_TO_INT(g_hash_table_lookup(counter, key));
}

PbLot pb_lot_make(PbEngine *engine) {
    return (PbLot){engine, new_counter(), .streaks = new_counter(),
                   .lap_us = g_get_monotonic_time()};
}

void pb_lot_clear(PbLot *lot) {
    g_clear_pointer(&lot->sightings, g_hash_table_unref);
    g_clear_pointer(&lot->streaks, g_hash_table_unref);
}

static void sight(PbLot *lot, const char *serial) {
    char *const key = pb_serial_key(serial);
    g_hash_table_insert(lot->sightings, key, GINT_TO_POINTER(count_of(lot->sightings, key) + 1));
}

/* The results that this job itself could have left. */
static int count_own_results(const PbJob *job, const PbHistory *history) {
    int count = 0;
    for (guint i = 0; i < history->runs->len; i++) {
        const PbRun *const run = history->runs->pdata[i];
        const bool covers_plan =
            run->facts.rejection.code || !(job->plan.procedures & ~run->procedures);
        count += pb_run_is_result(run) && covers_plan && g_strcmp0(run->lot, job->lot) == 0 &&
                 g_str_equal(run->revision, job->model->revision);
    }
    return count;
}

bool pb_lot_is_done(PbLot *lot, const char *serial, bool *is_done, PbVerdict *verdict,
                    GError **error) {
    PbEngine *const engine = lot->engine;
    const PbJob *const job = &engine->job;
    *is_done = false;
    g_autoptr(PbRun) baseline = NULL;
    if (!pb_golden_find(engine->store, engine->bench.station, job->model->name, serial, &baseline,
                        error))
        return false;
    if (job->purpose != PB_FOR_PRODUCTION || baseline)
        return true;
    g_auto(PbHistory) history = {0};
    if (!pb_history_read(engine->store, serial, job->model->name, pb_engine_is_simulated(engine),
                         &history, error))
        return false;
    g_autofree char *key = pb_serial_key(serial);
    const int results = count_own_results(job, &history);
    *verdict = pb_outcome_verdict(&history.outcome);
    *is_done = *verdict == PB_PASS ? results > 0
                                   : !job->retests && results > count_of(lot->sightings, key);
    if (*is_done && *verdict != PB_PASS)
        sight(lot, serial);
    lot->skipped += *is_done;
    return true;
}

/* A simulated lot is often made to go wrong on purpose. */
static bool has_reached(int count, int setting, int usual, const PbRun *run) {
    const int limit = setting >= 0 ? setting : run->simulated ? 0 : usual;
    return limit > 0 && count >= limit;
}

static bool count_failures(PbLot *lot, const PbRun *run, GError **error) {
    const int setting = lot->engine->bench.station->rules.stop_after_like_failures;
    g_autoptr(GHashTable) before = g_steal_pointer(&lot->streaks);
    lot->streaks = new_counter();
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        if (!pb_item_fails_run(item, run))
            continue;
        /* A retest of one bad panel says nothing more of the bench. */
        const int streak = count_of(before, item->name) + (run->attempt == 1);
        g_hash_table_insert(lot->streaks, g_strdup(item->name), GINT_TO_POINTER(streak));
        if (has_reached(streak, setting, USUAL_LIKE_FAILURES, run))
            return pb_fail(error, PB_ERROR_BLOCKED,
                           "the lot is stopped: %d units in a row failed on %s. Check the bench "
                           "with a known good panel; the same command resumes.",
                           streak, item->name);
    }
    return true;
}

bool pb_lot_count(PbLot *lot, const PbRun *run, GError **error) {
    const int64_t now_us = g_get_monotonic_time();
    const double seconds = (double)(now_us - lot->lap_us) / G_USEC_PER_SEC;
    lot->cycle_s = lot->cycle_s == 0 ? seconds : 0.7 * lot->cycle_s + 0.3 * seconds;
    lot->lap_us = now_us;
    lot->counts[run->verdict == PB_ERROR_VERDICT ? run->verdict : pb_run_reported_verdict(run)] +=
        run->purpose == lot->engine->job.purpose;
    lot->errors_in_a_row = run->verdict == PB_ERROR_VERDICT ? lot->errors_in_a_row + 1 : 0;
    if (g_strcmp0(run->facts.error_code, "blocked") == 0)
        return pb_fail(error, PB_ERROR_BLOCKED, "%s", run->error);
    if (has_reached(lot->errors_in_a_row, lot->engine->bench.station->rules.stop_after_errors,
                    USUAL_ERRORS, run))
        return pb_fail(error, PB_ERROR_BLOCKED,
                       "the lot is stopped: %d bench errors in a row. Mend the bench; the same "
                       "command resumes.",
                       lot->errors_in_a_row);
    if (!pb_run_is_result(run))
        return true;
    if (run->standing != PB_STANDS_PASSED)
        sight(lot, run->serial);
    return count_failures(lot, run, error);
}

double pb_lot_yield(const PbLot *lot) {
    const size_t results = lot->counts[PB_PASS] + lot->counts[PB_FAIL] + lot->counts[PB_INCOMPLETE];
    return results > 0 ? (double)lot->counts[PB_PASS] / (double)results : NAN;
}
