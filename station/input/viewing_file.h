/* A table of theta, phi, and contrast or white and black luminance. */
#pragma once

#include "common/optics/reading.h"
#include "common/text/table.h"

extern const PbTableKind PB_VIEWING_TABLE;

/* Adds a PB_READ_CONTRAST reading for each row that lies on the normal or in one of the four
 * directions. A negative theta is on the far side. Fails with PB_ERROR_INPUT. */
bool pb_viewing_from_table(PbTable *table, GPtrArray *readings,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_viewing_load(const char *path, const PbDecoding *decoding, GPtrArray *readings,
                     GError **error) G_GNUC_WARN_UNUSED_RESULT;
