/* The golden units of stations. Each fails with PB_ERROR_STORE. */
#pragma once

#include "reports/store/line.h"

typedef struct {
    char *serial, *model;
    char *baseline_id, *latest_id; /* of runs; the second is its latest that was no bench error */
    bool is_only_simulated;        /* no real bench ever took a baseline of it */
} PbGoldenEntry;

/* An array of PbGoldenEntry: a station's, of one model or for NULL of all. */
GArray *pb_store_golden(PbStore *store, const char *station, const char *model, GError **error);

/* Makes a stored run the baseline of a golden unit at its station, and logs that. */
bool pb_store_set_golden(PbStore *store, const PbRun *baseline, PbAuthor author,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Takes a unit off the list, and logs that. Fails with PB_ERROR_INPUT if it is not on it. */
bool pb_store_retire_golden(PbStore *store, const char *station, const char *serial,
                            PbAuthor author, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The name of a station that no station file has now, and whose golden baseline for the model was
 * taken with the meter of that serial number, goes to *station; else NULL. The caller frees it. */
bool pb_store_orphaned_golden(PbStore *store, const char *model, const char *meter_serial,
                              char **station, GError **error) G_GNUC_WARN_UNUSED_RESULT;
