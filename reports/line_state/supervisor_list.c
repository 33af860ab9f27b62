#include "reports/line_state/supervisor_list.h"

#include "common/clock.h"
#include "reports/store/sql.h"

static void clear_supervisor(void *data) {
    PbSupervisor *const supervisor = data;
    g_free(supervisor->name);
    g_free(supervisor->pin_hash);
    g_free(supervisor->last_wrong);
}

GArray *pb_store_supervisors(PbStore *store, const char *name, GError **error) {
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(PbSupervisor));
    g_array_set_clear_func(all, clear_supervisor);
    PbRows rows = pb_sql_query(store,
                               "SELECT name, pin_hash, wrong_tries, last_wrong FROM supervisors "
                               "WHERE ?1 IS NULL OR name = ?1 ORDER BY name",
                               "t", name);
    while (pb_rows_next(&rows)) {
        PbSupervisor supervisor;
        supervisor.name = g_strdup(pb_rows_text(&rows));
        supervisor.pin_hash = g_strdup(pb_rows_text(&rows));
        supervisor.wrong_tries = (int)pb_rows_integer(&rows);
        supervisor.last_wrong = g_strdup(pb_rows_text(&rows));
        g_array_append_val(all, supervisor);
    }
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error) ? g_steal_pointer(&all) : NULL;
}

bool pb_store_set_supervisor(PbStore *store, const char *name, const char *pin_hash,
                             PbAuthor author, GError **error) {
    pb_sql_script(store, store->backend->begin_durably);
    const bool was_there =
        pb_sql_run(store, "DELETE FROM supervisors WHERE name = ? RETURNING 1", "t", name);
    if (pin_hash)
        pb_sql_run(store, "INSERT INTO supervisors (name, pin_hash) VALUES (?, ?)", "tt", name,
                   pin_hash);
    pb_sql_log_change(store,
                      !pin_hash   ? "supervisor removed"
                      : was_there ? "PIN changed"
                                  : "supervisor added",
                      name, author);
    return pb_sql_finish(store, error);
}

bool pb_store_count_pin_try(PbStore *store, const char *name, bool is_right, GError **error) {
    g_autofree char *now = is_right ? NULL : pb_utc_now();
    pb_sql_script(store, store->backend->begin_durably);
    pb_sql_run(store,
               "UPDATE supervisors SET wrong_tries = iif(?1 IS NULL, 0, wrong_tries + 1), "
               "last_wrong = ?1 WHERE name = ?2",
               "tt", now, name);
    return pb_sql_finish(store, error);
}
