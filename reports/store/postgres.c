#include "reports/store/postgres.h"

#include <math.h>
#include <string.h>

#include "reports/store/postgres_copy.h"
#include "reports/store/postgres_result.h"
#include "reports/store/postgres_text.h"

enum { MAX_PARAMETERS = 24 };

typedef struct {
    PGresult *result;
    int row;
    char name[24];    /* of the server's cursor; "" if the result has all the rows */
    GPtrArray *texts; /* of this row, unescaped; NULL for a database that needs no escapes */
} Cursor;

/* A pooler such as PgBouncer may give each transaction another session, so every statement runs in
 * a transaction that brings its own settings. A time limit that the administrator has set stays. */
static void enter_transaction(PbStore *store) {
    if (PQtransactionStatus(store->connection) != PQTRANS_IDLE)
        return;
    g_autoptr(PGresult) result =
        PQexec(store->connection,
               "BEGIN; SET LOCAL search_path = panelbench; SET LOCAL extra_float_digits = 3;"
               " SET LOCAL jit = off; SET LOCAL cursor_tuple_fraction = 1;"
               " SELECT set_config('lock_timeout', '10s', true) WHERE "
               "current_setting('lock_timeout') = '0'");
    pb_postgres_check(store, result);
}

static void execute(PbStore *store, const char *sql) {
    g_autoptr(PGresult) result = PQexec(store->connection, sql);
    pb_postgres_check(store, result);
}

static void script(PbStore *store, const char *sql) {
    enter_transaction(store);
    execute(store, sql);
}

static char *parameter_text(const PbStore *store, char type, va_list *values) {
    if (type == 't')
        return pb_postgres_escape(store->connection, va_arg(*values, const char *));
    if (type != 'd')
        return g_strdup_printf("%" G_GINT64_FORMAT,
                               type == 'i' ? va_arg(*values, int) : va_arg(*values, int64_t));
    const double value = va_arg(*values, double);
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    return isnan(value) ? NULL : g_strdup(g_ascii_dtostr(text, sizeof text, value));
}

static void append_numbering_marks(GString *text, const char *sql) {
    for (int number = 0; *sql; sql++) {
        if (*sql == '?' && g_ascii_isdigit(sql[1]))
            g_string_append_c(text, '$');
        else if (*sql == '?')
            g_string_append_printf(text, "$%d", ++number);
        else
            g_string_append_c(text, *sql);
    }
}

static void *query(PbStore *store, const char *sql, bool streams, const char *types,
                   va_list *values) {
    Cursor *const cursor = g_new0(Cursor, 1);
    g_autoptr(GString) text = g_string_new(NULL);
    enter_transaction(store);
    if (pb_postgres_needs_escapes(store->connection))
        cursor->texts = g_ptr_array_new_with_free_func(g_free);
    if (streams) {
        g_snprintf(cursor->name, sizeof cursor->name, "walk_%d", store->walks);
        g_string_printf(text, "DECLARE %s NO SCROLL CURSOR FOR ", cursor->name);
    }
    append_numbering_marks(text, sql);
    char *parameters[MAX_PARAMETERS];
    const int count = (int)MIN(strlen(types), MAX_PARAMETERS);
    for (int i = 0; i < count; i++)
        parameters[i] = parameter_text(store, types[i], values);
    cursor->result = PQexecParams(store->connection, text->str, count, NULL,
                                  (const char *const *)parameters, NULL, NULL, 0);
    cursor->row = -1;
    pb_postgres_check(store, cursor->result);
    for (int i = 0; i < count; i++)
        g_free(parameters[i]);
    return cursor;
}

static bool next(PbStore *store, void *data) {
    Cursor *const cursor = data;
    if (cursor->texts)
        g_ptr_array_set_size(cursor->texts, 0);
    if (++cursor->row >= PQntuples(cursor->result) && *cursor->name) {
        g_autofree char *fetch = g_strconcat("FETCH 1024 FROM ", cursor->name, NULL);
        PQclear(cursor->result);
        cursor->result = PQexec(store->connection, fetch);
        cursor->row = 0;
    }
    return pb_postgres_check(store, cursor->result) && cursor->row < PQntuples(cursor->result);
}

static const char *text(void *data, int column) {
    const Cursor *const cursor = data;
    if (PQgetisnull(cursor->result, cursor->row, column))
        return NULL;
    const char *const stored = PQgetvalue(cursor->result, cursor->row, column);
    if (!cursor->texts)
        return stored;
    g_ptr_array_add(cursor->texts, pb_postgres_unescape(stored));
    return cursor->texts->pdata[cursor->texts->len - 1];
}

static int64_t integer(void *cursor, int column) {
    const char *const digits = text(cursor, column);
    return digits ? g_ascii_strtoll(digits, NULL, 10) : 0;
}

static double real(void *cursor, int column) {
    const char *const digits = text(cursor, column);
    return digits ? g_ascii_strtod(digits, NULL) : NAN;
}

static GBytes *blob(void *cursor, int column) {
    size_t size = 0;
    unsigned char *const bytes =
        PQunescapeBytea((const unsigned char *)text(cursor, column), &size);
    return g_bytes_new_with_free_func(bytes, size, PQfreemem, bytes);
}

static void release(PbStore *store, void *data) {
    g_autofree Cursor *cursor = data;
    g_autofree char *close = g_strconcat("CLOSE ", cursor->name, NULL);
    if (*cursor->name)
        pb_sql_script(store, close);
    g_clear_pointer(&cursor->texts, g_ptr_array_unref);
    PQclear(cursor->result);
}

static void end(PbStore *store) {
    const PGTransactionStatusType status = PQtransactionStatus(store->connection);
    if (status == PQTRANS_INTRANS || status == PQTRANS_INERROR)
        execute(store, store->fault ? "ROLLBACK" : "COMMIT");
}

static void disconnect(PbStore *store) {
    PQfinish(store->connection);
}

static const PbBackend POSTGRES = {
    query,
    next,
    text,
    integer,
    real,
    blob,
    release,
    script,
    end,
    pb_postgres_load,
    disconnect,
    .begin_durably = "SET LOCAL synchronous_commit = on",
    .among_numbers = "= ANY (translate(?, '[]', '{}')::bigint[])",
    .among_texts = "= ANY (ARRAY(SELECT json_array_elements_text(?::json)))",
    .json_members = "json_each_text(?::json)",
    .now_us = "SELECT (1000000 * extract(epoch FROM clock_timestamp()))::bigint",
    .new_seqs = "SELECT nextval('run_numbers') FROM generate_series(1, ?::integer)",
};

static void ignore_notice(void *data, const char *message) {
    (void)data;
    (void)message;
}

/* The URL overrules what stands before it. Those settings end any wait on a dead network. */
PbStore *pb_postgres_connect(char *name, const char *url) {
    const char *const keys[] = {"connect_timeout",  "keepalives_idle",  "keepalives_interval",
                                "keepalives_count", "tcp_user_timeout", "fallback_application_name",
                                "dbname",           "client_encoding",  NULL};
    const char *const values[] = {"10", "20", "5", "4", "60000", "panelbench", url, "UTF8", NULL};
    PbStore *const store = pb_store_new(&POSTGRES, name);
    store->connection = PQconnectdbParams(keys, values, 1);
    PQsetNoticeProcessor(store->connection, ignore_notice, NULL);
    if (PQstatus(store->connection) != CONNECTION_OK)
        pb_postgres_check(store, NULL);
    return store;
}
