/* What table.c, which reads rows, shares with table_open.c, which finds how they are written. */
#pragma once

#include "common/text/table_row.h"
#include "common/text/text_file.h"

#include <csv.h>
#include <string.h>

enum {
    PB_TABLE_MAX_ROW_BYTES = 1 << 16,
    PB_TABLE_MAX_COLUMNS = 8192,
};

struct PbTable {
    char *name;
    GBytes *text;
    const char *start, *end, *cursor, *row_start;
    const PbDecoding *decoding;
    GHashTable *renames; /* NULL if there are none */
    char line_end;       /* '\r' only in files that have no '\n' */
    char separator;      /* ' ' stands for any run of spaces */
    char decimal_mark;   /* the one that most plain numbers use; 0 if there is no telling */
    unsigned first_line, next_line;
    size_t line_count;
    size_t margin; /* columns on the left that hold titles at most */
    GError *fault;
    struct csv_parser parser; /* is given one row at a time, so that each has its line number */
    PbRow row;
    const char *cells[PB_TABLE_MAX_COLUMNS];
    size_t buffer_used;
    char buffer[PB_TABLE_MAX_ROW_BYTES + PB_TABLE_MAX_COLUMNS + 1];
};

static inline const char *pb_table_line_end(const struct PbTable *table, const char *from) {
    const char *const stop = memchr(from, table->line_end, (size_t)(table->end - from));
    return stop ? stop : table->end;
}
