/* The one reader of tables. It finds the separator and the decimal mark, and yields rows of
 * trimmed cells. What the rows mean is for its callers. */
#pragma once

#include "common/text/table_row.h"
#include "common/text/text_file.h"

typedef struct PbTable PbTable;

typedef struct {
    size_t max_bytes;
    size_t max_lines;
    /* The table may be a plain list, in which a space does not separate cells. */
    bool spaces_are_text;
    /* Whether a sheet of a workbook is such a table, and no cover. It may move through the rows.
     * NULL asks for a dozen numbers, and of a plain list nothing. */
    bool (*fits)(PbTable *table);
} PbTableKind;

/* Of a text file or an XLSX workbook. `decoding` may be NULL, and must outlive the table. Fails
 * with PB_ERROR_INPUT, before any row is parsed if the file is past a limit. */
PbTable *pb_table_open(const char *path, const PbTableKind *kind, const PbDecoding *decoding,
                       GError **error);

/* The same over a file's bytes; `name` stands for the path in messages. */
PbTable *pb_table_decode(const char *name, GBytes *raw, const PbTableKind *kind,
                         const PbDecoding *decoding, GError **error);

/* The same over text from pb_text_decode(); `name` stands for the path in messages. */
PbTable *pb_table_new(const char *name, GBytes *text, const PbTableKind *kind, GError **error);

void pb_table_free(PbTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbTable, pb_table_free)

const char *pb_table_name(const PbTable *table);

GBytes *pb_table_text(const PbTable *table);

/* As it was opened with; may be NULL. */
const PbDecoding *pb_table_decoding(const PbTable *table);
void pb_table_set_decoding(PbTable *table, const PbDecoding *decoding);

/* Says what was read, or what is in doubt, after the file's name. */
#define pb_table_note(table, format, ...) \
    pb_decoding_note(pb_table_decoding(table), "%s: " format, pb_table_name(table), __VA_ARGS__)
#define pb_table_warn(table, format, ...) \
    pb_decoding_warn(pb_table_decoding(table), "%s: " format, pb_table_name(table), __VA_ARGS__)

/* An upper bound on the number of rows. */
size_t pb_table_line_count(const PbTable *table);

/* The next row that is not blank. NULL at the end, and on a fault: call pb_table_finish(). */
const PbRow *pb_table_next(PbTable *table);

/* Fails if the rows ended on a fault, such as an unclosed quote, and not at the file's end. */
bool pb_table_finish(PbTable *table, GError **error) G_GNUC_WARN_UNUSED_RESULT;

void pb_table_rewind(PbTable *table);

/* How many cells of the next few hundred rows are numbers. It moves past them. */
size_t pb_table_count_numbers(PbTable *table);

typedef struct {
    guint32 offset, line;
} PbRowMark;

/* Of the current row. */
PbRowMark pb_table_mark(const PbTable *table);

/* Makes a marked row the current one again. */
const PbRow *pb_table_return(PbTable *table, PbRowMark mark);

/* Fails with a PB_ERROR_INPUT that names the file and the current row's line. */
#define pb_table_fail(table, error, ...) \
    pb_fail_at(error, pb_table_name(table), pb_table_row(table)->line, __VA_ARGS__)

const PbRow *pb_table_row(const PbTable *table);

/* Its cells, for keeping. The caller frees them. */
GStrv pb_row_copy(const PbRow *row);

/* A cell of the current row; "" past its end or for a negative column. */
const char *pb_table_cell(const PbTable *table, int column);

/* A cell of the current row as a number; NAN if it is empty. Fails on text, and on a number such
 * as 1,234 whose meaning the rest of the file does not settle. `what` names it in the message. */
bool pb_table_number(const PbTable *table, int column, const char *what, double *value,
                     GError **error) G_GNUC_WARN_UNUSED_RESULT;
