#include "reports/units/archive.h"

#include "common/clock.h"
#include "reports/store/query.h"
#include "reports/store/sqlite.h"
#include "reports/store/transfer.h"
#include "reports/units/history.h"

/* A serial goes whole or stays whole, so that neither store tells half of a unit's story. */
#define LEAVING_IDS "SELECT id FROM temp.leaving"
#define LEAVING_SEQS "SELECT seq FROM temp.leaving"

static bool keep_unless_passed(const PbHistory *history, void *data, GError **error) {
    (void)error;
    const PbStanding standing = pb_outcome_standing(&history->outcome);
    if (standing == PB_STANDS_FAILED || standing == PB_STANDS_INCOMPLETE)
        json_array_append_new(data, json_string(((const PbRun *)history->runs->pdata[0])->serial));
    return true;
}

/* Takes the serials of the runs that meet a condition off the list, and returns how many they were.
 */
static size_t keep_where(PbStore *store, const char *condition, const char *value) {
    g_autofree char *sql = g_strdup_printf(
        "DELETE FROM temp.old_serials WHERE key IN (SELECT serial_key FROM runs WHERE %s)",
        condition);
    pb_sql_run(store, sql, value ? "t" : "", value);
    return (size_t)sqlite3_changes(pb_sqlite_db(store));
}

static bool choose(PbStore *store, const char *until, const char *plant, PbArchiving *archiving,
                   GError **error) {
    static const char NOT_SENT[] =
        "seq IN (SELECT run FROM outbox) OR seq > (SELECT min(coalesce(run, 0)) FROM temp.plants "
        "LEFT JOIN synced USING (plant))"
        " OR id IN (SELECT run_id FROM amendments a, temp.plants p WHERE a.seq > coalesce((SELECT "
        "last FROM synced_records r WHERE r.plant = p.plant AND r.name = 'amendments'), 0))";
    pb_sql_run(store,
               "CREATE TEMP TABLE plants AS SELECT coalesce(?1, plant) AS plant FROM synced UNION "
               "SELECT ?1 WHERE ?1 IS NOT NULL",
               "t", plant);
    /* Whatever is added after these two numbers are taken stops the removal. */
    pb_sql_script(store, "CREATE TEMP TABLE known AS SELECT (SELECT coalesce(max(seq), 0) FROM "
                         "runs) AS run, (SELECT coalesce(max(seq), 0) FROM amendments) AS "
                         "amendment; CREATE TEMP TABLE old_serials (key TEXT PRIMARY KEY); CREATE "
                         "TEMP TABLE leaving (seq INTEGER PRIMARY KEY, id TEXT UNIQUE)");
    pb_sql_run(
        store,
        "INSERT INTO temp.old_serials SELECT DISTINCT serial_key FROM runs WHERE started <= ?", "t",
        until);
    g_autoptr(json_t) open = json_array();
    if (!pb_histories_each(store, &(PbFilter){.until = until, .is_brief = true}, PB_WITH_ITEMS,
                           keep_unless_passed, open, error))
        return false;
    g_autofree char *open_serials = pb_json_text(open);
    archiving->bench_checks =
        keep_where(store, "purpose NOT IN ('production', 'gauge_study')", NULL);
    archiving->not_passed =
        keep_where(store, "serial IN (SELECT value FROM json_each(?))", open_serials);
    archiving->with_later_runs = keep_where(
        store, "started > ? OR verdict IS NULL OR seq > (SELECT run FROM temp.known)", until);
    archiving->not_sent = keep_where(store, NOT_SENT, NULL);
    pb_sql_script(store, "INSERT INTO temp.leaving SELECT seq, id FROM temp.old_serials CROSS JOIN "
                         "runs ON serial_key = key WHERE seq <= (SELECT run FROM temp.known)");
    archiving->serials = (size_t)pb_sql_run(store, "SELECT count(*) FROM temp.old_serials", "");
    archiving->runs = (size_t)pb_sql_run(store, "SELECT count(*) FROM temp.leaving", "");
    return pb_sql_finish(store, error);
}

/* The rows that go with the leaving runs. `twin` finds the archive's row `copy` for the row `own`.
 */
static const struct {
    const char *table, *chosen, *twin;
} PARTS[] = {
#define RUN_PART(table) \
    { \
        table, "own.run IN (" LEAVING_SEQS ")", \
            "copy.number = own.number AND copy.run = (SELECT seq FROM archive.runs WHERE id = " \
            "(SELECT id FROM temp.leaving WHERE seq = own.run))" \
    }
    RUN_PART("items"),
    RUN_PART("readings"),
    RUN_PART("traces"),
    {"amendments", "own.run_id IN (" LEAVING_IDS ")", "copy.id = own.id"},
    {"runs", "own.seq IN (" LEAVING_SEQS ")", "copy.id = own.id"},
};

/* Their first column is each store's own number, and is not compared. */
static int64_t count_unverified(PbStore *store) {
    int64_t count =
        pb_sql_run(store,
                   "SELECT count(*) FROM main.models own WHERE digest IN (SELECT model_digest FROM "
                   "main.runs WHERE seq IN (" LEAVING_SEQS
                   ")) AND text IS NOT (SELECT text FROM archive.models WHERE digest = own.digest)",
                   "");
    for (size_t i = 0; i < G_N_ELEMENTS(PARTS); i++) {
        g_autofree char *own = pb_sqlite_stored_columns(store, PARTS[i].table, "own.");
        g_autofree char *copy = pb_sqlite_stored_columns(store, PARTS[i].table, "copy.");
        if (store->fault)
            break;
        g_autofree char *sql =
            g_strdup_printf("SELECT count(*) FROM main.%s own WHERE %s AND NOT EXISTS (SELECT 1 "
                            "FROM archive.%s copy WHERE %s AND (%s) IS (%s))",
                            PARTS[i].table, PARTS[i].chosen, PARTS[i].table, PARTS[i].twin,
                            strchr(copy, ',') + 1, strchr(own, ',') + 1);
        count += pb_sql_run(store, sql, "");
    }
    return count +
           pb_sql_run(
               store,
               "SELECT count(*) FROM pragma_quick_check(1, 'archive') WHERE quick_check <> 'ok'",
               "");
}

static bool verify(PbStore *store, const char *path, GError **error) {
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    pb_sql_run(store, "ATTACH ? AS archive", "t", absolute);
    const int64_t count = count_unverified(store);
    pb_sql_script(store, "DETACH archive");
    return pb_sql_finish(store, error) &&
           (count == 0 || pb_fail(error, PB_ERROR_STORE,
                                  "the archive %s differs from the store in %" G_GINT64_FORMAT
                                  " rows, so nothing was removed. Give --out a new file.",
                                  path, count));
}

/* The trigger that forbids it is gone only inside this transaction. */
static void delete_rows(PbStore *store, const char *table, const char *chosen) {
    PbRows rows = pb_sql_query(
        store, "SELECT sql FROM main.sqlite_schema WHERE name = ? || '_are_kept'", "t", table);
    g_autofree char *trigger = g_strdup(pb_rows_next(&rows) ? pb_rows_text(&rows) : "");
    pb_rows_clear(&rows);
    g_autofree char *sql =
        g_strdup_printf("DROP TRIGGER IF EXISTS %s_are_kept; DELETE FROM %s AS own WHERE %s; %s",
                        table, table, chosen, trigger);
    pb_sql_script(store, sql);
}

static bool remove_leaving(PbStore *store, const char *path, GError **error) {
    g_autofree char *now = pb_utc_now();
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autofree char *file = g_filename_display_name(absolute);
    pb_sql_script(store, store->backend->begin_durably);
    if (pb_sql_run(store,
                   "SELECT 1 FROM runs WHERE (seq > (SELECT run FROM temp.known) OR id IN (SELECT "
                   "run_id FROM amendments WHERE seq > (SELECT amendment FROM temp.known))) AND "
                   "serial_key IN (SELECT key FROM temp.old_serials)",
                   ""))
        g_set_error(&store->fault, PB_ERROR, PB_ERROR_STORE,
                    "one of these units was tested or amended meanwhile, so nothing was removed. "
                    "Give the same command again.");
    pb_sql_run(store,
               "INSERT INTO archived SELECT ?, ?, " PB_SQL_LOT
               ", count(DISTINCT serial_key) FROM runs WHERE seq IN (" LEAVING_SEQS ") GROUP BY 3",
               "tt", now, file);
    pb_sql_script(store, "DELETE FROM corrected_ticks WHERE run_id IN (" LEAVING_IDS ")");
    for (size_t i = 0; i < G_N_ELEMENTS(PARTS); i++)
        delete_rows(store, PARTS[i].table, PARTS[i].chosen);
    /* SQLite gives the highest numbers out again, and those runs must not count as sent. */
    pb_sql_script(store,
                  "UPDATE synced SET run = min(run, (SELECT coalesce(max(seq), 0) FROM runs))");
    return pb_sql_finish(store, error);
}

static bool copy_leaving(PbStore *store, const char *path, GError **error) {
    g_autoptr(PbStore) archive = pb_store_open(path, PB_STORE_CREATE, error);
    if (!archive)
        return false;
    const struct stat *const files[] = {&store->file.opened, &archive->file.opened};
    if (files[0]->st_dev == files[1]->st_dev && files[0]->st_ino == files[1]->st_ino)
        return pb_fail(error, PB_ERROR_INPUT, "%s is the store itself. Give --out another file.",
                       path);
    return pb_store_copy_runs(store, archive, LEAVING_IDS, &(PbTransfer){0}, error);
}

bool pb_archive(PbStore *store, const char *until, const char *plant, const char *path,
                PbArchiving *archiving, GError **error) {
    *archiving = (PbArchiving){0};
    if (!choose(store, until, plant, archiving, error))
        return false;
    return !path || archiving->runs == 0 ||
           (copy_leaving(store, path, error) && verify(store, path, error) &&
            remove_leaving(store, path, error));
}

size_t pb_archived_units(PbStore *store, const char *lot) {
    if (!store->file.path)
        return 0;
    const int64_t count =
        pb_sql_run(store, "SELECT sum(units) FROM archived WHERE ?1 IS NULL OR lot = ?1", "t", lot);
    return pb_sql_finish(store, NULL) ? (size_t)count : 0;
}
