/* The readings that one row of a table gives. */
#pragma once

#include "station/input/readings/patches.h"
#include "station/input/readings/unit.h"
#include "station/input/waveform_file.h"

typedef struct {
    PbPatches patches;
    PbDetector detector;
    PbWaveformChoice waveform;
    PbDecoding decoding;  /* for the files that rows name */
    size_t unneeded_rows; /* so far, of colours that no item uses */
} PbRowReader;

/* Adds those of the table's current row, with the files that it names. Fails with PB_ERROR_INPUT.
 */
bool pb_row_read(PbRowReader *reader, PbUnitBuilder *builder,
                 GError **error) G_GNUC_WARN_UNUSED_RESULT;
