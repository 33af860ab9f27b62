/* Opening a store: knowing it for ours, and bringing it up to date. */
#include "reports/store/sql.h"

#include "common/embedded.h"
#include "common/error.h"
#include "common/process.h"

enum { APPLICATION_ID = 0x50424E43 /* "PBNC" */, BUSY_WAIT_MS = 10000 };

typedef struct {
    int64_t application, version, objects;
} Header;

static void finalize(void *statement) {
    sqlite3_finalize(statement);
}

static PbStore *connect_to(const char *path, const char *name, int flags) {
    PbStore *const store = g_new0(PbStore, 1);
    store->path = g_filename_display_name(path);
    store->owner = pb_process_name();
    store->statements = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, finalize);
    if (sqlite3_open_v2(name, &store->db, flags | SQLITE_OPEN_NOMUTEX, NULL) != SQLITE_OK)
        g_set_error(&store->fault, PB_ERROR, PB_ERROR_STORE,
                    "cannot open the store %s (%s). Check that its folder exists and that this "
                    "user may write there.",
                    store->path, g_strerror(sqlite3_system_errno(store->db)));
    sqlite3_busy_timeout(store->db, BUSY_WAIT_MS);
    return store;
}

void pb_store_close(PbStore *store) {
    g_hash_table_unref(store->statements);
    sqlite3_close(store->db);
    g_clear_error(&store->fault);
    g_free(store->owner);
    g_free(store->path);
    g_free(store);
}

const char *pb_store_path(const PbStore *store) {
    return store->path;
}

static Header read_header(PbStore *store) {
    g_auto(PbRows) rows =
        pb_sql_query(store,
                     "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)"
                     " FROM pragma_application_id, pragma_user_version",
                     "");
    Header header = {0};
    if (pb_rows_next(&rows)) {
        header.application = pb_rows_integer(&rows);
        header.version = pb_rows_integer(&rows);
        header.objects = pb_rows_integer(&rows);
    }
    return header;
}

static bool fail_foreign(const PbStore *store, GError **error) {
    return pb_fail(error, PB_ERROR_INPUT,
                   "%s is not a panelbench store, and was left untouched. Give --db another file.",
                   store->path);
}

static bool check_header(const PbStore *store, Header header, int64_t newest, GError **error) {
    const bool is_empty = header.application == 0 && header.version == 0 && header.objects == 0;
    if (!is_empty && (header.application != APPLICATION_ID || header.version < 1))
        return fail_foreign(store, error);
    if (header.version > newest)
        return pb_fail(error, PB_ERROR_INPUT,
                       "the store %s is from a newer panelbench (format %" G_GINT64_FORMAT
                       "; this one knows up to %" G_GINT64_FORMAT "), and was left untouched. "
                       "Upgrade panelbench.",
                       store->path, header.version, newest);
    return true;
}

/* Opened as immutable, a file gets no lock, no journal and no recovery: nothing can change it. */
static bool peek(const char *path, const char *absolute, int64_t newest, GError **error) {
    g_autofree char *escaped = g_uri_escape_string(absolute, "/", FALSE);
    g_autofree char *uri = g_strconcat("file:", escaped, "?immutable=1", NULL);
    g_autoptr(PbStore) store = connect_to(path, uri, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI);
    const Header header = read_header(store);
    if (sqlite3_errcode(store->db) == SQLITE_NOTADB)
        return fail_foreign(store, error);
    return check_header(store, header, newest, error);
}

static bool migrate(PbStore *store, const char *const *scripts, int64_t newest, GError **error) {
    pb_sql_script(store, "BEGIN IMMEDIATE");
    /* Another program may have done it since the header was first read. */
    const Header header = read_header(store);
    if (!check_header(store, header, newest, error))
        return false;
    for (int64_t version = header.version; version < newest; version++)
        pb_sql_script(store, scripts[version]);
    g_autofree char *stamp = g_strdup_printf("PRAGMA application_id = %d; PRAGMA user_version = %d",
                                             APPLICATION_ID, (int)newest);
    pb_sql_script(store, stamp);
    return pb_sql_finish(store, error);
}

/* SQLite does not wait for the lock that the change of mode needs. */
static void enter_wal_mode(PbStore *store) {
    for (int waited_ms = 0; waited_ms < BUSY_WAIT_MS; waited_ms += 10) {
        if (sqlite3_exec(store->db, "PRAGMA journal_mode = WAL", NULL, NULL, NULL) != SQLITE_BUSY)
            return;
        g_usleep(10000);
    }
}

static bool set_up(PbStore *store, PbStoreMode mode, const char *const *scripts, int64_t newest,
                   GError **error) {
    /* A log beside the file may hold a newer header than the peek saw. */
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    const Header header = read_header(store);
    if (!pb_sql_finish(store, error) || !check_header(store, header, newest, error))
        return false;
    if (header.version == 0 && mode == PB_STORE_EXISTING)
        return fail_foreign(store, error);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    pb_sql_script(store, "PRAGMA synchronous = FULL");
    if (header.version < newest && !migrate(store, scripts, newest, error))
        return false;
    if (mode == PB_STORE_CREATE)
        enter_wal_mode(store);
    return pb_sql_finish(store, error);
}

PbStore *pb_store_open_with(const char *path, PbStoreMode mode, const char *const *scripts,
                            GError **error) {
    int64_t newest = 0;
    while (scripts[newest])
        newest++;
    /* As a full path, no name is one of SQLite's special ones, whose contents are not kept. */
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    const bool exists = g_file_test(absolute, G_FILE_TEST_EXISTS);
    if (!exists && mode == PB_STORE_EXISTING) {
        g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                    "there is no store at %s. Give --db the file that the runs went to.", path);
        return NULL;
    }
    if (exists && !peek(path, absolute, newest, error))
        return NULL;
    g_autoptr(PbStore) store =
        connect_to(path, absolute, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    return set_up(store, mode, scripts, newest, error) ? g_steal_pointer(&store) : NULL;
}

PbStore *pb_store_open(const char *path, PbStoreMode mode, GError **error) {
    g_auto(GStrv) files = pb_embedded_list("reports/store");
    g_auto(GStrv) scripts = g_new0(char *, g_strv_length(files) + 1);
    for (guint i = 0; files[i]; i++) {
        g_autofree char *name = g_strdup_printf("reports/store/schema-%u.sql", i + 1);
        g_autoptr(GBytes) script = pb_embedded_file(name);
        scripts[i] = g_strdup(g_bytes_get_data(script, NULL));
    }
    return pb_store_open_with(path, mode, (const char *const *)scripts, error);
}
