#include "reports/store/line.h"

#include "common/clock.h"
#include "common/output_file.h"
#include "common/process.h"
#include "reports/store/sql.h"

#include <errno.h>
#include <unistd.h>

bool pb_store_close_abandoned(PbStore *store, int *count, GError **error) {
    g_autoptr(GArray) abandoned = g_array_new(FALSE, FALSE, sizeof(int64_t));
    PbRows rows = pb_sql_query(store, "SELECT seq, owner FROM runs WHERE verdict IS NULL", "");
    while (pb_rows_next(&rows)) {
        const int64_t seq = pb_rows_integer(&rows);
        if (!pb_process_is_running(pb_rows_text(&rows)))
            g_array_append_val(abandoned, seq);
    }
    pb_rows_clear(&rows);
    for (guint i = 0; i < abandoned->len; i++)
        pb_sql_run(
            store,
            "UPDATE runs SET verdict = 'ERROR', finished = started, owner = NULL, warnings = '[]',"
            " details = '{\"interrupted\":true}', error = 'interrupted: the program ended during "
            "this run.'"
            " WHERE seq = ? AND verdict IS NULL",
            "l", g_array_index(abandoned, int64_t, i));
    *count = (int)abandoned->len;
    return pb_sql_finish(store, error);
}

bool pb_store_record_count(PbStore *store, int64_t *count, GError **error) {
    *count = pb_sql_run(store,
                        "SELECT coalesce((SELECT max(seq) FROM runs), 0) + coalesce((SELECT "
                        "max(seq) FROM amendments), 0)",
                        "");
    return pb_sql_finish(store, error);
}

bool pb_store_backup(PbStore *store, const char *path, GError **error) {
    g_autoptr(PbOutputFile) output = pb_output_open(path, error);
    if (!output)
        return false;
    if (!output->draft_path)
        return pb_fail(error, PB_ERROR_INPUT, "a backup must go to a plain file. Give --out one.");
    g_autofree char *draft = g_canonicalize_filename(output->draft_path, NULL);
    pb_sql_run(store, "VACUUM INTO ?", "t", draft);
    return pb_sql_finish(store, error) && pb_output_commit(output, error);
}

bool pb_store_rack_add(PbStore *store, const char *serial, const PbModel *model, GError **error) {
    g_autofree char *now = pb_utc_now();
    g_autofree char *mark = pb_utc_mark();
    pb_sql_script(store, "BEGIN IMMEDIATE");
    pb_sql_run(store, "DELETE FROM rack WHERE serial = ? COLLATE NOCASE", "t", serial);
    pb_sql_run(store,
               "INSERT INTO rack (serial, model, lit, warmup_min, clock) VALUES (?, ?, ?, ?, ?)",
               "tttdt", serial, model->name, now, model->warmup_min, mark);
    return pb_sql_finish(store, error);
}

bool pb_store_rack_remove(PbStore *store, const char *serial, GError **error) {
    pb_sql_run(store, "DELETE FROM rack WHERE serial = ? COLLATE NOCASE", "t", serial);
    return pb_sql_finish(store, error);
}

static void clear_racked(void *data) {
    PbRacked *const racked = data;
    g_free(racked->serial);
    g_free(racked->model);
    g_free(racked->lit);
    g_free(racked->clock_mark);
    g_free(racked->last_tried);
}

GArray *pb_store_rack(PbStore *store, const char *serial, GError **error) {
    g_autoptr(GArray) rack = g_array_new(FALSE, FALSE, sizeof(PbRacked));
    g_array_set_clear_func(rack, clear_racked);
    PbRows rows =
        pb_sql_query(store,
                     "SELECT serial, model, lit, warmup_min, clock, (SELECT max(finished) FROM "
                     "runs WHERE serial_key = upper(rack.serial)"
                     " AND purpose = 'production' AND station IS NOT NULL AND started > lit) FROM "
                     "rack WHERE ?1 IS NULL OR serial = ?1 COLLATE NOCASE ORDER BY lit",
                     "t", serial);
    while (pb_rows_next(&rows)) {
        PbRacked racked;
        racked.serial = g_strdup(pb_rows_text(&rows));
        racked.model = g_strdup(pb_rows_text(&rows));
        racked.lit = g_strdup(pb_rows_text(&rows));
        racked.warmup_min = pb_rows_real(&rows);
        racked.clock_mark = g_strdup(pb_rows_text(&rows));
        racked.last_tried = g_strdup(pb_rows_text(&rows));
        g_array_append_val(rack, racked);
    }
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error) ? g_steal_pointer(&rack) : NULL;
}

bool pb_store_add_correction(PbStore *store, const char *model, const char *meter,
                             const json_t *correction, GError **error) {
    g_autofree char *text = pb_json_text(correction);
    pb_sql_run(store, "INSERT INTO corrections (model, meter, correction) VALUES (?, ?, ?)", "ttt",
               model, meter, text);
    return pb_sql_finish(store, error);
}

bool pb_store_correction(PbStore *store, const char *model, const char *meter, json_t **correction,
                         GError **error) {
    PbRows rows = pb_sql_query(store,
                               "SELECT correction FROM corrections WHERE model = ? AND meter = ? "
                               "ORDER BY seq DESC LIMIT 1",
                               "tt", model, meter);
    *correction = NULL;
    if (pb_rows_next(&rows) && !(*correction = json_loads(pb_rows_text(&rows), 0, NULL)))
        pb_sql_damaged(store, "a correction");
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error);
}

GPtrArray *pb_store_corrected_meters(PbStore *store, const char *station, const char *model,
                                     GError **error) {
    enum { LATEST_RUNS = 1000 };
    g_autoptr(GPtrArray) meters = g_ptr_array_new_with_free_func(g_free);
    PbRows rows = pb_sql_query(store,
                               "SELECT meter FROM corrections WHERE seq IN (SELECT max(seq) FROM "
                               "corrections WHERE model = ?2 GROUP BY meter)"
                               " AND correction ->> 'matrix' IS NOT NULL AND (correction ->> "
                               "'station' IN " PB_SQL_STATION_NAMES
                               " OR EXISTS (SELECT 1 FROM runs WHERE seq > (SELECT max(seq) FROM "
                               "runs) - ?3 AND station IN " PB_SQL_STATION_NAMES
                               " AND model = ?2 AND details ->> '$.correction.meter' = "
                               "corrections.meter)) ORDER BY seq DESC",
                               "tti", station, model, LATEST_RUNS);
    while (pb_rows_next(&rows))
        g_ptr_array_add(meters, g_strdup(pb_rows_text(&rows)));
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error) ? g_steal_pointer(&meters) : NULL;
}

static void forget_missing_files(PbStore *store) {
    g_autoptr(GPtrArray) missing = g_ptr_array_new_with_free_func(g_free);
    PbRows rows = pb_sql_query(store, "SELECT file FROM station_names WHERE is_current", "");
    while (pb_rows_next(&rows)) {
        const char *const file = pb_rows_text(&rows);
        if (access(file, F_OK) != 0 && errno == ENOENT)
            g_ptr_array_add(missing, g_strdup(file));
    }
    pb_rows_clear(&rows);
    for (guint i = 0; i < missing->len; i++)
        pb_sql_run(store, "UPDATE station_names SET is_current = 0 WHERE file = ?", "t",
                   missing->pdata[i]);
}

/* A simulated station that borrows another's name is not noted, so that it never keeps that name
 * from its bench. */
bool pb_store_name_station(PbStore *store, const char *file, const char *name, bool is_simulated,
                           GError **error) {
    const bool is_known = pb_sql_run(
        store,
        "SELECT 1 FROM station_names WHERE name = ?2 AND is_current AND (file = ?1 OR ?3)"
        " AND NOT EXISTS (SELECT 1 FROM station_names WHERE file = ?1 AND is_current AND name <> "
        "?2)",
        "tti", file, name, is_simulated);
    if (is_known)
        return pb_sql_finish(store, error);
    pb_sql_script(store, "BEGIN IMMEDIATE");
    forget_missing_files(store);
    pb_sql_run(store, "UPDATE station_names SET is_current = 0 WHERE file = ?", "t", file);
    pb_sql_run(store, "INSERT OR REPLACE INTO station_names VALUES (?, ?, 1)", "tt", file, name);
    return pb_sql_finish(store, error);
}

bool pb_store_keep_job(PbStore *store, const char *station, const json_t *job, GError **error) {
    g_autofree char *text = pb_json_text(job);
    pb_sql_run(store, "INSERT OR REPLACE INTO jobs VALUES (?, ?)", "tt", station, text);
    return pb_sql_finish(store, error);
}

bool pb_store_kept_job(PbStore *store, const char *station, json_t **job, GError **error) {
    PbRows rows = pb_sql_query(store, "SELECT job FROM jobs WHERE station = ?", "t", station);
    *job = pb_rows_next(&rows) ? json_loads(pb_rows_text(&rows), 0, NULL) : NULL;
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error);
}

void pb_sql_log_change(PbStore *store, const char *action, const char *subject, PbAuthor author) {
    g_autofree char *now = pb_utc_now();
    pb_sql_run(store,
               "INSERT INTO line_log (made, action, subject, operator, account, reason) VALUES (?, "
               "?, ?, ?, ?, ?)",
               "tttttt", now, action, subject, author.name, author.account, author.reason);
}

bool pb_store_log_change(PbStore *store, const char *action, const char *subject, PbAuthor author,
                         GError **error) {
    pb_sql_log_change(store, action, subject, author);
    return pb_sql_finish(store, error);
}

static const char STOPPED[] = "line stopped";
static const char RESUMED[] = "stopped line resumed";

bool pb_store_stop_line(PbStore *store, const char *station, const char *cause, GError **error) {
    return pb_store_log_change(store, STOPPED, station, (PbAuthor){.reason = cause}, error);
}

bool pb_store_resume_line(PbStore *store, const char *station, PbAuthor author, GError **error) {
    return pb_store_log_change(store, RESUMED, station, author, error);
}

bool pb_store_line_stop(PbStore *store, const char *station, char **cause, GError **error) {
    PbRows rows = pb_sql_query(store,
                               "SELECT CASE action WHEN ?2 THEN reason END FROM line_log WHERE "
                               "subject IN " PB_SQL_STATION_NAMES
                               " AND action IN (?2, ?3) ORDER BY seq DESC LIMIT 1",
                               "ttt", station, STOPPED, RESUMED);
    *cause = pb_rows_next(&rows) ? g_strdup(pb_rows_text(&rows)) : NULL;
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error);
}

json_t *pb_store_changes(PbStore *store, GError **error) {
    static const char *const KEYS[] = {"made",     "action",  "subject",
                                       "operator", "account", "reason"};
    g_autoptr(json_t) changes = json_array();
    PbRows rows = pb_sql_query(
        store, "SELECT made, action, subject, operator, account, reason FROM line_log ORDER BY seq",
        "");
    while (pb_rows_next(&rows)) {
        json_t *const change = json_object();
        for (size_t i = 0; i < G_N_ELEMENTS(KEYS); i++)
            json_object_set_new(change, KEYS[i], json_pack("s?", pb_rows_text(&rows)));
        json_array_append_new(changes, change);
    }
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error) ? g_steal_pointer(&changes) : NULL;
}
