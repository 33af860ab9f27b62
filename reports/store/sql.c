#include "reports/store/sql.h"

#include "common/embedded.h"
#include "common/process.h"

PbStore *pb_store_new(const PbBackend *backend, char *path) {
    PbStore *const store = g_new(PbStore, 1);
    *store = (PbStore){backend, .path = path, .owner = pb_process_name()};
    return store;
}

void pb_store_close(PbStore *store) {
    store->backend->disconnect(store);
    g_clear_error(&store->fault);
    g_free(store->file.path);
    g_free(store->file.last_run_id);
    g_free(store->owner);
    g_free(store->path);
    g_free(store);
}

const char *pb_store_path(const PbStore *store) {
    return store->path;
}

void pb_sql_damaged(PbStore *store, const char *what) {
    if (!store->fault)
        g_set_error(&store->fault, PB_ERROR, PB_ERROR_STORE,
                    "the store %s: %s is damaged. Keep it as it is, and go on with a backup or a "
                    "new store.",
                    store->path, what);
}

static PbRows start(PbStore *store, const char *sql, bool streams, const char *types,
                    va_list *values) {
    return (PbRows){
        store, store->fault ? NULL : store->backend->query(store, sql, streams, types, values), 0};
}

PbRows pb_sql_query(PbStore *store, const char *sql, const char *types, ...) {
    va_list values;
    va_start(values, types);
    const PbRows rows = start(store, sql, false, types, &values);
    va_end(values);
    return rows;
}

PbRows pb_sql_stream(PbStore *store, const char *sql, const char *types, ...) {
    va_list values;
    va_start(values, types);
    const PbRows rows = start(store, sql, true, types, &values);
    va_end(values);
    return rows;
}

void pb_rows_clear(PbRows *rows) {
    if (rows->cursor)
        rows->store->backend->release(rows->store, g_steal_pointer(&rows->cursor));
}

bool pb_rows_next(PbRows *rows) {
    rows->column = 0;
    return rows->cursor && !rows->store->fault &&
           rows->store->backend->next(rows->store, rows->cursor);
}

const char *pb_rows_text(PbRows *rows) {
    return rows->store->backend->text(rows->cursor, rows->column++);
}

int64_t pb_rows_integer(PbRows *rows) {
    return rows->store->backend->integer(rows->cursor, rows->column++);
}

double pb_rows_real(PbRows *rows) {
    return rows->store->backend->real(rows->cursor, rows->column++);
}

GBytes *pb_rows_blob(PbRows *rows) {
    return rows->store->backend->blob(rows->cursor, rows->column++);
}

int64_t pb_rows_run(PbRows rows) {
    const int64_t first = pb_rows_next(&rows) ? pb_rows_integer(&rows) : 0;
    pb_rows_clear(&rows);
    return first;
}

void pb_sql_script(PbStore *store, const char *sql) {
    if (!store->fault)
        store->backend->script(store, sql);
}

bool pb_sql_finish(PbStore *store, GError **error) {
    if (store->walks == 0)
        store->backend->end(store);
    return !store->fault || pb_pass_on(error, &store->fault);
}

/* `replacing` takes the place of "CREATE VIEW name", with \1 for the name. */
static char *views_script(const char *replacing) {
    g_autoptr(GBytes) views = pb_embedded_file("reports/store/schema/views.sql");
    g_autoptr(GRegex) head = g_regex_new("CREATE VIEW (\\w+)", 0, 0, NULL);
    return g_regex_replace(head, g_bytes_get_data(views, NULL), -1, 0, replacing, 0, NULL);
}

GStrv pb_sql_migrations(const char *stem, const char *replace_view) {
    g_auto(GStrv) files = pb_embedded_list("reports/store/schema");
    g_autofree char *views = views_script(replace_view);
    GStrv scripts = g_new0(char *, g_strv_length(files) + 1);
    guint count = 0;
    for (;; count++) {
        g_autofree char *name = g_strdup_printf("reports/store/schema/%s-%u.sql", stem, count + 1);
        if (!g_strv_contains((const char *const *)files, name))
            break;
        g_autoptr(GBytes) script = pb_embedded_file(name);
        scripts[count] = g_strdup(g_bytes_get_data(script, NULL));
    }
    g_autofree char *last = scripts[count - 1];
    scripts[count - 1] = g_strconcat(last, views, NULL);
    return scripts;
}

bool pb_sql_check_format(const PbStore *store, int64_t format, int64_t newest, GError **error) {
    return format <= newest ||
           pb_fail(error, PB_ERROR_INPUT,
                   "the store %s is from a newer panelbench (format %" G_GINT64_FORMAT
                   "; this one knows up to %" G_GINT64_FORMAT "), and was left untouched. "
                   "Upgrade panelbench.",
                   store->path, format, newest);
}
