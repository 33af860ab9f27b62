/* Noticing that the file of an open store is no longer the one that was opened. */
#pragma once

#include "reports/store/sql.h"

/* Starts watching. With `is_unlocked`, the connection has no lock on the file, so any change to it
 * spoils what is read. */
void pb_file_watch_start(PbStore *store, const char *path, bool is_unlocked);

/* Gives the store a fault if its file was moved, removed or replaced, or has changed while it is
 * read with no lock. Call it outside a transaction. */
void pb_file_watch_check(PbStore *store);

/* After a commit: brings the file itself up to date from SQLite's log, so that it is whole wherever
 * it is moved, and remembers the run as one that it must have from now on. */
void pb_file_watch_note_run(PbStore *store, const char *id);
