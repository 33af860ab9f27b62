/* Stored runs as tables and as JSON Lines, streamed, and written whole or not at all. */
#pragma once

#include "reports/sheet.h"
#include "reports/store/store.h"

typedef enum { PB_ROW_A_RUN, PB_ROW_AN_ITEM, PB_ROW_A_READING } PbExportRows;

/* Writes a heading and the rows, and commits the sheet. The number of runs goes to *count. */
bool pb_export_table(PbStore *store, const PbFilter *filter, PbExportRows rows, PbSheet *sheet,
                     size_t *count, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* A line a run, which with PB_ROW_A_READING has its readings too. */
bool pb_export_jsonl(PbStore *store, const PbFilter *filter, PbExportRows rows, const char *path,
                     size_t *count, GError **error) G_GNUC_WARN_UNUSED_RESULT;
