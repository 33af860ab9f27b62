/* Those who may overrule the line from the page and the API. With none, anybody may. */
#pragma once

#include "reports/line_state/supervisor_list.h"

/* Stores the PIN as a salted Argon2id hash. Fails with PB_ERROR_INPUT unless it has 4 to 64
 * characters. */
bool pb_supervisor_set(PbStore *store, const char *name, const char *pin, PbAuthor author,
                       GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* How long wrong PINs keep them out from now; 0 if they may try. */
double pb_supervisor_locked_s(const PbSupervisor *supervisor);

/* The name as it is stored, which the caller frees. Fails with PB_ERROR_NO_ACCESS for an unknown
 * name or a wrong PIN, and for any PIN while they are locked out. Takes about 0.1 s. */
char *pb_supervisor_verify(PbStore *store, const char *name, const char *pin, GError **error);
