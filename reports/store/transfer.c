#include "reports/store/transfer.h"

#include "common/clock.h"
#include "common/json.h"
#include "reports/store/sqlite.h"
#include "reports/store/ticks.h"

enum { BATCH_RECORDS = 500, TRIES = 3 };

/* A kind of record that travels. Its table starts with `seq`, which each store gives for itself,
 * and has an `id` that is the same everywhere. A further kind needs its table in both schemas, and
 * a row below. */
typedef struct {
    const char *table;
    const char *is_whole; /* a condition on its rows; the others wait */
    const char *parts[4]; /* further tables, whose first column, `run`, is a record's seq */
    const char *run_id;   /* the column that names the run with which it is archived */
} Kind;

/* Amendments go first, so that a void run never arrives without its amendment. */
static const Kind KINDS[] = {
    {"amendments", "true", {NULL}, "run_id"},
    {"runs", "verdict IS NOT NULL", {"items", "readings", "traces", NULL}, "id"},
};

static bool is_of_runs(const Kind *kind) {
    return g_str_equal(kind->table, "runs");
}

/* One kind's way from one store to another. */
typedef struct {
    const Kind *kind;
    PbStore *from, *into;
    const char *run_ids; /* a query for the only runs to go; NULL for all */
    PbTransfer *transfer;
} Route;

/* The next records, as an object of their seqs by their ids. *seq moves on to the last. */
static json_t *next_batch(const Route *route, int64_t *seq) {
    const Kind *const kind = route->kind;
    json_t *const batch = json_object();
    g_autofree char *chosen = route->run_ids
                                  ? g_strdup_printf("+%s IN (%s)", kind->run_id, route->run_ids)
                                  : g_strdup("true");
    g_autofree char *sql =
        g_strdup_printf("SELECT seq, id FROM %s WHERE seq > ? AND %s AND %s ORDER BY seq LIMIT ?",
                        kind->table, kind->is_whole, chosen);
    g_auto(PbRows) rows = pb_sql_query(route->from, sql, "li", *seq, BATCH_RECORDS);
    while (pb_rows_next(&rows)) {
        *seq = pb_rows_integer(&rows);
        if (json_object_set_new(batch, pb_rows_text(&rows), json_integer(*seq)) != 0)
            pb_sql_damaged(route->from, "a record's id");
    }
    return batch;
}

static void drop_known(PbStore *into, const char *table, json_t *batch) {
    g_autoptr(json_t) ids = json_array();
    for (void *at = json_object_iter(batch); at; at = json_object_iter_next(batch, at))
        json_array_append_new(ids, json_string(json_object_iter_key(at)));
    g_autofree char *list = pb_json_text(ids);
    g_autofree char *sql =
        g_strconcat("SELECT id FROM ", table, " WHERE id ", into->backend->among_texts, NULL);
    g_auto(PbRows) rows = pb_sql_query(into, sql, "t", list);
    while (pb_rows_next(&rows))
        json_object_del(batch, pb_rows_text(&rows));
}

/* A JSON object of each record's seq in the other store, by its seq in this one. */
static char *renumber(PbStore *into, const char *table, json_t *batch) {
    g_autoptr(json_t) map = json_object();
    g_autoptr(GString) sql = g_string_new(into->backend->new_seqs);
    g_string_replace(sql, "TABLE_NAME", table, 0);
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

static void copy_table(const Route *route, const char *table, const char *key, const char *map) {
    g_autofree char *columns = pb_sqlite_stored_columns(route->from, table, "own.");
    g_autofree char *sql = g_strdup_printf("SELECT map.value, %s FROM json_each(?) AS map CROSS "
                                           "JOIN %s AS own ON own.%s = CAST(map.key AS INTEGER)",
                                           columns, table, key);
    g_auto(PbRows) rows = pb_sql_query(route->from, sql, "t", map);
    if (!route->from->fault && !route->into->fault)
        route->into->backend->load(route->into, table, &rows);
}

static void copy_records(const Route *route, json_t *batch) {
    g_autofree char *map = renumber(route->into, route->kind->table, batch);
    if (is_of_runs(route->kind))
        copy_models(route->from, route->into, map);
    copy_table(route, route->kind->table, "seq", map);
    for (const char *const *part = route->kind->parts; *part; part++)
        copy_table(route, *part, "run", map);
    /* Half a record must not be committed. */
    if (route->from->fault && !route->into->fault)
        route->into->fault = g_error_copy(route->from->fault);
    g_clear_error(&route->from->fault);
}

static void count_batch(const Route *route, size_t offered, size_t added) {
    PbTransfer *const transfer = route->transfer;
    if (!is_of_runs(route->kind)) {
        transfer->other_records += added;
        return;
    }
    transfer->added += added;
    transfer->known += offered - added;
    if (transfer->progress)
        transfer->progress(transfer->added + transfer->known);
}

/* Another program may send the same records at the same moment. One of the two then fails on their
 * ids, and finds them there when it tries again. */
static bool send_batch(const Route *route, json_t *batch, GError **error) {
    PbStore *const into = route->into;
    const size_t count = json_object_size(batch);
    g_autoptr(GError) first = NULL;
    for (int tries = 0; tries < TRIES && !pb_error_is(first, PB_ERROR_BUSY); tries++) {
        pb_sql_script(into, into->backend->begin_durably);
        drop_known(into, route->kind->table, batch);
        if (json_object_size(batch) > 0)
            copy_records(route, batch);
        if (pb_sql_finish(into, first ? NULL : &first)) {
            count_batch(route, count, json_object_size(batch));
            return true;
        }
    }
    return pb_pass_on(error, &first);
}

static void note_sent(const Route *route, int64_t seq) {
    g_autofree char *now = pb_utc_now();
    if (is_of_runs(route->kind))
        pb_sql_run(route->from, "INSERT OR REPLACE INTO synced VALUES (?, ?, ?, NULL)", "tlt",
                   route->into->path, seq, now);
    else
        pb_sql_run(route->from, "INSERT OR REPLACE INTO synced_records VALUES (?, ?, ?)", "ttl",
                   route->into->path, route->kind->table, seq);
}

/* The mark never passes a run that was open, or not yet begun, when the transfer started. */
static bool send_after(const Route *route, int64_t seq, bool marks, GError **error) {
    for (int64_t settled = G_MAXINT64;;) {
        const int64_t limit =
            !is_of_runs(route->kind)
                ? G_MAXINT64
                : pb_sql_run(route->from,
                             "SELECT coalesce((SELECT min(seq) - 1 FROM runs WHERE verdict IS "
                             "NULL), (SELECT max(seq) FROM runs))",
                             "");
        g_autoptr(json_t) batch = next_batch(route, &seq);
        if (!pb_sql_finish(route->from, error))
            return false;
        if (json_object_size(batch) == 0)
            return true;
        if (!send_batch(route, batch, error))
            return false;
        if (limit < seq)
            settled = MIN(settled, limit);
        if (marks)
            note_sent(route, MIN(seq, settled));
    }
}

static bool carry_ticks(PbStore *from, PbStore *into, int64_t after_seq, int64_t now_us,
                        GError **error) {
    g_autoptr(json_t) corrections = pb_ticks_correct(from, after_seq, now_us);
    if (!pb_sql_finish(from, error))
        return false;
    pb_ticks_save(into, corrections);
    return pb_sql_finish(into, error);
}

bool pb_store_copy_runs(PbStore *from, PbStore *into, const char *run_ids, PbTransfer *transfer,
                        GError **error) {
    const int64_t now_us = g_get_real_time();
    bool is_sent =
        carry_ticks(into, into, 0, now_us, error) && carry_ticks(from, into, 0, now_us, error);
    for (size_t i = 0; is_sent && i < G_N_ELEMENTS(KINDS); i++)
        is_sent = send_after(&(Route){&KINDS[i], from, into, run_ids, transfer}, 0, false, error);
    return is_sent;
}

bool pb_store_merge(PbStore *from, PbStore *into, PbTransfer *transfer, GError **error) {
    return pb_store_copy_runs(from, into, NULL, transfer, error);
}

/* The last record that the plant was sent and that is still here, if the plant still has it. */
static int64_t confirmed_mark(const Route *route) {
    const char *const table = route->kind->table;
    g_autofree char *last =
        g_strdup_printf("SELECT seq, id FROM %s WHERE seq <= (SELECT last FROM (SELECT plant, "
                        "name, last FROM synced_records UNION ALL SELECT plant, 'runs', run FROM "
                        "synced) WHERE plant = ? AND name = ?) ORDER BY seq DESC LIMIT 1",
                        table);
    g_autofree char *is_there = g_strdup_printf("SELECT count(*) FROM %s WHERE id = ?", table);
    g_auto(PbRows) rows = pb_sql_query(route->from, last, "tt", route->into->path, table);
    if (!pb_rows_next(&rows))
        return 0;
    const int64_t seq = pb_rows_integer(&rows);
    return pb_sql_run(route->into, is_there, "t", pb_rows_text(&rows)) ? seq : 0;
}

/* Ticks are judged by the plant's clock. The bench keeps no corrections from that: its own order is
 * right without them. */
bool pb_store_sync(PbStore *from, PbStore *plant, bool rechecks, PbTransfer *transfer,
                   GError **error) {
    const int64_t now_us = pb_sql_run(plant, plant->backend->now_us, "");
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++) {
        const Route route = {&KINDS[i], from, plant, NULL, transfer};
        const int64_t mark = rechecks ? 0 : confirmed_mark(&route);
        if (!pb_sql_finish(plant, error) ||
            (is_of_runs(route.kind) && !carry_ticks(from, plant, mark, now_us, error)) ||
            !send_after(&route, mark, true, error))
            return false;
    }
    return true;
}

bool pb_store_note_sync(PbStore *store, const char *plant, const char *fault, GError **error) {
    g_autofree char *now = pb_utc_now();
    pb_sql_run(store,
               "INSERT INTO synced VALUES (?, 0, ?, ?) ON CONFLICT DO UPDATE SET tried = "
               "excluded.tried, error = excluded.error",
               "ttt", plant, now, fault);
    return pb_sql_finish(store, error);
}

json_t *pb_store_backlog(PbStore *store, GError **error) {
    g_autoptr(json_t) plants = json_array();
    PbRows rows =
        pb_sql_query(store,
                     "SELECT plant, tried, error, (SELECT count(*) FROM runs WHERE seq > run) - "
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
