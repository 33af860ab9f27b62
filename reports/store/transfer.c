#include "reports/store/transfer.h"

#include "common/clock.h"
#include "common/json.h"
#include "reports/store/sql.h"

enum { BATCH_RUNS = 500, TRIES = 3 };

/* The next finished runs, as an object of their seqs by their ids. *seq moves on to the last. */
static json_t *next_batch(PbStore *from, int64_t *seq) {
    json_t *const batch = json_object();
    g_auto(PbRows) rows = pb_sql_query(
        from, "SELECT seq, id FROM runs WHERE seq > ? AND verdict IS NOT NULL ORDER BY seq LIMIT ?",
        "li", *seq, BATCH_RUNS);
    while (pb_rows_next(&rows)) {
        *seq = pb_rows_integer(&rows);
        if (json_object_set_new(batch, pb_rows_text(&rows), json_integer(*seq)) != 0)
            pb_sql_damaged(from, "a run's id");
    }
    return batch;
}

static void drop_known(PbStore *into, json_t *batch) {
    g_autoptr(json_t) ids = json_array();
    for (void *at = json_object_iter(batch); at; at = json_object_iter_next(batch, at))
        json_array_append_new(ids, json_string(json_object_iter_key(at)));
    g_autofree char *list = pb_json_text(ids);
    g_autofree char *sql =
        g_strconcat("SELECT id FROM runs WHERE id ", into->backend->among_texts, NULL);
    g_auto(PbRows) rows = pb_sql_query(into, sql, "t", list);
    while (pb_rows_next(&rows))
        json_object_del(batch, pb_rows_text(&rows));
}

/* A JSON object of each run's seq in the other store, by its seq in this one. */
static char *renumber(PbStore *into, json_t *batch) {
    g_autoptr(json_t) map = json_object();
    g_autoptr(GString) sql = g_string_new(into->backend->new_seqs);
    g_string_replace(sql, "TABLE_NAME", "runs", 0);
    g_auto(PbRows) rows = pb_sql_query(into, sql->str, "i", (int)json_object_size(batch));
    for (void *at = json_object_iter(batch); at && pb_rows_next(&rows);
         at = json_object_iter_next(batch, at)) {
        g_autofree char *own = g_strdup_printf("%" JSON_INTEGER_FORMAT,
                                               json_integer_value(json_object_iter_value(at)));
        json_object_set_new(map, own, json_integer(pb_rows_integer(&rows)));
    }
    return pb_json_text(map);
}

/* In one order everywhere, so that two benches cannot each wait for the other's. */
static void copy_models(PbStore *from, PbStore *into, const char *map) {
    g_auto(PbRows) rows =
        pb_sql_query(from,
                     "SELECT digest, name, revision, text FROM models WHERE digest IN"
                     " (SELECT model_digest FROM json_each(?) CROSS JOIN runs ON seq = CAST(key AS "
                     "INTEGER)) ORDER BY digest",
                     "t", map);
    while (pb_rows_next(&rows)) {
        const char *texts[4];
        for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
            texts[i] = pb_rows_text(&rows);
        pb_sql_run(into, "INSERT INTO models VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING", "tttt",
                   texts[0], texts[1], texts[2], texts[3]);
    }
}

/* All but those that each store computes for itself. The caller frees it. */
static char *own_columns(PbStore *from, const char *table) {
    g_auto(PbRows) rows = pb_sql_query(
        from, "SELECT group_concat('own.' || name) FROM pragma_table_info(?)", "t", table);
    return g_strdup(pb_rows_next(&rows) ? pb_rows_text(&rows) : "");
}

static void copy_runs(PbStore *from, PbStore *into, json_t *batch) {
    static const char *const TABLES[] = {"runs", "items", "readings", "traces"};
    g_autofree char *map = renumber(into, batch);
    copy_models(from, into, map);
    for (size_t i = 0; i < G_N_ELEMENTS(TABLES) && !into->fault; i++) {
        g_autofree char *columns = own_columns(from, TABLES[i]);
        g_autofree char *sql =
            g_strdup_printf("SELECT map.value, %s FROM json_each(?) AS map CROSS JOIN %s AS own "
                            "ON own.%s = CAST(map.key AS INTEGER)",
                            columns, TABLES[i], i == 0 ? "seq" : "run");
        g_auto(PbRows) rows = pb_sql_query(from, sql, "t", map);
        if (!from->fault)
            into->backend->load(into, TABLES[i], &rows);
    }
    /* Half a run must not be committed. */
    if (from->fault && !into->fault)
        into->fault = g_error_copy(from->fault);
    g_clear_error(&from->fault);
}

/* Another program may send the same runs at the same moment. One of the two then fails on their
 * ids, and finds them there when it tries again. */
static bool send_batch(PbStore *from, PbStore *into, json_t *batch, PbTransfer *transfer,
                       GError **error) {
    const size_t count = json_object_size(batch);
    g_autoptr(GError) first = NULL;
    for (int tries = 0; tries < TRIES; tries++) {
        pb_sql_script(into, into->backend->begin_durably);
        drop_known(into, batch);
        if (json_object_size(batch) > 0)
            copy_runs(from, into, batch);
        if (!pb_sql_finish(into, first ? NULL : &first))
            continue;
        transfer->added += json_object_size(batch);
        transfer->known += count - json_object_size(batch);
        if (transfer->progress)
            transfer->progress(transfer->added + transfer->known);
        return true;
    }
    return pb_pass_on(error, &first);
}

static void note_sent(PbStore *from, const char *plant, int64_t seq) {
    g_autofree char *now = pb_utc_now();
    pb_sql_run(from, "INSERT OR REPLACE INTO synced VALUES (?, ?, ?, NULL)", "tlt", plant, seq,
               now);
}

/* The mark never passes a run that was open, or not yet begun, when the transfer started. */
static bool send_after(PbStore *from, PbStore *into, int64_t seq, bool marks, PbTransfer *transfer,
                       GError **error) {
    for (int64_t settled = G_MAXINT64;;) {
        const int64_t limit = pb_sql_run(from,
                                         "SELECT coalesce((SELECT min(seq) - 1 FROM runs WHERE "
                                         "verdict IS NULL), (SELECT max(seq) FROM runs))",
                                         "");
        g_autoptr(json_t) batch = next_batch(from, &seq);
        if (!pb_sql_finish(from, error))
            return false;
        if (json_object_size(batch) == 0)
            return true;
        if (!send_batch(from, into, batch, transfer, error))
            return false;
        if (limit < seq)
            settled = MIN(settled, limit);
        if (marks)
            note_sent(from, into->path, MIN(seq, settled));
    }
}

bool pb_store_merge(PbStore *from, PbStore *into, PbTransfer *transfer, GError **error) {
    return send_after(from, into, 0, false, transfer, error);
}

static int64_t confirmed_mark(PbStore *from, PbStore *plant) {
    g_auto(PbRows) rows =
        pb_sql_query(from, "SELECT seq, id FROM synced JOIN runs ON seq = run WHERE plant = ?", "t",
                     plant->path);
    if (!pb_rows_next(&rows))
        return 0;
    const int64_t seq = pb_rows_integer(&rows);
    return pb_sql_run(plant, "SELECT count(*) FROM runs WHERE id = ?", "t", pb_rows_text(&rows))
               ? seq
               : 0;
}

bool pb_store_sync(PbStore *from, PbStore *plant, bool rechecks, PbTransfer *transfer,
                   GError **error) {
    const int64_t mark = rechecks ? 0 : confirmed_mark(from, plant);
    return pb_sql_finish(plant, error) && send_after(from, plant, mark, true, transfer, error);
}

bool pb_store_note_sync(PbStore *store, const char *plant, const char *fault, GError **error) {
    g_autofree char *now = pb_utc_now();
    pb_sql_run(store,
               "INSERT INTO synced VALUES (?, 0, ?, ?) ON CONFLICT DO UPDATE SET tried = "
               "excluded.tried, error = excluded.error",
               "ttt", plant, now, fault);
    return pb_sql_finish(store, error);
}

/* Runs are numbered without gaps, so those that wait need not be counted one by one. */
json_t *pb_store_backlog(PbStore *store, GError **error) {
    g_autoptr(json_t) plants = json_array();
    PbRows rows =
        pb_sql_query(store,
                     "SELECT plant, tried, error, coalesce((SELECT max(seq) FROM runs), 0) - run - "
                     "(SELECT count(*) FROM runs WHERE verdict IS NULL) FROM synced",
                     "");
    while (pb_rows_next(&rows)) {
        const char *const plant = pb_rows_text(&rows);
        const char *const tried = pb_rows_text(&rows);
        const char *const fault = pb_rows_text(&rows);
        json_array_append_new(plants, json_pack("{ss sI ss ss?}", "plant", plant, "waiting",
                                                (json_int_t)pb_rows_integer(&rows), "tried", tried,
                                                "error", fault));
    }
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error) ? g_steal_pointer(&plants) : NULL;
}
