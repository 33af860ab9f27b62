/* Putting a mistake right with a further record. No run changes. Each function fails with
 * PB_ERROR_INPUT if there is nothing to amend. A rejection is a run: see station/engine/reject.h.
 */
#pragma once

#include "reports/store/store.h"

/* Who answers for an amendment, and why. */
typedef struct {
    const char *by, *reason;
    const char *account; /* the system's; may be NULL */
} PbSignature;

/* Takes a run out of every figure, and returns it. `id` may be just the first 8 or more characters.
 */
PbRun *pb_amend_void(PbStore *store, const char *id, const PbSignature *signature, GError **error);

/* Puts the runs that a serial has in one lot, or for NULL in none, into another. Their number goes
 * to *count. */
bool pb_amend_move(PbStore *store, const char *serial, const char *from_lot, const char *to_lot,
                   const PbSignature *signature, size_t *count,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;
