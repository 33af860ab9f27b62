/* Runs and amendments from a bench's store into another store, each exactly once. A record is known
 * by its id, and arrives with all its parts in one transaction, so a transfer can be cut off
 * anywhere and repeated. */
#pragma once

#include "reports/store/store.h"

typedef struct {
    size_t added, known;  /* runs that were new to the other store, and that it had already */
    size_t other_records; /* that were new to it, such as amendments */
                          /* Called after each batch. May be NULL. */
    void (*progress)(size_t done);
} PbTransfer;

/* Every finished run. */
bool pb_store_merge(PbStore *from, PbStore *into, PbTransfer *transfer,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Only the runs whose ids a query of `from` gives, and the records that belong to them. */
bool pb_store_copy_runs(PbStore *from, PbStore *into, const char *run_ids, PbTransfer *transfer,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Those that `from` has not yet noted as sent to that plant; with `rechecks`, all. A plant that has
 * lost the last run noted, as after a restore, is given all too. */
bool pb_store_sync(PbStore *from, PbStore *plant, bool rechecks, PbTransfer *transfer,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Notes how the latest try went, for those who watch the backlog. `fault` is NULL if it went well.
 */
bool pb_store_note_sync(PbStore *store, const char *plant, const char *fault,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* An array with an object for each plant that a sync was tried to: `plant`, the runs `waiting`, and
 * the time `tried` and the `error` of the latest try. It needs no network. */
json_t *pb_store_backlog(PbStore *store, GError **error);
