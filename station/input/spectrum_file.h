/* Spectral radiance from a table of wavelength and value. */
#pragma once

#include "common/optics/spectrum.h"
#include "common/text/table.h"

extern const PbTableKind PB_SPECTRUM_TABLE;

/* `channel` names or numbers the column of values; NULL is the first. Fails with PB_ERROR_INPUT,
 * also if the file does not cover 400 to 700 nm in steps of at most 20 nm. */
PbSpectrum *pb_spectrum_from_table(PbTable *table, const char *channel, GError **error);
PbSpectrum *pb_spectrum_load(const char *path, const char *channel, const PbDecoding *decoding,
                             GError **error);
