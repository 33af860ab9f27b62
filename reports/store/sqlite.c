#include "reports/store/sqlite.h"

#include <math.h>

typedef struct {
    sqlite3 *db;
    GHashTable *statements; /* prepared once, by their text */
} Connection;

sqlite3 *pb_sqlite_db(const PbStore *store) {
    return ((const Connection *)store->connection)->db;
}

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
                    sqlite3_errmsg(pb_sqlite_db(store)), remedy_for(code));
    return !store->fault;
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

/* A statement is out of the cache while it is in use, so a walk may run its own query again. */
static sqlite3_stmt *prepare(PbStore *store, const char *sql) {
    const Connection *const connection = store->connection;
    void *statement = NULL;
    if (!g_hash_table_steal_extended(connection->statements, sql, NULL, &statement))
        check(store, sqlite3_prepare_v3(connection->db, sql, -1, SQLITE_PREPARE_PERSISTENT,
                                        (sqlite3_stmt **)&statement, NULL));
    return statement;
}

static void release(PbStore *store, void *statement) {
    check(store, sqlite3_reset(statement));
    g_hash_table_replace(((Connection *)store->connection)->statements,
                         (char *)sqlite3_sql(statement), statement);
}

static void *query(PbStore *store, const char *sql, bool streams, const char *types,
                   va_list *values) {
    (void)streams;
    sqlite3_stmt *const statement = prepare(store, sql);
    for (int i = 0; types[i] && !store->fault; i++)
        check(store, bind(statement, i + 1, types[i], values));
    return statement;
}

static bool next(PbStore *store, void *statement) {
    const int code = sqlite3_step(statement);
    return check(store, code) && code == SQLITE_ROW;
}

static const char *text(void *statement, int column) {
    return (const char *)sqlite3_column_text(statement, column);
}

static int64_t integer(void *statement, int column) {
    return sqlite3_column_int64(statement, column);
}

static double real(void *statement, int column) {
    sqlite3_value *const value = sqlite3_column_value(statement, column);
    return sqlite3_value_type(value) == SQLITE_NULL ? NAN : sqlite3_value_double(value);
}

static GBytes *blob(void *statement, int column) {
    const void *const data = sqlite3_column_blob(statement, column);
    return g_bytes_new(data, (size_t)sqlite3_column_bytes(statement, column));
}

static void script(PbStore *store, const char *sql) {
    check(store, sqlite3_exec(pb_sqlite_db(store), sql, NULL, NULL, NULL));
}

static void end(PbStore *store) {
    if (!sqlite3_get_autocommit(pb_sqlite_db(store)))
        pb_sql_run(store, "COMMIT", "");
    if (store->fault)
        sqlite3_exec(pb_sqlite_db(store), "ROLLBACK", NULL, NULL, NULL);
}

char *pb_sqlite_stored_columns(PbStore *store, const char *table, const char *prefix) {
    g_auto(PbRows) rows =
        pb_sql_query(store, "SELECT group_concat(? || name) FROM pragma_table_info(?, 'main')",
                     "tt", prefix, table);
    return g_strdup(pb_rows_next(&rows) ? pb_rows_text(&rows) : "");
}

char *pb_sqlite_loaded_columns(const PbRows *rows) {
    GString *list = g_string_new(NULL);
    for (int i = 1; i < sqlite3_column_count(rows->cursor); i++) {
        char *const quoted =
            sqlite3_mprintf("%c\"%w\"", i == 1 ? '(' : ',', sqlite3_column_name(rows->cursor, i));
        g_string_append(list, quoted);
        sqlite3_free(quoted);
    }
    return g_string_free(g_string_append_c(list, ')'), FALSE);
}

sqlite3_value *pb_sqlite_loaded_value(const PbRows *rows, int index) {
    return sqlite3_column_value(rows->cursor, index == 0 ? 0 : index + 1);
}

static void load(PbStore *store, const char *table, PbRows *rows) {
    const int count = sqlite3_column_count(rows->cursor) - 1;
    g_autofree char *columns = pb_sqlite_loaded_columns(rows);
    g_autoptr(GString) sql = g_string_new(NULL);
    g_string_printf(sql, "INSERT INTO %s %s VALUES (?", table, columns);
    for (int i = 1; i < count; i++)
        g_string_append(sql, ",?");
    g_auto(PbRows) insert = pb_sql_query(store, g_string_append_c(sql, ')')->str, "");
    while (!store->fault && pb_rows_next(rows)) {
        for (int i = 0; i < count; i++)
            check(store, sqlite3_bind_value(insert.cursor, i + 1, pb_sqlite_loaded_value(rows, i)));
        pb_rows_next(&insert);
        check(store, sqlite3_reset(insert.cursor));
    }
}

static void disconnect(PbStore *store) {
    Connection *const connection = store->connection;
    g_hash_table_unref(connection->statements);
    sqlite3_close(connection->db);
    g_free(connection);
}

static const PbBackend SQLITE = {
    query,
    next,
    text,
    integer,
    real,
    blob,
    release,
    script,
    end,
    load,
    disconnect,
    .begin_durably = "PRAGMA synchronous = FULL; BEGIN IMMEDIATE",
    .among_numbers = "IN (SELECT value FROM json_each(?))",
    .among_texts = "IN (SELECT value FROM json_each(?))",
    .json_members = "json_each(?)",
    .new_seqs = "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT ?)"
                " SELECT i + max(coalesce((SELECT max(seq) FROM TABLE_NAME), 0), coalesce((SELECT "
                "seq FROM sqlite_sequence WHERE name = 'TABLE_NAME'), 0)) FROM n",
};

static void finalize(void *statement) {
    sqlite3_finalize(statement);
}

PbStore *pb_sqlite_connect(const char *path, const char *name, int flags) {
    PbStore *const store = pb_store_new(&SQLITE, g_filename_display_name(path));
    Connection *const connection = store->connection = g_new0(Connection, 1);
    connection->statements = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, finalize);
    if (sqlite3_open_v2(name, &connection->db, flags | SQLITE_OPEN_NOMUTEX, NULL) != SQLITE_OK)
        g_set_error(&store->fault, PB_ERROR, PB_ERROR_STORE,
                    "cannot open the store %s (%s). Check that its folder exists and that this "
                    "user may write there.",
                    store->path, g_strerror(sqlite3_system_errno(connection->db)));
    sqlite3_busy_timeout(connection->db, PB_BUSY_WAIT_MS);
    return store;
}
