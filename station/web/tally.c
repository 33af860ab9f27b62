#include "station/web/tally.h"

#include "common/json.h"
#include "reports/records/outcome.h"

enum { LATEST_UNITS = 8 };

struct PbTally {
    GHashTable *outcomes; /* of PbOutcome, by serial */
    PbYield yield;
    json_t *latest;
    double cycle_s; /* a running mean of the bench's own time; 0 before the first result */
};

void pb_tally_free(PbTally *tally) {
    g_hash_table_unref(tally->outcomes);
    json_decref(tally->latest);
    g_free(tally);
}

static void count_result(PbTally *tally, const PbRun *run) {
    PbOutcome *outcome = g_hash_table_lookup(tally->outcomes, run->serial);
    if (!outcome)
        g_hash_table_insert(tally->outcomes, g_strdup(run->serial), outcome = g_new0(PbOutcome, 1));
    PbYield before = {0};
    pb_yield_add(&before, outcome);
    tally->yield.units -= before.units;
    tally->yield.first_passes -= before.first_passes;
    tally->yield.final_passes -= before.final_passes;
    pb_outcome_add(outcome, run);
    pb_yield_add(&tally->yield, outcome);
    const double seconds = run->facts.total_s;
    if (seconds > 0)
        tally->cycle_s = tally->cycle_s == 0 ? seconds : 0.7 * tally->cycle_s + 0.3 * seconds;
}

void pb_tally_add(PbTally *tally, const PbRun *run) {
    if (pb_run_is_result(run))
        count_result(tally, run);
    json_array_insert_new(tally->latest, 0,
                          json_pack("{ss ss ss}", "serial", run->serial, "verdict",
                                    PB_VERDICT_NAMES[run->verdict], "purpose",
                                    PB_PURPOSE_NAMES[run->purpose]));
    json_array_remove(tally->latest, LATEST_UNITS);
}

static bool add_stored(PbRun **run, void *tally, GError **error) {
    (void)error;
    pb_tally_add(tally, *run);
    return true;
}

PbTally *pb_tally_new(PbEngine *engine, GError **error) {
    const PbJob *const job = &engine->job;
    const PbFilter filter = {.lot = job->lot,
                             .model = job->model->name,
                             .revision = job->model->revision,
                             .origin =
                                 pb_engine_is_simulated(engine) ? PB_ONLY_SIMULATED : PB_ONLY_REAL};
    g_autoptr(PbTally) tally = g_new(PbTally, 1);
    *tally = (PbTally){g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
                       .latest = json_array()};
    return !job->lot ||
                   pb_store_each(engine->store, &filter, PB_WITH_ITEMS, add_stored, tally, error)
               ? g_steal_pointer(&tally)
               : NULL;
}

json_t *pb_tally_to_json(const PbTally *tally) {
    json_t *const json = pb_yield_to_json(&tally->yield);
    json_object_update_new(json,
                           json_pack("{so sO}", "cycle_s",
                                     tally->cycle_s > 0 ? json_real(tally->cycle_s) : json_null(),
                                     "latest", tally->latest));
    return json;
}
