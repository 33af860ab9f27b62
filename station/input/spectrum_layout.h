/* Where a table keeps its wavelengths and values: in columns, in rows, or after labels. */
#pragma once

#include "common/optics/spectrum.h"
#include "station/input/columns.h"

typedef enum {
    PB_SPECTRA_IN_COLUMNS,
    PB_SPECTRA_AFTER_LABELS, /* in columns too, beside cells such as "380nm" */
    PB_SPECTRA_IN_ROWS,      /* under a row of wavelengths */
} PbSpectraForm;

typedef struct {
    PbSpectraForm form;
    PbColumns columns; /* rows of values count as columns from 1 here */
    int axis;
    PbRowMark start;
} PbSpectrumLayout;

bool pb_spectrum_layout_find(PbTable *table, PbSpectrumLayout *layout,
                             GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The values of one column as they are written, in the file's order. Fails with PB_ERROR_INPUT. */
PbSpectrum *pb_spectrum_layout_read(PbTable *table, const PbSpectrumLayout *layout, int column,
                                    GError **error);

/* Whether its first rows have enough cells that could be the wavelengths of a spectrum. */
bool pb_has_wavelengths(PbTable *table);
