/* The supervisors of a store's benches, whose names match in any letter case. Each fails with
 * PB_ERROR_STORE. */
#pragma once

#include "reports/store/line.h"

typedef struct {
    char *name, *pin_hash;
    int wrong_tries;  /* since the last right one */
    char *last_wrong; /* UTC; may be NULL */
} PbSupervisor;

/* An array of PbSupervisor: the one of that name, or for NULL all. */
GArray *pb_store_supervisors(PbStore *store, const char *name, GError **error);

/* Adds one or gives them a new PIN, and for a NULL hash removes them. It is logged. */
bool pb_store_set_supervisor(PbStore *store, const char *name, const char *pin_hash,
                             PbAuthor author, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Counts a wrong try, or after a right one forgets them. */
bool pb_store_count_pin_try(PbStore *store, const char *name, bool is_right,
                            GError **error) G_GNUC_WARN_UNUSED_RESULT;
