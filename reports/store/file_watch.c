#include "reports/store/file_watch.h"

#include "reports/store/sqlite.h"

void pb_file_watch_start(PbStore *store, const char *path, bool is_unlocked) {
    store->file = (PbWatchedFile){.is_unlocked = is_unlocked};
    if (stat(path, &store->file.opened) == 0)
        store->file.path = g_strdup(path);
}

/* A copy that was written over the file has its inode, and not its latest run. */
static bool has_lost_last_run(PbStore *store) {
    if (!store->file.last_run_id)
        return false;
    sqlite3_db_release_memory(pb_sqlite_db(store));
    return !pb_sql_run(
        store,
        "SELECT EXISTS (SELECT 1 FROM runs WHERE id = ?) OR (SELECT count(*) FROM archived) > ?",
        "tl", store->file.last_run_id, store->file.archived);
}

/* The log keeps its name, and must not be played into whatever file takes the store's. */
static void empty_log(PbStore *store) {
    sqlite3_busy_timeout(pb_sqlite_db(store), 0);
    sqlite3_wal_checkpoint_v2(pb_sqlite_db(store), "main", SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
}

void pb_file_watch_check(PbStore *store) {
    const PbWatchedFile *const file = &store->file;
    struct stat now;
    if (!file->path || store->fault)
        return;
    const bool is_there = stat(file->path, &now) == 0 && now.st_dev == file->opened.st_dev &&
                          now.st_ino == file->opened.st_ino;
    if (file->is_unlocked) {
        if (is_there && (now.st_mtim.tv_sec != file->opened.st_mtim.tv_sec ||
                         now.st_mtim.tv_nsec != file->opened.st_mtim.tv_nsec))
            g_set_error(&store->fault, PB_ERROR, PB_ERROR_STORE,
                        "a bench began to write to the store %s while it was being read. Give the "
                        "command again.",
                        store->path);
        return;
    }
    if (is_there && !has_lost_last_run(store))
        return;
    empty_log(store);
    if (!store->fault)
        g_set_error(&store->fault, PB_ERROR, PB_ERROR_STORE,
                    "the file of the store %s was moved, removed or replaced while it was open. "
                    "Start panelbench again, and use panelbench backup to copy a store.",
                    store->path);
}

void pb_file_watch_note_run(PbStore *store, const char *id) {
    sqlite3_wal_checkpoint_v2(pb_sqlite_db(store), "main", SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    g_free(store->file.last_run_id);
    store->file.last_run_id = g_strdup(id);
    store->file.archived = pb_sql_run(store, "SELECT count(*) FROM archived", "");
}

bool pb_store_check_file(PbStore *store, GError **error) {
    pb_file_watch_check(store);
    return pb_sql_finish(store, error);
}
