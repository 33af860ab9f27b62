/* A table of theta, phi, and contrast or white and black luminance: a row for each direction,
 * or a matrix. */
#pragma once

#include "common/optics/reading.h"
#include "station/input/viewing_matrix.h"

extern const PbTableKind PB_VIEWING_TABLE;

/* These fail with PB_ERROR_INPUT. */

/* An array of PbViewSample, with theta from 0 and phi from 0 to under 360. In the table, a negative
 * theta is on the far side. */
GArray *pb_viewing_samples(PbTable *table, GError **error);

/* Adds a PB_READ_CONTRAST reading for each sample that lies on the normal or in one of the four
 * directions. `name` is their file's. */
bool pb_viewing_add_readings(const GArray *samples, const char *name, GPtrArray *readings,
                             GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Both in one. */
bool pb_viewing_from_table(PbTable *table, GPtrArray *readings,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_viewing_load(const char *path, const PbDecoding *decoding, GPtrArray *readings,
                     GError **error) G_GNUC_WARN_UNUSED_RESULT;
