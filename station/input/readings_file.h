/* Readings that were taken elsewhere. docs/files.md has the format. */
#pragma once

#include "common/text/table.h"
#include "limits/model.h"
#include "station/input/waveform_file.h"

typedef struct {
    const char *serial; /* for a file with no such column; may be NULL */
    PbDetector detector;
    PbWaveformChoice waveform;
    const PbDecoding *decoding; /* may be NULL */
} PbReadingsOptions;

typedef struct {
    char *serial;
    GPtrArray *readings;
} PbUnitReadings;

extern const PbTableKind PB_READINGS_TABLE;

/* An array that owns a PbUnitReadings for each serial, in the order of their first rows. The file
 * and those it names are read whole or not at all. Fails with PB_ERROR_INPUT. */
GPtrArray *pb_readings_from_table(PbTable *table, const PbModel *model,
                                  const PbReadingsOptions *options, GError **error);
GPtrArray *pb_readings_load(const char *path, const PbModel *model,
                            const PbReadingsOptions *options, GError **error);
