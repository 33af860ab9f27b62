/* Tables of numbers under any amount of preamble, as instruments export them. */
#pragma once

#include "common/text/heading.h"
#include "common/text/table.h"

enum { PB_MAX_NUMBER_COLUMNS = 256 };

typedef struct {
    size_t count; /* headings; 0 if the numbers have none */
    PbHeading headings[PB_MAX_NUMBER_COLUMNS];
    char labels[PB_MAX_NUMBER_COLUMNS][96]; /* as written, with the cell from a row of units */
    /* Rigol's "Increment": the step of an index column, in seconds. Else NAN. */
    double increment_s;
    /* The rows above the numbers, a line each, with tabs between their cells. */
    char preamble[1 << 14];
} PbColumns;

/* Reads on to the first row of numbers, which stays the current row. The headings come from the
 * row above it, or from a row of names over a row of units, but never from a setting such as
 * "Exposure (ms),100". Fails if there are no numbers. */
bool pb_columns_find(PbTable *table, PbColumns *columns, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The same from the table's start, for the first of `run` rows in a row that pass a test. */
bool pb_columns_find_run(PbTable *table, bool (*is_data)(const PbRow *), int run,
                         PbColumns *columns);

/* The first column whose name starts like one in a NULL-terminated list, or -1. */
int pb_columns_named(const PbColumns *columns, const char *const *names);

/* How many there are: that of the headings, else that of the current row's cells. */
int pb_columns_width(const PbTable *table, const PbColumns *columns);

/* Whether a column only numbers the rows. */
bool pb_columns_is_index(const PbColumns *columns, int column);

/* Such as `column 2 "CH1"`. The caller frees it. */
char *pb_columns_describe(const PbColumns *columns, int column);

/* The columns of values as --channel takes them, such as `1 blue, 2 white`. `axis` (which may be
 * -1) and index columns are none. Their number goes to *count. The caller frees the text. */
char *pb_columns_list(const PbTable *table, const PbColumns *columns, int axis, int *count);

/* The column of values called `channel`, or the n-th if that is a number, or for NULL the first.
 * Fails and lists them if there is none. */
bool pb_columns_choose(const PbTable *table, const PbColumns *columns, int axis,
                       const char *channel, int *chosen, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Moves to the next row with a number in `axis`. Comments, text after the last such row, and all
 * that follows a line ">>>>>End ..." are passed over. False at the end, and with *error set on text
 * among the numbers or a row wider than its headings. The number goes to *value. */
bool pb_columns_next(PbTable *table, const PbColumns *columns, int axis, double *value,
                     GError **error);

/* The same for the row that pb_columns_find() stopped at. */
bool pb_columns_first(PbTable *table, const PbColumns *columns, int axis, double *value,
                      GError **error);
