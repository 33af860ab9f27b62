/* Waveforms from CSV files and oscilloscope exports. docs/files.md lists the layouts. */
#pragma once

#include "common/optics/waveform.h"
#include "common/text/table.h"

typedef struct {
    const char *channel; /* a column's name or number; NULL for the first */
    double rate_hz;      /* for a file with no time column, or to overrule it; else 0 */
    const char *time;    /* the number of the time column, or "none"; NULL to find it */
} PbWaveformChoice;

extern const PbTableKind PB_WAVEFORM_TABLE;

/* In seconds and volts, whatever the file's units. Short holes and over-range samples are filled
 * in, with a line in `warnings` (which may be NULL). Fails with PB_ERROR_INPUT. */
PbWaveform *pb_waveform_from_table(PbTable *table, PbWaveformChoice choice, GPtrArray *warnings,
                                   GError **error);

PbWaveform *pb_waveform_load(const char *path, PbWaveformChoice choice, const PbDecoding *decoding,
                             GError **error);
