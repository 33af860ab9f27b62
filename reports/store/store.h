/* The results, in a bench's SQLite or, to be read, in the plant's PostgreSQL. docs/store.md has the
 * schema. One thread uses a PbStore at a time. */
#pragma once

#include "reports/records/run.h"

typedef struct PbStore PbStore;

typedef enum {
    PB_STORE_TO_READ, /* only this takes a postgresql:// URL in place of a path */
    PB_STORE_TO_COPY, /* the same, but an older store stays as it is */
    PB_STORE_EXISTING,
    PB_STORE_CREATE
} PbStoreMode;

/* Brings an older store up to date, or reads from a copy if it is another user's. A file that is no
 * store of ours, is from a newer version, or must exist and does not, fails with PB_ERROR_INPUT and
 * is left untouched. Anything else that goes wrong, here and below, is PB_ERROR_STORE. */
PbStore *pb_store_open(const char *path, PbStoreMode mode, GError **error);

/* The same for the format that a NULL-terminated list of scripts leads to, the n-th of them from
 * format n - 1 to n. All that are due run in one transaction. */
PbStore *pb_store_open_with(const char *path, PbStoreMode mode, const char *const *scripts,
                            GError **error);

void pb_store_close(PbStore *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbStore, pb_store_close)

const char *pb_store_path(const PbStore *store);

/* Fails if the store's file has been moved, removed or replaced since it was opened. So does any
 * writing of a run. */
bool pb_store_check_file(PbStore *store, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Opens a run before its first reading, and gives it its attempt number. */
bool pb_store_begin(PbStore *store, PbRun *run, const PbModel *model,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Closes it with its verdict, items and readings, gives it its unit's standing, and returns once
 * all is on the disk. In the same transaction a result leaves the rack, and the run may join those
 * to be delivered. */
bool pb_store_commit(PbStore *store, PbRun *run, bool is_to_be_delivered,
                     GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Both for many finished runs in one transaction. */
bool pb_store_add_all(PbStore *store, const GPtrArray *runs, const PbModel *model,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;

typedef enum { PB_ANY_ORIGIN, PB_ONLY_REAL, PB_ONLY_SIMULATED } PbOrigin;

/* Which finished runs. Zero-initialised, all that are not void. */
typedef struct {
    const char *id, *station, *purpose, *operator_name;
    const char *serial, *serial_part; /* in any spelling that pb_serial_key() takes for one */
    const char *lot;                  /* after any move */
    const char *model, *revision;     /* the name in any letter case */
    const char *since, *until;        /* as from pb_utc_parse(); both ends count */
    PbOrigin origin;
    bool only_results; /* as pb_run_is_result() has it */
    size_t latest;     /* only that many, and newest first; 0 for all */
    bool is_brief;     /* facts are read only where someone overruled, and warnings never */
    bool with_void, has_no_lot;
} PbFilter;

typedef enum { PB_WITHOUT_ITEMS, PB_WITH_ITEMS, PB_WITH_READINGS, PB_WITH_TRACES } PbDepth;

/* May take the run by setting *run to NULL. Stops the walk by failing. */
typedef bool (*PbRunVisitor)(PbRun **run, void *data, GError **error);

/* Oldest first, a few runs in memory at a time, and as the store was when the walk began. The
 * visitor may read the store too. */
bool pb_store_each(PbStore *store, const PbFilter *filter, PbDepth depth, PbRunVisitor visit,
                   void *data, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The same, but with all runs of each serial that the filter finds, and unit by unit: first found
 * first, and then by model and origin. Those that the filter asks for have `is_selected`. */
bool pb_store_each_by_unit(PbStore *store, const PbFilter *filter, PbDepth depth,
                           PbRunVisitor visit, void *data,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* What pb_store_each() gives, as an array that owns its PbRun pointers. */
GPtrArray *pb_store_runs(PbStore *store, const PbFilter *filter, PbDepth depth, GError **error);

/* By its id, which must be there. It may be void. */
PbRun *pb_store_run(PbStore *store, const char *id, PbDepth depth, GError **error);

/* The names of the items that those runs have, in the order of reports. */
GPtrArray *pb_store_item_names(PbStore *store, const PbFilter *filter, GError **error);

/* Whether any run is, or ever was, in that lot. */
bool pb_store_has_lot(PbStore *store, const char *lot, bool *has_it,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The names of all lots, as an array that owns them. */
GPtrArray *pb_store_lot_names(PbStore *store, GError **error);

/* The digests of the files that real runs, or else simulated ones, have used under a model's name
 * and revision, as an array that owns them, first used first. Only for a bench's store. */
GPtrArray *pb_store_model_digests(PbStore *store, const PbModel *model, bool simulated,
                                  GError **error);

/* The model as it was when a run was judged. */
PbModel *pb_store_model(PbStore *store, const char *digest, GError **error);
