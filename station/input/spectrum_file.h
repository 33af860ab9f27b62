/* A spectrum from a table or from a spectrometer's own export. docs/files.md lists the forms. */
#pragma once

#include "common/optics/spectrum.h"
#include "common/text/table.h"

typedef struct {
    const char *channel;   /* names or numbers the column of values; NULL leaves it to the file */
    const char *preferred; /* with no `channel`, a column of this name comes first; may be NULL */
    const char *unit;      /* overrules what the file says; may be NULL */
} PbSpectrumChoice;

typedef struct {
    PbSpectrum *spectrum;
    const char *quantity, *unit; /* of its values, for a plot */
    PbLight light;               /* its luminance is NAN unless the values are radiance */
    double illuminance_lx;       /* NAN unless they are irradiance in a known unit */
} PbSpectrumFile;

extern const PbTableKind PB_SPECTRUM_TABLE;

/* Fail with PB_ERROR_INPUT, also if the file does not cover 400 to 700 nm in steps of at most
 * 20 nm. */
PbSpectrumFile *pb_spectrum_from_table(PbTable *table, PbSpectrumChoice choice, GError **error);
PbSpectrumFile *pb_spectrum_load(const char *path, PbSpectrumChoice choice,
                                 const PbDecoding *decoding, GError **error);

void pb_spectrum_file_free(PbSpectrumFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbSpectrumFile, pb_spectrum_file_free)
