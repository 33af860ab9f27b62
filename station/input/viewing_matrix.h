/* A viewing table as conoscopes give it: theta along one edge and phi along the other. */
#pragma once

#include "common/text/table.h"

/* The contrast in one direction. */
typedef struct {
    double theta_deg, phi_deg, contrast;
    unsigned line; /* of the file */
} PbViewSample;

enum { PB_MAX_VIEW_SAMPLES = 1000000 };

/* Whether a row near the table's start has a matrix's angles. Rewinds the table. */
bool pb_viewing_is_matrix(PbTable *table);

/* Appends a PbViewSample for each cell that is not empty, as it is written: of one matrix of
 * contrast, or of one titled white and one titled black. Fails with PB_ERROR_INPUT. */
bool pb_viewing_matrix_read(PbTable *table, GArray *samples,
                            GError **error) G_GNUC_WARN_UNUSED_RESULT;
