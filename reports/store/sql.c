#include "reports/store/sql.h"

#include "common/error.h"

#include <math.h>

static const char *remedy_for(int code) {
    switch (code & 0xFF) {
    case SQLITE_FULL:
        return "Free some space on its disk";
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
        return "Close the other program that is writing to it";
    case SQLITE_READONLY:
    case SQLITE_CANTOPEN:
    case SQLITE_PERM:
        return "Check that its folder exists and that this user may write there";
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
        return "Keep the file as it is, and go on with a backup or a new store";
    default:
        return "Check the disk, and that it has room";
    }
}

static bool check(PbStore *store, int code) {
    if (code != SQLITE_OK && code != SQLITE_ROW && code != SQLITE_DONE && !store->fault)
        g_set_error(&store->fault, PB_ERROR, PB_ERROR_STORE, "the store %s: %s. %s.", store->path,
                    sqlite3_errmsg(store->db), remedy_for(code));
    return !store->fault;
}

void pb_sql_damaged(PbStore *store, const char *what) {
    if (!store->fault)
        g_set_error(&store->fault, PB_ERROR, PB_ERROR_STORE, "the store %s: %s is damaged. %s.",
                    store->path, what, remedy_for(SQLITE_CORRUPT));
}

static int bind_blob(sqlite3_stmt *statement, int place, GBytes *bytes) {
    return sqlite3_bind_blob64(statement, place, g_bytes_get_data(bytes, NULL),
                               g_bytes_get_size(bytes), SQLITE_STATIC);
}

/* The caller's strings and bytes outlive the rows, so SQLite need not copy them. */
static int bind(sqlite3_stmt *statement, int place, char type, va_list *values) {
    if (type == 't')
        return sqlite3_bind_text(statement, place, va_arg(*values, const char *), -1,
                                 SQLITE_STATIC);
    if (type == 'i')
        return sqlite3_bind_int(statement, place, va_arg(*values, int));
    if (type == 'l')
        return sqlite3_bind_int64(statement, place, va_arg(*values, int64_t));
    if (type == 'd')
        return sqlite3_bind_double(statement, place, va_arg(*values, double));
    return bind_blob(statement, place, va_arg(*values, GBytes *));
}

PbRows pb_sql_query(PbStore *store, const char *sql, const char *types, ...) {
    PbRows rows = {.store = store};
    if (store->fault)
        return rows;
    rows.statement = g_hash_table_lookup(store->statements, sql);
    if (!rows.statement &&
        check(store, sqlite3_prepare_v3(store->db, sql, -1, SQLITE_PREPARE_PERSISTENT,
                                        &rows.statement, NULL)))
        g_hash_table_insert(store->statements, g_strdup(sql), rows.statement);
    va_list values;
    va_start(values, types);
    for (int i = 0; types[i] && !store->fault; i++)
        check(store, bind(rows.statement, i + 1, types[i], &values));
    va_end(values);
    return rows;
}

void pb_rows_clear(PbRows *rows) {
    if (rows->statement)
        check(rows->store, sqlite3_reset(rows->statement));
}

bool pb_rows_next(PbRows *rows) {
    if (rows->store->fault)
        return false;
    const int code = sqlite3_step(rows->statement);
    rows->column = 0;
    return check(rows->store, code) && code == SQLITE_ROW;
}

const char *pb_rows_text(PbRows *rows) {
    return (const char *)sqlite3_column_text(rows->statement, rows->column++);
}

int64_t pb_rows_integer(PbRows *rows) {
    return sqlite3_column_int64(rows->statement, rows->column++);
}

double pb_rows_real(PbRows *rows) {
    sqlite3_value *const value = sqlite3_column_value(rows->statement, rows->column++);
    return sqlite3_value_type(value) == SQLITE_NULL ? NAN : sqlite3_value_double(value);
}

GBytes *pb_rows_blob(PbRows *rows) {
    const void *const data = sqlite3_column_blob(rows->statement, rows->column);
    return g_bytes_new(data, (size_t)sqlite3_column_bytes(rows->statement, rows->column++));
}

int64_t pb_rows_run(PbRows rows) {
    const int64_t first = pb_rows_next(&rows) ? pb_rows_integer(&rows) : 0;
    pb_rows_clear(&rows);
    return first;
}

void pb_sql_script(PbStore *store, const char *sql) {
    if (!store->fault)
        check(store, sqlite3_exec(store->db, sql, NULL, NULL, NULL));
}

bool pb_sql_finish(PbStore *store, GError **error) {
    if (!sqlite3_get_autocommit(store->db))
        pb_sql_run(store, "COMMIT", "");
    if (!store->fault)
        return true;
    sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
    return pb_pass_on(error, &store->fault);
}
