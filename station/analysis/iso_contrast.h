/* Lines of equal contrast over all directions of view. */
#pragma once

#include "station/input/viewing_matrix.h"

/* Contrast on a regular grid of theta and phi. */
typedef struct PbContrastField PbContrastField;

/* Interpolates an array of PbViewSample in the logarithm of contrast, along theta and then along
 * phi. Between azimuths more than 45 degrees apart there is no field. NULL if there is none at all.
 */
PbContrastField *pb_contrast_field_new(const GArray *samples);
void pb_contrast_field_free(PbContrastField *field);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbContrastField, pb_contrast_field_free)

/* At whole degrees; NAN where nothing was measured. */
double pb_contrast_field_at(const PbContrastField *field, int theta_deg, int phi_deg);

/* A short piece of a line. Its ends are at theta times the cosine and the sine of phi. */
typedef struct {
    double right_deg[2], up_deg[2];
} PbContourPiece;

/* An array of PbContourPiece, in no order. */
GArray *pb_contrast_contour(const PbContrastField *field, double contrast);
