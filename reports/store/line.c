#include "reports/store/line.h"

#include "common/clock.h"
#include "common/output_file.h"
#include "common/process.h"
#include "reports/store/sql.h"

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
    pb_sql_run(store,
               "INSERT INTO rack (serial, model, lit, warmup_min) VALUES (?, ?, ?, ?) ON CONFLICT "
               "DO NOTHING",
               "tttd", serial, model->name, now, model->warmup_min);
    return pb_sql_finish(store, error);
}

bool pb_store_rack_remove(PbStore *store, const char *serial, GError **error) {
    pb_sql_run(store, "DELETE FROM rack WHERE serial = ?", "t", serial);
    return pb_sql_finish(store, error);
}

static void clear_racked(void *data) {
    PbRacked *const racked = data;
    g_free(racked->serial);
    g_free(racked->model);
    g_free(racked->lit);
}

GArray *pb_store_rack(PbStore *store, const char *serial, GError **error) {
    g_autoptr(GArray) rack = g_array_new(FALSE, FALSE, sizeof(PbRacked));
    g_array_set_clear_func(rack, clear_racked);
    PbRows rows = pb_sql_query(store,
                               "SELECT serial, model, lit, warmup_min FROM rack WHERE ?1 IS NULL "
                               "OR serial = ?1 ORDER BY lit",
                               "t", serial);
    while (pb_rows_next(&rows)) {
        PbRacked racked;
        racked.serial = g_strdup(pb_rows_text(&rows));
        racked.model = g_strdup(pb_rows_text(&rows));
        racked.lit = g_strdup(pb_rows_text(&rows));
        racked.warmup_min = pb_rows_real(&rows);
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

bool pb_store_set_golden(PbStore *store, const PbRun *baseline, GError **error) {
    pb_sql_run(store, "INSERT OR REPLACE INTO golden VALUES (?, ?, ?, ?)", "tttt",
               baseline->station, baseline->model, baseline->serial, baseline->id);
    return pb_sql_finish(store, error);
}

bool pb_store_retire_golden(PbStore *store, const char *station, const char *serial,
                            GError **error) {
    const bool was_there =
        pb_sql_run(store, "DELETE FROM golden WHERE station = ? AND serial = ? RETURNING 1", "tt",
                   station, serial);
    return pb_sql_finish(store, error) &&
           (was_there ||
            pb_fail(error, PB_ERROR_INPUT,
                    "%s is no golden unit of %s. See panelbench golden list.", serial, station));
}

static void clear_golden(void *data) {
    PbGoldenEntry *const entry = data;
    g_free(entry->serial);
    g_free(entry->model);
    g_free(entry->baseline_id);
    g_free(entry->latest_id);
}

GArray *pb_store_golden(PbStore *store, const char *station, const char *model, GError **error) {
    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(PbGoldenEntry));
    g_array_set_clear_func(entries, clear_golden);
    PbRows rows = pb_sql_query(
        store,
        "SELECT serial, model, baseline, (SELECT id FROM runs WHERE runs.serial = golden.serial "
        "AND runs.model = golden.model"
        " AND runs.station = golden.station AND simulated = (SELECT simulated FROM runs WHERE id = "
        "baseline)"
        " AND verdict <> 'ERROR' AND (purpose = 'golden' OR id = "
        "baseline) ORDER BY seq DESC LIMIT 1)"
        " FROM golden WHERE station = ?1 AND (?2 IS NULL OR model = ?2) ORDER BY model, serial",
        "tt", station, model);
    while (pb_rows_next(&rows)) {
        PbGoldenEntry entry;
        char **const texts[] = {&entry.serial, &entry.model, &entry.baseline_id, &entry.latest_id};
        for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
            *texts[i] = g_strdup(pb_rows_text(&rows));
        g_array_append_val(entries, entry);
    }
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error) ? g_steal_pointer(&entries) : NULL;
}

bool pb_store_undelivered(PbStore *store, const char *station, char **id, int *count,
                          GError **error) {
    PbRows rows = pb_sql_query(
        store,
        "SELECT id, count(*), min(seq) FROM outbox CROSS JOIN runs ON run = seq WHERE station = ?",
        "t", station);
    const bool has_row = pb_rows_next(&rows);
    *id = has_row ? g_strdup(pb_rows_text(&rows)) : NULL;
    *count = has_row ? (int)pb_rows_integer(&rows) : 0;
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error);
}

bool pb_store_mark_delivered(PbStore *store, const char *id, GError **error) {
    pb_sql_run(store, "DELETE FROM outbox WHERE run = (SELECT seq FROM runs WHERE id = ?)", "t",
               id);
    return pb_sql_finish(store, error);
}
