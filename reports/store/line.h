/* What a production line keeps in the store beside its runs. Each fails with PB_ERROR_STORE. */
#pragma once

#include "reports/store/store.h"

/* Closes as ERROR, marked interrupted, every open run whose program has ended. Their number goes to
 * *count. */
bool pb_store_close_abandoned(PbStore *store, int *count, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* A consistent copy, made without holding up a bench. */
bool pb_store_backup(PbStore *store, const char *path, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Panels that are warming up. A panel that is there already keeps its time. */
typedef struct {
    char *serial, *model, *lit; /* the last is UTC */
    double warmup_min;
} PbRacked;

bool pb_store_rack_add(PbStore *store, const char *serial, const PbModel *model,
                       GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_store_rack_remove(PbStore *store, const char *serial,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* An array of PbRacked, first lit first: one panel's, or for NULL all. */
GArray *pb_store_rack(PbStore *store, const char *serial, GError **error);

/* Corrections are kept as JSON under a model and a name for the meter, and are only ever added. The
 * newest is in force. It goes to *correction, which is NULL if there is none. */
bool pb_store_add_correction(PbStore *store, const char *model, const char *meter,
                             const json_t *correction, GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_store_correction(PbStore *store, const char *model, const char *meter, json_t **correction,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Makes a stored run the baseline of a golden unit at its station, or takes a unit off the list. */
bool pb_store_set_golden(PbStore *store, const PbRun *baseline,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_store_retire_golden(PbStore *store, const char *station, const char *serial,
                            GError **error) G_GNUC_WARN_UNUSED_RESULT;

typedef struct {
    char *serial, *model;
    char *baseline_id, *latest_id; /* of runs; the second is its latest that was no bench error */
} PbGoldenEntry;

/* An array of PbGoldenEntry: a station's, of one model or for NULL of all. */
GArray *pb_store_golden(PbStore *store, const char *station, const char *model, GError **error);

/* Of the runs that a station has still to deliver, the oldest one's id, or NULL, and their number.
 */
bool pb_store_undelivered(PbStore *store, const char *station, char **id, int *count,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_store_mark_delivered(PbStore *store, const char *id,
                             GError **error) G_GNUC_WARN_UNUSED_RESULT;
