/* CGATS files, as ArgyllCMS and DisplayCAL write them (.ti3, .sp, .ccss), turned into tables. */
#pragma once

#include "common/text/table.h"

bool pb_is_cgats(const PbTable *table);

/* Each is a new table under the same name, from the file's first block of data, and fails with
 * PB_ERROR_INPUT. */

/* A row for each patch: R, G and B in percent, and X, Y and Z in cd/m2, or x and y alone where the
 * file has no absolute luminance. */
PbTable *pb_cgats_patches(const PbTable *file, const PbTableKind *kind, GError **error);

/* A line that names the unit, a row of wavelengths, and a row for each spectrum. */
PbTable *pb_cgats_spectra(const PbTable *file, const PbTableKind *kind, GError **error);
