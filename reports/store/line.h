/* What a production line keeps in the store beside its runs. Each fails with PB_ERROR_STORE. */
#pragma once

#include "reports/store/store.h"

/* Closes as ERROR, marked interrupted, every open run whose program has ended. Their number goes to
 * *count. */
bool pb_store_close_abandoned(PbStore *store, int *count, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* A number that grows by one with each run and each amendment. */
bool pb_store_record_count(PbStore *store, int64_t *count,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* A consistent copy, made without holding up a bench. */
bool pb_store_backup(PbStore *store, const char *path, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Panels that are warming up. The time of a panel that is added again starts again. */
typedef struct {
    char *serial, *model, *lit; /* the last is UTC */
    double warmup_min;
    char *last_tried; /* when a production run that gave no result last ended since; may be NULL */
    char *clock_mark; /* from pb_utc_mark(); may be NULL */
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

/* The names of the meters whose correction for the model is in force, and was made at the station
 * or used there among the store's latest 1,000 runs. */
GPtrArray *pb_store_corrected_meters(PbStore *store, const char *station, const char *model,
                                     GError **error);

/* Notes what the station file at that full path calls its station now. Golden units, corrections
 * and undelivered results under its earlier names stay the station's. */
bool pb_store_name_station(PbStore *store, const char *file, const char *name, bool is_simulated,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* In SQL: the station ?1, and those of its earlier names that no other has now. */
#define PB_SQL_STATION_NAMES \
    "(SELECT ?1 UNION SELECT name FROM station_names WHERE file IN (SELECT file FROM " \
    "station_names WHERE name = ?1 AND is_current)" \
    " AND name NOT IN (SELECT name FROM station_names WHERE is_current))"

/* The job that was last chosen on a station's page. *job is NULL if there is none. */
bool pb_store_keep_job(PbStore *store, const char *station, const json_t *job,
                       GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_store_kept_job(PbStore *store, const char *station, json_t **job,
                       GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Who changes what guards the line, and why. Each may be NULL. */
typedef struct {
    const char *name, *account, *reason;
} PbAuthor;

/* Adds to the log of such changes. The second is for use within a transaction. */
bool pb_store_log_change(PbStore *store, const char *action, const char *subject, PbAuthor author,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;
void pb_sql_log_change(PbStore *store, const char *action, const char *subject, PbAuthor author);

/* A rule has stopped a station's line, or someone has resumed it. Both go into that log. */
bool pb_store_stop_line(PbStore *store, const char *station, const char *cause,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_store_resume_line(PbStore *store, const char *station, PbAuthor author,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Why the line is stopped goes to *cause, which is NULL if it is not. The caller frees it. */
bool pb_store_line_stop(PbStore *store, const char *station, char **cause,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* That log, oldest first: objects with made, action, subject, operator, account and reason. */
json_t *pb_store_changes(PbStore *store, GError **error);
