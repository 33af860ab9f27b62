/* Runs out of the store. */
#include "reports/store/read.h"

#include "limits/model_file.h"
#include "reports/store/file_watch.h"
#include "reports/store/query.h"
#include "reports/store/run_rows.h"

#include <string.h>

typedef struct {
    PbStore *store;
    PbDepth depth;
    PbRunVisitor visit;
    void *data;
} Walk;

static void walk_rows(const Walk *walk, const char *sql, const PbCondition *condition) {
    PbStore *const store = walk->store;
    g_auto(PbRows) rows = pb_condition_query(store, sql, condition);
    store->walks++;
    for (PbRunBatch batch = {.count = PB_BATCH_RUNS}; batch.count == PB_BATCH_RUNS;) {
        batch = pb_run_batch_read(&rows, walk->depth);
        for (size_t i = 0; i < batch.count; i++) {
            g_autoptr(PbRun) run = batch.runs[i];
            GError *fault = NULL;
            if (walk->depth >= PB_WITH_TRACES)
                pb_run_read_traces(store, batch.seqs[i], run);
            if (!store->fault && !walk->visit(&run, walk->data, &fault))
                store->fault = fault;
        }
    }
    store->walks--;
    if (store->file.is_unlocked)
        pb_file_watch_check(store);
}

/* The index on the runs' own ticks serves a walk of the whole store, unless some were corrected.
 * For a period, the sign keeps the planner from taking it. */
static const char *order_for(PbStore *store, const PbFilter *filter) {
    if (filter->serial || filter->lot || filter->id ||
        pb_sql_run(store, "SELECT 1 FROM corrected_ticks LIMIT 1", ""))
        return PB_SQL_TICK;
    return filter->since || filter->until ? "+tick" : "tick";
}

static void walk_in_order(const Walk *walk, const PbFilter *filter) {
    g_auto(PbCondition) condition = pb_condition_make(filter);
    g_autofree char *columns = pb_run_columns(filter->is_brief, "1 = 1");
    g_autofree char *rest = filter->latest > 0
                                ? g_strdup_printf(" DESC, id DESC LIMIT %zu", filter->latest)
                                : g_strdup(", id");
    g_autofree char *sql = g_strconcat("SELECT ", columns, " FROM runs WHERE ", condition.sql->str,
                                       " ORDER BY ", order_for(walk->store, filter), rest, NULL);
    walk_rows(walk, sql, &condition);
}

typedef struct {
    const PbRun *run;
    PbOutcome outcome;
} Before;

static bool add_if_earlier(PbRun **visited, void *data, GError **error) {
    (void)error;
    Before *const before = data;
    const PbRun *const other = *visited;
    const PbRun *const run = before->run;
    if (run->tick == 0 || other->tick < run->tick ||
        (other->tick == run->tick && strcmp(other->id, run->id) < 0))
        pb_outcome_add(&before->outcome, other);
    return true;
}

PbOutcome pb_read_outcome_before(PbStore *store, const PbRun *run) {
    Before before = {.run = run};
    walk_in_order(&(Walk){store, PB_WITH_ITEMS, add_if_earlier, &before},
                  &(PbFilter){.serial = run->serial,
                              .model = run->model,
                              .origin = run->simulated ? PB_ONLY_SIMULATED : PB_ONLY_REAL,
                              .only_results = true,
                              .is_brief = true});
    return before.outcome;
}

/* A run of format 1 has no standing on record. Its bench knew of no earlier result if it is a first
 * attempt. */
static bool visit_with_standing(PbRun **run, void *data, GError **error) {
    const Walk *const walk = data;
    if ((*run)->predates_standings && walk->depth >= PB_WITH_ITEMS) {
        g_auto(PbOutcome) outcome =
            (*run)->attempt > 1 ? pb_read_outcome_before(walk->store, *run) : (PbOutcome){0};
        pb_outcome_conclude(&outcome, *run);
    }
    return walk->store->fault || walk->visit(run, walk->data, error);
}

bool pb_store_each(PbStore *store, const PbFilter *filter, PbDepth depth, PbRunVisitor visit,
                   void *data, GError **error) {
    walk_in_order(&(Walk){store, depth, visit_with_standing, &(Walk){store, depth, visit, data}},
                  filter);
    return pb_sql_finish(store, error);
}

bool pb_store_each_by_unit(PbStore *store, const PbFilter *filter, PbDepth depth,
                           PbRunVisitor visit, void *data, GError **error) {
    g_auto(PbCondition) condition = pb_condition_make(filter);
    g_autofree char *columns = pb_run_columns(filter->is_brief, condition.sql->str);
    g_autofree char *sql =
        g_strconcat("SELECT ", columns,
                    " FROM (SELECT serial_key || '' AS found, min(" PB_SQL_TICK
                    ") AS found_at FROM runs WHERE ",
                    condition.sql->str,
                    " GROUP BY 1) AS serials CROSS JOIN runs WHERE serial_key = found AND verdict "
                    "IS NOT NULL AND " PB_SQL_NOT_VOID
                    " ORDER BY found_at, found, lower(model), simulated, " PB_SQL_TICK ", id",
                    NULL);
    walk_rows(&(Walk){store, depth, visit, data}, sql, &condition);
    return pb_sql_finish(store, error);
}

static bool collect(PbRun **run, void *runs, GError **error) {
    (void)error;
    g_ptr_array_add(runs, g_steal_pointer(run));
    return true;
}

GPtrArray *pb_store_runs(PbStore *store, const PbFilter *filter, PbDepth depth, GError **error) {
    g_autoptr(GPtrArray) runs = g_ptr_array_new_with_free_func((GDestroyNotify)pb_run_free);
    return pb_store_each(store, filter, depth, collect, runs, error) ? g_steal_pointer(&runs)
                                                                     : NULL;
}

PbRun *pb_store_run(PbStore *store, const char *id, PbDepth depth, GError **error) {
    g_autoptr(GPtrArray) runs =
        pb_store_runs(store, &(PbFilter){.id = id ? id : "", .with_void = true}, depth, error);
    if (runs && runs->len == 0)
        pb_sql_damaged(store, "a reference to a run");
    return runs && pb_sql_finish(store, error) ? g_ptr_array_steal_index(runs, 0) : NULL;
}

static int by_report_order(const void *a, const void *b) {
    return pb_item_name_compare(*(const char *const *)a, *(const char *const *)b);
}

/* The first column of those rows, which it clears. */
static GPtrArray *take_texts(PbRows rows, GError **error) {
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    while (pb_rows_next(&rows))
        g_ptr_array_add(texts, g_strdup(pb_rows_text(&rows)));
    pb_rows_clear(&rows);
    return pb_sql_finish(rows.store, error) ? g_steal_pointer(&texts) : NULL;
}

/* A rejection has no procedures, and its one item is a code that never has a value. */
GPtrArray *pb_store_item_names(PbStore *store, const PbFilter *filter, GError **error) {
    g_auto(PbCondition) condition = pb_condition_make(filter);
    g_autofree char *sql = g_strconcat(
        "SELECT DISTINCT name FROM runs JOIN items ON run = seq WHERE procedures <> 0 AND ",
        condition.sql->str, NULL);
    GPtrArray *const names = take_texts(pb_condition_query(store, sql, &condition), error);
    if (names)
        g_ptr_array_sort(names, by_report_order);
    return names;
}

bool pb_store_has_lot(PbStore *store, const char *lot, bool *has_it, GError **error) {
    *has_it = pb_sql_run(store,
                         "SELECT 1 FROM runs WHERE lot = ?1 UNION ALL SELECT 1 FROM amendments "
                         "WHERE lot = ?1 LIMIT 1",
                         "t", lot);
    return pb_sql_finish(store, error);
}

GPtrArray *pb_store_lot_names(PbStore *store, GError **error) {
    return take_texts(pb_sql_query(store,
                                   "SELECT DISTINCT lot FROM runs WHERE lot IS NOT NULL UNION "
                                   "SELECT lot FROM amendments WHERE lot IS NOT NULL",
                                   ""),
                      error);
}

GPtrArray *pb_store_model_digests(PbStore *store, const PbModel *model, bool simulated,
                                  GError **error) {
    return take_texts(
        pb_sql_query(
            store,
            "SELECT digest FROM models WHERE lower(name) = lower(?) AND revision = ? AND EXISTS "
            "(SELECT 1 FROM runs WHERE model_digest = digest AND simulated = ?) ORDER BY rowid",
            "tti", model->name, model->revision, simulated),
        error);
}

PbModel *pb_store_model(PbStore *store, const char *digest, GError **error) {
    PbRows rows = pb_sql_query(store, "SELECT text FROM models WHERE digest = ?", "t", digest);
    const char *const stored = pb_rows_next(&rows) ? pb_rows_text(&rows) : NULL;
    g_autoptr(GBytes) text = stored ? g_bytes_new(stored, strlen(stored)) : NULL;
    pb_rows_clear(&rows);
    if (!text)
        pb_sql_damaged(store, "a run's model");
    return pb_sql_finish(store, error) ? pb_model_parse("the stored model", text, error) : NULL;
}
