/* Stored runs as tables and as JSON Lines, streamed, and written whole or not at all. */
#pragma once

#include "reports/export/sheet.h"
#include "reports/units/listing.h"

/* Each list of names ends in NULL. */
typedef enum { PB_AS_CSV, PB_AS_XLSX, PB_AS_JSONL } PbExportFormat;
extern const char *const PB_EXPORT_FORMAT_NAMES[];

/* JSON Lines has a line a unit or a run; with PB_ROW_A_READING a run has its readings too. */
typedef enum { PB_ROW_A_RUN, PB_ROW_AN_ITEM, PB_ROW_A_READING, PB_ROW_A_UNIT } PbExportRows;
extern const char *const PB_EXPORT_ROWS_NAMES[];
extern const char *const PB_CSV_DIALECT_NAMES[];

/* Zero-initialised, plain CSV with a row a run. */
typedef struct {
    PbExportFormat format;
    PbExportRows rows;
    PbCsvDialect dialect;
} PbExportChoice;

/* "-" is standard output. The number of runs, or of units, goes to *count. */
bool pb_export(PbStore *store, const PbUnitFilter *filter, PbExportChoice choice, const char *path,
               size_t *count, GError **error) G_GNUC_WARN_UNUSED_RESULT;
