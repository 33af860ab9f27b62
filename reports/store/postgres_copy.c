#include "reports/store/postgres_copy.h"

#include "reports/store/postgres_result.h"
#include "reports/store/postgres_text.h"
#include "reports/store/sqlite.h"

#include <string.h>

enum { SEND_AT_BYTES = 1 << 16, OID_OF_DOUBLE = 701 };

static void append_integer(GString *data, int64_t value, int size) {
    const guint64 big_endian = GUINT64_TO_BE((guint64)value);
    g_string_append_len(data, (const char *)&big_endian + sizeof big_endian - size, size);
}

/* `shape` is an empty result with the table's columns. */
static void append_field(const PGconn *server, GString *data, sqlite3_value *value,
                         const PGresult *shape, int column) {
    const int size = PQfsize(shape, column);
    if (sqlite3_value_type(value) == SQLITE_NULL) {
        append_integer(data, -1, 4);
    } else if (size < 0 && sqlite3_value_type(value) == SQLITE_TEXT) {
        g_autofree char *text = pb_postgres_escape(server, (const char *)sqlite3_value_text(value));
        append_integer(data, (int64_t)strlen(text), 4);
        g_string_append(data, text);
    } else if (size < 0) {
        const char *const bytes = sqlite3_value_blob(value);
        append_integer(data, sqlite3_value_bytes(value), 4);
        g_string_append_len(data, bytes, sqlite3_value_bytes(value));
    } else {
        int64_t bits = sqlite3_value_int64(value);
        if (PQftype(shape, column) == OID_OF_DOUBLE)
            memcpy(&bits, &(double){sqlite3_value_double(value)}, sizeof bits);
        append_integer(data, size, 4);
        append_integer(data, bits, size);
    }
}

static bool send(PbStore *store, GString *data) {
    const bool is_sent = PQputCopyData(store->connection, data->str, (int)data->len) == 1;
    g_string_truncate(data, 0);
    return is_sent;
}

static bool send_rows(PbStore *store, const PGresult *shape, PbRows *rows) {
    static const char HEADER[19] = "PGCOPY\n\377\r\n";
    g_autoptr(GString) data = g_string_new_len(HEADER, sizeof HEADER);
    while (pb_rows_next(rows)) {
        append_integer(data, PQnfields(shape), 2);
        for (int i = 0; i < PQnfields(shape); i++)
            append_field(store->connection, data, pb_sqlite_loaded_value(rows, i), shape, i);
        if (data->len >= SEND_AT_BYTES && !send(store, data))
            return false;
    }
    append_integer(data, -1, 2);
    return send(store, data);
}

void pb_postgres_load(PbStore *store, const char *table, PbRows *rows) {
    g_autofree char *columns = pb_sqlite_loaded_columns(rows);
    g_autofree char *ask = g_strdup_printf("SELECT %.*s FROM %s LIMIT 0", (int)strlen(columns) - 2,
                                           columns + 1, table);
    g_autofree char *copy =
        g_strdup_printf("COPY %s %s FROM STDIN (FORMAT binary)", table, columns);
    g_autoptr(PGresult) shape = PQexec(store->connection, ask);
    g_autoptr(PGresult) started =
        pb_postgres_check(store, shape) ? PQexec(store->connection, copy) : NULL;
    if (!pb_postgres_check(store, started))
        return;
    if (!send_rows(store, shape, rows) || PQputCopyEnd(store->connection, NULL) != 1) {
        pb_postgres_check(store, NULL);
        return;
    }
    for (PGresult *result; (result = PQgetResult(store->connection)); PQclear(result))
        pb_postgres_check(store, result);
}
