/* XLSX workbooks, as far as a table needs them. */
#pragma once

#include "common/text/text_file.h"

/* Whether the bytes start like a ZIP archive. */
bool pb_is_workbook(GBytes *raw);

typedef struct {
    bool (*fits)(GBytes *text, const void *data);
    const void *data;
} PbSheetTest;

/* A sheet as pb_worksheet_text() gives it: the one that `decoding->sheet` names or numbers. Else,
 * of those that are neither hidden nor empty, the first that fits, or failing that the first. It
 * notes which. `decoding` may be NULL. Fails with PB_ERROR_INPUT. */
GBytes *pb_workbook_text(const char *name, GBytes *raw, size_t max_bytes, PbSheetTest test,
                         const PbDecoding *decoding, GError **error);
