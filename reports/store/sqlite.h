/* SQLite behind sql.h. A cursor of its rows is an sqlite3_stmt. */
#pragma once

#include "reports/store/sql.h"

#include <sqlite3.h>

enum { PB_BUSY_WAIT_MS = 10000 };

/* `name` and `flags` are SQLite's, and `path` is for messages. A failure is the store's fault. */
PbStore *pb_sqlite_connect(const char *path, const char *name, int flags);

sqlite3 *pb_sqlite_db(const PbStore *store);

/* "(a, b, c)": the columns that a backend's `load` is to fill from those rows. The caller frees it.
 */
char *pb_sqlite_loaded_columns(const PbRows *rows);

/* The value for the n-th of them in the current row. */
sqlite3_value *pb_sqlite_loaded_value(const PbRows *rows, int index);

/* A table's columns between commas, each after `prefix`, without those that SQLite computes. The
 * caller frees it. */
char *pb_sqlite_stored_columns(PbStore *store, const char *table, const char *prefix);
