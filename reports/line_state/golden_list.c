#include "reports/line_state/golden_list.h"

#include "reports/store/query.h"

/* Of one model, or for NULL of all. Whether there was any. */
static bool remove_unit(PbStore *store, const char *station, const char *serial,
                        const char *model) {
    return pb_sql_run(store,
                      "DELETE FROM golden WHERE station IN " PB_SQL_STATION_NAMES
                      " AND serial = ?2 COLLATE NOCASE AND (?3 IS NULL OR model = ?3) RETURNING 1",
                      "ttt", station, serial, model);
}

bool pb_store_set_golden(PbStore *store, const PbRun *baseline, PbAuthor author, GError **error) {
    g_autofree char *subject = g_strdup_printf("%s at %s", baseline->serial, baseline->station);
    pb_sql_script(store, store->backend->begin_durably);
    const bool replaces = remove_unit(store, baseline->station, baseline->serial, baseline->model);
    pb_sql_run(store, "INSERT INTO golden VALUES (?, ?, ?, ?)", "tttt", baseline->station,
               baseline->model, baseline->serial, baseline->id);
    pb_sql_log_change(store, replaces ? "golden baseline replaced" : "golden unit added", subject,
                      author);
    return pb_sql_finish(store, error);
}

bool pb_store_retire_golden(PbStore *store, const char *station, const char *serial,
                            PbAuthor author, GError **error) {
    g_autofree char *subject = g_strdup_printf("%s at %s", serial, station);
    pb_sql_script(store, store->backend->begin_durably);
    const bool was_there = remove_unit(store, station, serial, NULL);
    if (was_there)
        pb_sql_log_change(store, "golden unit removed", subject, author);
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
        "SELECT serial, model, baseline, (SELECT id FROM runs WHERE runs.serial = golden.serial"
        " AND runs.model = golden.model AND runs.station IN " PB_SQL_STATION_NAMES
        " AND simulated = (SELECT simulated FROM runs WHERE id = baseline)"
        " AND verdict <> 'ERROR' AND (id = baseline OR (purpose = 'golden' AND " PB_SQL_NOT_VOID
        "))"
        " ORDER BY seq DESC LIMIT 1), NOT EXISTS (SELECT 1 FROM runs WHERE runs.serial = "
        "golden.serial AND purpose = ?3 AND NOT simulated)"
        " FROM golden WHERE station IN " PB_SQL_STATION_NAMES
        " AND (?2 IS NULL OR model = ?2) ORDER BY model, serial",
        "ttt", station, model, PB_PURPOSE_NAMES[PB_FOR_GOLDEN_BASELINE]);
    while (pb_rows_next(&rows)) {
        PbGoldenEntry entry;
        char **const texts[] = {&entry.serial, &entry.model, &entry.baseline_id, &entry.latest_id};
        for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
            *texts[i] = g_strdup(pb_rows_text(&rows));
        entry.is_only_simulated = pb_rows_integer(&rows);
        g_array_append_val(entries, entry);
    }
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error) ? g_steal_pointer(&entries) : NULL;
}

bool pb_store_orphaned_golden(PbStore *store, const char *model, const char *meter_serial,
                              char **station, GError **error) {
    PbRows rows =
        pb_sql_query(store,
                     "SELECT golden.station FROM golden CROSS JOIN runs ON runs.id = baseline, "
                     "json_each(details, '$.instruments') used"
                     " WHERE golden.model = ? AND used.value ->> 'role' = 'meter' AND used.value "
                     "->> 'serial' = ?"
                     " AND golden.station NOT IN (SELECT name FROM station_names WHERE is_current)",
                     "tt", model, meter_serial);
    *station = pb_rows_next(&rows) ? g_strdup(pb_rows_text(&rows)) : NULL;
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error);
}
