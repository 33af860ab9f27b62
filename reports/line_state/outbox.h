/* The runs that a station's hook has not taken yet. Each fails with PB_ERROR_STORE. */
#pragma once

#include "reports/store/line.h"

typedef struct {
    char *id, *serial, *station;
    char *tried,
        *refusal; /* when and why the hook last did not take it; NULL if it has not been tried */
    bool hung;    /* the hook did not end, that time */
    bool is_ours; /* it is of the station that was asked for, under this name or an earlier one */
} PbUndelivered;

/* An array of PbUndelivered of all stations, oldest first. */
GArray *pb_store_undelivered(PbStore *store, const char *station, GError **error);

bool pb_store_mark_delivered(PbStore *store, const char *id,
                             GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_store_mark_refused(PbStore *store, const char *id, const GError *refusal,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Gives up on a run, and logs that. Fails with PB_ERROR_INPUT if it is not waiting. */
bool pb_store_drop_undelivered(PbStore *store, const char *id, PbAuthor author,
                               GError **error) G_GNUC_WARN_UNUSED_RESULT;
