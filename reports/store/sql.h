/* The store's connection, for the files of this folder.
 *
 * The first fault is kept and makes every later statement do nothing, so a transaction reads as a
 * plain list of statements with one pb_sql_finish() at its end. */
#pragma once

#include "common/error.h"
#include "reports/store/store.h"

#include <stdarg.h>
#include <stdint.h>
#include <sys/stat.h>

typedef struct PbBackend PbBackend;

/* See file_watch.h. Zero-initialised for the plant. */
typedef struct {
    char *path;
    struct stat opened;
    bool is_unlocked;
    char *last_run_id; /* that this connection committed; may be NULL */
    int64_t archived;  /* the rows that this table had then */
} PbWatchedFile;

struct PbStore {
    const PbBackend *backend;
    void *connection; /* the backend's */
    char *path;       /* or a URL without its password */
    char *owner;      /* this process, as open runs name it */
    PbWatchedFile file;
    GError *fault;
    int walks; /* under way; the transaction ends with the last of them */
};

typedef struct {
    PbStore *store;
    void *cursor; /* the backend's; NULL after a fault */
    int column;   /* the next to be taken */
} PbRows;

/* What differs between SQLite and PostgreSQL. Faults go to the store. */
struct PbBackend {
    /* With `streams`, the rows need not fit in memory. */
    void *(*query)(PbStore *store, const char *sql, bool streams, const char *types,
                   va_list *values);
    bool (*next)(PbStore *store, void *cursor);
    const char *(*text)(void *cursor, int column);
    int64_t (*integer)(void *cursor, int column);
    double (*real)(void *cursor, int column);
    GBytes *(*blob)(void *cursor, int column);
    void (*release)(PbStore *store, void *cursor);
    void (*script)(PbStore *store, const char *sql);
    /* Commits an open transaction, or after a fault rolls it back. */
    void (*end)(PbStore *store);
    /* Adds an SQLite store's rows to the table of that name. Their first column takes the place of
     * their second. */
    void (*load)(PbStore *store, const char *table, PbRows *rows);
    void (*disconnect)(PbStore *store);

    const char *begin_durably; /* a script */
    const char *among_numbers; /* follows a column; its parameter is a JSON array of integers */
    const char *among_texts;   /* the same for strings */
    const char *json_members; /* a table of the `key` and `value` in its parameter, a JSON object */
    const char *now_us; /* a query for the time on the store's own clock; NULL if it has none */
    /* A query for as many unused values of `seq` as its parameter says. TABLE_NAME in it stands for
     * the table. */
    const char *new_seqs;
};

/* Not connected yet. Takes `path` over. */
PbStore *pb_store_new(const PbBackend *backend, char *path);

/* `types` has a letter for each parameter: t a string or NULL, i an int, l an int64_t, d a double
 * (NAN is NULL), and in SQLite alone b a GBytes pointer. */
PbRows pb_sql_query(PbStore *store, const char *sql, const char *types, ...);
/* The same for any number of rows. */
PbRows pb_sql_stream(PbStore *store, const char *sql, const char *types, ...);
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

/* The embedded scripts STEM-1.sql, STEM-2.sql and so on. The last is followed by the views,
 * each of which starts with `replace_view`, where \1 is its name. */
GStrv pb_sql_migrations(const char *stem, const char *replace_view);

/* Fails with PB_ERROR_INPUT if the store's format is past the newest that is known here. */
bool pb_sql_check_format(const PbStore *store, int64_t format, int64_t newest,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;
