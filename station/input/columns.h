/* Tables of numbers under any amount of preamble, as instruments export them. */
#pragma once

#include "common/text/heading.h"
#include "common/text/table.h"

enum { PB_MAX_NUMBER_COLUMNS = 64 };

typedef struct {
    size_t count; /* headings; 0 if the numbers have none */
    PbHeading headings[PB_MAX_NUMBER_COLUMNS];
    /* Rigol's "Increment": the step of an index column, in seconds. Else NAN. */
    double increment_s;
} PbColumns;

/* Reads on to the first row of numbers, which stays the current row. The headings come from the
 * row above it, or from a row of names over a row of units. Fails if there are no numbers. */
bool pb_columns_find(PbTable *table, PbColumns *columns, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The first column whose name starts like one in a NULL-terminated list, or -1. */
int pb_columns_named(const PbColumns *columns, const char *const *names);

/* Whether a column only numbers the rows. */
bool pb_columns_is_index(const PbColumns *columns, int column);

/* The column of values called `channel`, or the n-th if that is a number, or for NULL the first.
 * `axis` (which may be -1) and index columns do not count. Fails and lists them if there is none.
 */
bool pb_columns_choose(const PbTable *table, const PbColumns *columns, int axis,
                       const char *channel, int *chosen, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Moves to the next row with a number in `axis`. Comments, and text after the last such row, are
 * passed over. False at the end, and with *error set on text among the numbers or a row wider
 * than its headings. The number goes to *value. */
bool pb_columns_next(PbTable *table, const PbColumns *columns, int axis, double *value,
                     GError **error);

/* The same for the row that pb_columns_find() stopped at. */
bool pb_columns_first(PbTable *table, const PbColumns *columns, int axis, double *value,
                      GError **error);

/* The spellings of the second, for pb_unit_scale(). */
extern const char *const PB_SECOND_NAMES[];
