/* Finding the columns of a table by their headings, in any order and under any title rows. */
#pragma once

#include "common/text/table.h"

typedef struct {
    const char *const *names; /* folded, and ending in NULL; the first is for messages */
    int column;               /* -1 if it is not there */
} PbField;

extern const char *const PB_SERIAL_HEADINGS[];

/* Whether a heading is one of a field's names, with or without a unit of luminance or angle. */
bool pb_field_matches(const PbField *field, const char *cell);

/* Finds its column in the current row. Fails if it has two. */
bool pb_field_find(const PbTable *table, PbField *field, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Reads on to the first row that has a heading for `fields[0]`, and finds the others in it. *found
 * is false if the first rows have no such heading. Fails if a field has two columns. */
bool pb_fields_find(PbTable *table, PbField *fields, size_t count, bool *found,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* What the values under a heading are worth in cd/m2; NAN if it names no unit. */
bool pb_heading_luminance_scale(const PbTable *table, const char *text, double *scale,
                                GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The same for a cell of the current row, but 1 if it names none. */
bool pb_field_luminance_scale(const PbTable *table, int column, double *scale,
                              GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Fails on a row with numbers beyond the last heading, as decimal commas between commas make. */
bool pb_fields_check_width(const PbTable *table, size_t headings,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Whether a cell labels a row or column of totals, means or limits, such as "Average" or "合计". */
bool pb_is_total_label(const char *cell);

/* Fails unless the current row's cell can be a serial. */
bool pb_field_check_serial(const PbTable *table, const char *serial,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;
