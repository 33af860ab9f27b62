/* Opening a store: knowing it for ours, and bringing it up to date. */
#include "reports/store/sqlite.h"

#include "common/error.h"
#include "reports/store/file_watch.h"
#include "reports/store/plant.h"

#include <fcntl.h>
#include <unistd.h>

enum { APPLICATION_ID = 0x50424E43 /* "PBNC" */ };

typedef struct {
    int64_t application, version, objects;
} Header;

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
    return pb_sql_check_format(store, header.version, newest, error);
}

static PbStore *connect_to_read(const char *path, const char *absolute, const char *parameter) {
    g_autofree char *escaped = g_uri_escape_string(absolute, "/", FALSE);
    g_autofree char *uri = g_strconcat("file:", escaped, "?", parameter, NULL);
    return pb_sqlite_connect(path, uri, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI);
}

/* Opened as immutable, a file gets no lock, no journal and no recovery: nothing can change it. */
static PbStore *connect_immutable(const char *path, const char *absolute) {
    return connect_to_read(path, absolute, "immutable=1");
}

/* SQLite makes two files beside a store even to read it. They would be this user's, and the store's
 * owner could then no longer write. For root, it gives them to the owner. */
static bool is_only_a_guest(const char *absolute) {
    g_autofree char *folder = g_path_get_dirname(absolute);
    struct stat file;
    return access(absolute, W_OK) != 0 || access(folder, W_OK) != 0 ||
           (stat(absolute, &file) == 0 && geteuid() != 0 && file.st_uid != geteuid());
}

/* With no log there, nobody has it open and the file is whole. */
static PbStore *connect_as_guest(const char *path, const char *absolute) {
    g_autofree char *target = realpath(absolute, NULL);
    g_autofree char *log = g_strconcat(target ? target : absolute, "-wal", NULL);
    if (g_file_test(log, G_FILE_TEST_EXISTS))
        return connect_to_read(path, absolute, "readonly_shm=1");
    PbStore *const store = connect_immutable(path, absolute);
    pb_file_watch_start(store, absolute, true);
    return store;
}

/* For an older store that must stay as it is. SQLite removes the copy when it is closed. */
static PbStore *private_copy(PbStore *original) {
    PbStore *const copy =
        pb_sqlite_connect(original->path, "", SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    sqlite3_backup *const backup =
        sqlite3_backup_init(pb_sqlite_db(copy), "main", pb_sqlite_db(original), "main");
    const int code = backup ? sqlite3_backup_step(backup, -1) : SQLITE_ERROR;
    sqlite3_backup_finish(backup);
    pb_file_watch_check(original);
    if (code != SQLITE_DONE && !original->fault)
        g_set_error(&original->fault, PB_ERROR, PB_ERROR_STORE,
                    "the store %s has an older format, and the scratch copy to read it from cannot "
                    "be made (%s). Set TMPDIR to a folder with room for it.",
                    original->path, sqlite3_errstr(code));
    if (!copy->fault)
        copy->fault = g_steal_pointer(&original->fault);
    pb_store_close(original);
    return copy;
}

static bool peek(const char *path, const char *absolute, int64_t newest, GError **error) {
    g_autoptr(PbStore) store = connect_immutable(path, absolute);
    const Header header = read_header(store);
    if (sqlite3_errcode(pb_sqlite_db(store)) == SQLITE_NOTADB)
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
    for (int waited_ms = 0; waited_ms < PB_BUSY_WAIT_MS; waited_ms += 10) {
        if (sqlite3_exec(pb_sqlite_db(store), "PRAGMA journal_mode = WAL", NULL, NULL, NULL) !=
            SQLITE_BUSY)
            return;
        g_usleep(10000);
    }
}

static bool set_up(PbStore *store, PbStoreMode mode, const char *const *scripts, int64_t newest,
                   GError **error) {
    /* A log beside the file may hold a newer header than the peek saw. */
    sqlite3_db_config(pb_sqlite_db(store), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    const Header header = read_header(store);
    if (!pb_sql_finish(store, error) || !check_header(store, header, newest, error))
        return false;
    if (header.version == 0 && mode != PB_STORE_CREATE)
        return fail_foreign(store, error);
    sqlite3_db_config(pb_sqlite_db(store), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    pb_sql_script(store, "PRAGMA synchronous = FULL");
    if (header.version < newest && !migrate(store, scripts, newest, error))
        return false;
    if (mode == PB_STORE_CREATE)
        enter_wal_mode(store);
    return pb_sql_finish(store, error);
}

static bool is_locked(const char *path) {
    struct flock lock = {.l_type = F_WRLCK};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return access(path, F_OK) == 0;
    const bool is_free = fcntl(descriptor, F_GETLK, &lock) == 0 && lock.l_type == F_UNLCK;
    close(descriptor);
    return !is_free;
}

static bool is_read_only(const char *path) {
    return access(path, F_OK) == 0 && access(path, W_OK) != 0;
}

/* Another user's SQLite program may have left those two files. They are removed only if the log is
 * empty and that program has ended. */
static bool make_writable(const char *path, const char *absolute, GError **error) {
    g_autofree char *log = g_strconcat(absolute, "-wal", NULL);
    g_autofree char *index = g_strconcat(absolute, "-shm", NULL);
    struct stat file;
    if (is_read_only(absolute))
        return pb_fail(error, PB_ERROR_STORE,
                       "this user may not write to the store %s. Run this as its owner, or give "
                       "--db another file.",
                       path);
    if (!is_read_only(log) && !is_read_only(index))
        return true;
    if ((stat(log, &file) != 0 || file.st_size == 0) && !is_locked(index)) {
        unlink(log);
        unlink(index);
    }
    return (!is_read_only(log) && !is_read_only(index)) ||
           pb_fail(error, PB_ERROR_STORE,
                   "another user's program has made %s-wal and %s-shm, so this user cannot write "
                   "to the store. Have that user close the program, and remove both files if the "
                   "first is empty.",
                   path, path);
}

static PbStore *connect_for(PbStoreMode mode, const char *path, const char *absolute,
                            int64_t newest, GError **error) {
    const bool only_reads = mode == PB_STORE_TO_READ || mode == PB_STORE_TO_COPY;
    const bool is_guest = only_reads && is_only_a_guest(absolute);
    if (!is_guest && !make_writable(path, absolute, only_reads ? NULL : error) && !only_reads)
        return NULL;
    PbStore *const store =
        is_guest ? connect_as_guest(path, absolute)
                 : pb_sqlite_connect(path, absolute, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    if (!is_guest)
        pb_file_watch_start(store, absolute, false);
    return (is_guest || mode == PB_STORE_TO_COPY) && read_header(store).version < newest &&
                   !store->fault
               ? private_copy(store)
               : store;
}

PbStore *pb_store_open_with(const char *path, PbStoreMode mode, const char *const *scripts,
                            GError **error) {
    int64_t newest = 0;
    while (scripts[newest])
        newest++;
    /* As a full path, no name is one of SQLite's special ones, whose contents are not kept. */
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    const bool exists = g_file_test(absolute, G_FILE_TEST_EXISTS);
    if (!exists && mode != PB_STORE_CREATE) {
        g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                    "there is no store at %s. Give --db the file that the runs went to.", path);
        return NULL;
    }
    if (exists && !peek(path, absolute, newest, error))
        return NULL;
    g_autoptr(PbStore) store = connect_for(mode, path, absolute, newest, error);
    return store && set_up(store, mode, scripts, newest, error) ? g_steal_pointer(&store) : NULL;
}

PbStore *pb_store_open(const char *path, PbStoreMode mode, GError **error) {
    if (pb_is_plant_url(path) && mode == PB_STORE_TO_READ)
        return pb_plant_open(path, false, error);
    if (pb_is_plant_url(path)) {
        g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                    "this needs a bench's own store, and not the plant's. Give --db a file, and "
                    "send its runs on with panelbench sync.");
        return NULL;
    }
    g_auto(GStrv) scripts = pb_sql_migrations("bench", "DROP VIEW IF EXISTS \\1; CREATE VIEW \\1");
    return pb_store_open_with(path, mode, (const char *const *)scripts, error);
}
