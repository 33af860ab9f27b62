/* Moving old runs into a store of their own. */
#pragma once

#include "reports/store/store.h"

typedef struct {
    size_t serials, runs; /* that were moved */
    /* Serials with an old run that stay, each under the first reason that applies. */
    size_t not_passed, not_sent, with_later_runs, bench_checks;
} PbArchiving;

/* Moves each serial whose runs all started by `until`, with its amendments, into the store at
 * `path`, which is made if need be. Nothing is removed before every row has been read back from
 * there, and then all is removed in one transaction. With a NULL path it only counts. A run must
 * have reached the plant of that name, or for NULL each that a sync was tried to. */
bool pb_archive(PbStore *store, const char *until, const char *plant, const char *path,
                PbArchiving *archiving, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* How many units of a lot, or for NULL of any, the store has archived. 0 after a fault. */
size_t pb_archived_units(PbStore *store, const char *lot);
