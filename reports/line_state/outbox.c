#include "reports/line_state/outbox.h"

#include "common/clock.h"
#include "reports/store/sql.h"

static void clear_undelivered(void *data) {
    PbUndelivered *const waiting = data;
    g_free(waiting->id);
    g_free(waiting->serial);
    g_free(waiting->station);
    g_free(waiting->tried);
    g_free(waiting->refusal);
}

GArray *pb_store_undelivered(PbStore *store, const char *station, GError **error) {
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(PbUndelivered));
    g_array_set_clear_func(all, clear_undelivered);
    PbRows rows = pb_sql_query(store,
                               "SELECT id, serial, station, tried, outbox_tries.error, hung, "
                               "station IN " PB_SQL_STATION_NAMES
                               " FROM outbox CROSS JOIN runs ON outbox.run = seq LEFT JOIN "
                               "outbox_tries ON outbox_tries.run = seq ORDER BY outbox.run",
                               "t", station);
    while (pb_rows_next(&rows)) {
        PbUndelivered waiting;
        char **const texts[] = {&waiting.id, &waiting.serial, &waiting.station, &waiting.tried,
                                &waiting.refusal};
        for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
            *texts[i] = g_strdup(pb_rows_text(&rows));
        waiting.hung = pb_rows_integer(&rows);
        waiting.is_ours = pb_rows_integer(&rows);
        g_array_append_val(all, waiting);
    }
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error) ? g_steal_pointer(&all) : NULL;
}

/* Begins a transaction. Whether the run was waiting. */
static bool take_out(PbStore *store, const char *id) {
    pb_sql_script(store, "BEGIN IMMEDIATE");
    const int64_t seq = pb_sql_run(
        store, "DELETE FROM outbox WHERE run = (SELECT seq FROM runs WHERE id = ?) RETURNING run",
        "t", id);
    pb_sql_run(store, "DELETE FROM outbox_tries WHERE run = ?", "l", seq);
    return seq != 0;
}

bool pb_store_mark_delivered(PbStore *store, const char *id, GError **error) {
    take_out(store, id);
    return pb_sql_finish(store, error);
}

bool pb_store_mark_refused(PbStore *store, const char *id, const GError *refusal, GError **error) {
    g_autofree char *now = pb_utc_now();
    pb_sql_run(store,
               "INSERT OR REPLACE INTO outbox_tries SELECT seq, ?, ?, ? FROM runs WHERE id = ?",
               "titt", now, pb_error_is(refusal, PB_ERROR_TIMEOUT), refusal->message, id);
    return pb_sql_finish(store, error);
}

bool pb_store_drop_undelivered(PbStore *store, const char *id, PbAuthor author, GError **error) {
    const bool was_waiting = take_out(store, id);
    if (was_waiting)
        pb_sql_log_change(store, "delivery given up", id, author);
    return pb_sql_finish(store, error) &&
           (was_waiting || pb_fail(error, PB_ERROR_INPUT,
                                   "no run with the id %s waits to be delivered. panelbench "
                                   "deliver lists those that do.",
                                   id));
}
