#include "station/web/tally.h"

#include "common/json.h"
#include "reports/records/serial_key.h"
#include "reports/units/history.h"

enum { LATEST_UNITS = 8 };

struct PbTally {
    PbStore *store;
    GHashTable *units; /* of PbYield, each unit's share, by pb_serial_key() */
    PbYield yield;
    json_t *latest;
    double cycle_s; /* a running mean of the bench's own time; 0 before the first result */
};

void pb_tally_free(PbTally *tally) {
    g_hash_table_unref(tally->units);
    json_decref(tally->latest);
    g_free(tally);
}

static void count_unit(PbTally *tally, const char *serial, const PbOutcome *outcome) {
    g_autofree char *key = pb_serial_key(serial);
    PbYield *share = g_hash_table_lookup(tally->units, key);
    if (!share)
        g_hash_table_insert(tally->units, g_steal_pointer(&key), share = g_new0(PbYield, 1));
    tally->yield.units -= share->units;
    tally->yield.first_passes -= share->first_passes;
    tally->yield.final_passes -= share->final_passes;
    *share = (PbYield){0};
    pb_yield_add(share, outcome);
    pb_yield_add(&tally->yield, outcome);
}

static void list_run(PbTally *tally, const PbRun *run) {
    const double seconds = run->facts.total_s;
    if (pb_run_is_result(run) && seconds > 0)
        tally->cycle_s = tally->cycle_s == 0 ? seconds : 0.7 * tally->cycle_s + 0.3 * seconds;
    json_array_insert_new(
        tally->latest, 0,
        json_pack("{ss ss ss ss ss? sb}", "serial", run->serial, "verdict",
                  PB_VERDICT_NAMES[pb_run_reported_verdict(run)], "purpose",
                  PB_PURPOSE_NAMES[run->purpose], "run_verdict", PB_VERDICT_NAMES[run->verdict],
                  "standing", PB_STANDING_NAMES[run->standing], "aborted", run->facts.interrupted));
    json_array_remove(tally->latest, LATEST_UNITS);
}

/* If the store cannot be read, the next scan is refused and says so. */
void pb_tally_add(PbTally *tally, const PbRun *run) {
    g_auto(PbHistory) history = {0};
    if (pb_run_is_result(run) && pb_history_of_run(tally->store, run, &history, NULL))
        count_unit(tally, run->serial, &history.outcome);
    list_run(tally, run);
}

static bool count_stored(const PbHistory *history, void *tally, GError **error) {
    (void)error;
    count_unit(tally, pb_history_latest(history)->serial, &history->outcome);
    return true;
}

static bool read_lot(PbTally *tally, PbFilter filter, GError **error) {
    filter.latest = LATEST_UNITS;
    g_autoptr(GPtrArray) latest = pb_store_runs(tally->store, &filter, PB_WITH_ITEMS, error);
    for (guint i = latest ? latest->len : 0; i-- > 0;)
        list_run(tally, latest->pdata[i]);
    filter.only_results = filter.is_brief = true;
    return latest &&
           pb_histories_each(tally->store, &filter, PB_WITH_ITEMS, count_stored, tally, error);
}

PbTally *pb_tally_new(PbEngine *engine, GError **error) {
    const PbJob *const job = &engine->job;
    const PbFilter filter = {.lot = job->lot,
                             .model = job->model->name,
                             .revision = job->model->revision,
                             .origin =
                                 pb_engine_is_simulated(engine) ? PB_ONLY_SIMULATED : PB_ONLY_REAL};
    g_autoptr(PbTally) tally = g_new(PbTally, 1);
    *tally =
        (PbTally){engine->store, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
                  .latest = json_array()};
    return !job->lot || read_lot(tally, filter, error) ? g_steal_pointer(&tally) : NULL;
}

json_t *pb_tally_to_json(const PbTally *tally) {
    json_t *const json = pb_yield_to_json(&tally->yield);
    json_object_update_new(json,
                           json_pack("{so sO}", "cycle_s",
                                     tally->cycle_s > 0 ? json_real(tally->cycle_s) : json_null(),
                                     "latest", tally->latest));
    return json;
}
