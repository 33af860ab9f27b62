/* One sheet of an XLSX workbook as text: a line for each row, and tabs between the cells. */
#pragma once

#include "common/text/buffer.h"
#include "common/text/zipped_xml.h"

/* What a number format does to the meaning of a number. A positive one is the count of digits to
 * which it pads with zeros, as serials are shown. */
enum { PB_FORMAT_PLAIN = 0, PB_FORMAT_PERCENT = -1, PB_FORMAT_DATE = -2 };

/* What the sheets of a workbook share. */
typedef struct {
    const char *name; /* for messages */
    PbZippedXml *zip;
    PbBuffer strings;       /* each ends in a NUL */
    GArray *string_offsets; /* of guint32 */
    GArray *formats;        /* of int, one for each cell style */
} PbWorkbook;

/* Empty if no cell holds anything. A cell that is merged downwards is repeated in each of its rows.
 * Fails with PB_ERROR_INPUT. */
GBytes *pb_worksheet_text(const PbWorkbook *book, const char *part, size_t max_bytes,
                          GError **error);
