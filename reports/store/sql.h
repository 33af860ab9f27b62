/* The store's connection, for the files of this folder.
 *
 * The first fault is kept and makes every later statement do nothing, so a transaction reads as a
 * plain list of statements with one pb_sql_finish() at its end. */
#pragma once

#include "common/error.h"
#include "reports/store/store.h"

#include <sqlite3.h>

struct PbStore {
    char *path;
    char *owner; /* this process, as open runs name it */
    sqlite3 *db;
    GHashTable *statements; /* prepared once, by their text */
    GError *fault;
};

typedef struct {
    PbStore *store;
    sqlite3_stmt *statement; /* NULL after a fault */
    int column;              /* the next to be taken */
} PbRows;

/* `types` has a letter for each parameter: t a string or NULL, i an int, l an int64_t, d a double
 * (NAN is NULL), b a GBytes pointer. */
PbRows pb_sql_query(PbStore *store, const char *sql, const char *types, ...);
void pb_rows_clear(PbRows *rows);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbRows, pb_rows_clear)

/* False at the end and on a fault. */
bool pb_rows_next(PbRows *rows);

/* Each takes the row's next column. Text is valid until the next row; NULL reads as NULL or NAN. */
const char *pb_rows_text(PbRows *rows);
int64_t pb_rows_integer(PbRows *rows);
double pb_rows_real(PbRows *rows);
GBytes *pb_rows_blob(PbRows *rows);

/* Runs a statement, and returns the integer in its first row if it has one; else 0. */
#define pb_sql_run(...) pb_rows_run(pb_sql_query(__VA_ARGS__))
int64_t pb_rows_run(PbRows rows);

/* Runs several statements that have no parameters. */
void pb_sql_script(PbStore *store, const char *sql);

/* Keeps the fault that a row cannot be understood. */
void pb_sql_damaged(PbStore *store, const char *what);

/* Commits an open transaction. After a fault it rolls back and fails, and the store is usable
 * again. */
bool pb_sql_finish(PbStore *store, GError **error) G_GNUC_WARN_UNUSED_RESULT;
