#include "station/input/columns.h"

#include "common/error.h"
#include "common/text/number.h"
#include "common/text/text.h"

#include <math.h>
#include <string.h>

enum { MAX_PREAMBLE_ROWS = 200 };

const char *const PB_SECOND_NAMES[] = {"s", "sec", "secs", "second", "seconds", "sekunden", NULL};

static bool is_number(const char *cell) {
    PbNumber number;
    return pb_number_scan(cell, &number);
}

/* A row of data may end in a remark, but a setting such as "Record Length,1000" starts with text
 * and has one number only. */
static bool is_data_row(const PbRow *row) {
    size_t numbers = 0;
    for (size_t i = 0; i < row->count; i++)
        numbers += is_number(row->cells[i]);
    return is_number(row->cells[0]) && (numbers > 1 || row->count == 1 || !*row->cells[1] ||
                                        strpbrk(row->cells[1], "0123456789\xE2"));
}

static bool is_units_row(GStrv cells) {
    const PbHeading first = pb_heading_parse(cells[0]);
    if (g_str_equal(first.name, "sequence") || (!first.name[0] && first.unit[0]))
        return true;
    return !first.unit[0] && isfinite(pb_unit_scale(first.name, PB_SECOND_NAMES));
}

static void take_headings(PbColumns *columns, GStrv names, GStrv units) {
    columns->count = MIN(g_strv_length(names), PB_MAX_NUMBER_COLUMNS);
    const size_t unit_count = units ? g_strv_length(units) : 0;
    for (size_t i = 0; i < columns->count; i++) {
        PbHeading *const heading = &columns->headings[i];
        *heading = pb_heading_parse(names[i]);
        if (i >= unit_count)
            continue;
        PbNumber increment;
        if (g_str_equal(heading->name, "increment") && pb_number_scan(units[i], &increment))
            columns->increment_s = increment.value;
        const PbHeading unit = pb_heading_parse(units[i]);
        g_strlcpy(heading->unit, unit.unit[0] ? unit.unit : unit.name, sizeof heading->unit);
    }
}

static GStrv copy_cells(const PbRow *row) {
    GStrv cells = g_new0(char *, row->count + 1);
    for (size_t i = 0; i < row->count; i++)
        cells[i] = g_strdup(row->cells[i]);
    return cells;
}

static void name_columns(PbColumns *columns, const PbRow *row, GStrv above, GStrv above_that) {
    if (!above || (g_strv_length(above) == 1 && row->count > 1))
        return;
    if (above_that && g_strv_length(above_that) >= g_strv_length(above) && is_units_row(above))
        take_headings(columns, above_that, above);
    else
        take_headings(columns, above, NULL);
}

/* A first row of data whose first cell is spoilt must not pass for the headings, which would lose
 * the units of the real ones. */
static bool is_spoilt_data(const PbRow *row, GStrv above) {
    static const char *const AXES[] = {"time", "t", "x", "second", "nm", "wavelength", NULL};
    if (!above || row->count < 2 || g_strv_length(above) != row->count)
        return false;
    for (size_t i = 1; i < row->count; i++)
        if (!is_number(row->cells[i]))
            return false;
    const PbHeading axis = pb_heading_parse(above[0]);
    return pb_heading_starts(&axis, AXES) ||
           isfinite(pb_unit_scale(pb_heading_unit(&axis), PB_SECOND_NAMES));
}

bool pb_columns_find(PbTable *table, PbColumns *columns, GError **error) {
    *columns = (PbColumns){.increment_s = NAN};
    g_auto(GStrv) above = NULL;
    g_auto(GStrv) above_that = NULL;
    const PbRow *row = NULL;
    for (int rows = 0; rows < MAX_PREAMBLE_ROWS && (row = pb_table_next(table)); rows++) {
        if (is_data_row(row) || is_spoilt_data(row, above)) {
            name_columns(columns, row, above, above_that);
            return true;
        }
        g_strfreev(above_that);
        above_that = above;
        above = copy_cells(row);
    }
    return pb_table_finish(table, error) &&
           pb_fail_at(error, pb_table_name(table), 0,
                      "no row of numbers was found. Save the data as columns of a CSV file.");
}

int pb_columns_named(const PbColumns *columns, const char *const *names) {
    for (size_t i = 0; i < columns->count; i++)
        if (pb_heading_starts(&columns->headings[i], names))
            return (int)i;
    return -1;
}

bool pb_columns_is_index(const PbColumns *columns, int column) {
    static const char *const NAMES[] = {"index", "idx", "i",      "n",        "no",        "nr",
                                        "row",   "id",  "sample", "sequence", "unnamed_0", NULL};
    if ((size_t)column >= columns->count)
        return false;
    const PbHeading *const heading = &columns->headings[column];
    return (column == 0 && !heading->name[0] && !heading->unit[0]) ||
           g_strv_contains(NAMES, heading->name) || g_str_equal(heading->unit, "sequence");
}

static bool is_called(const PbHeading *heading, const char *channel) {
    const PbHeading wanted = pb_heading_parse(channel);
    g_autofree char *numbered = g_strconcat("ch", wanted.name, NULL);
    g_autofree char *lettered = g_strconcat("channel_", wanted.name, NULL);
    const char *const names[] = {wanted.name, numbered, lettered, NULL};
    return g_strv_contains(names, heading->name) ||
           (g_str_has_prefix(wanted.name, "ch") && g_str_equal(wanted.name + 2, heading->name));
}

bool pb_columns_choose(const PbTable *table, const PbColumns *columns, int axis,
                       const char *channel, int *chosen, GError **error) {
    const size_t width = columns->count > 0 ? columns->count : pb_table_row(table)->count;
    guint64 wanted = channel ? 0 : 1;
    if (channel)
        g_ascii_string_to_unsigned(channel, 10, 1, PB_MAX_NUMBER_COLUMNS, &wanted, NULL);
    g_autoptr(GString) names = g_string_new(NULL);
    guint64 place = 0;
    *chosen = -1;
    for (int i = 0; i < (int)MIN(width, PB_MAX_NUMBER_COLUMNS); i++) {
        const PbHeading *const heading = &columns->headings[i];
        if (i == axis || pb_columns_is_index(columns, i) || g_str_equal(heading->name, "start") ||
            g_str_equal(heading->name, "increment"))
            continue;
        if (channel && is_called(heading, channel)) {
            *chosen = i;
            return true;
        }
        if (++place == wanted)
            *chosen = i;
        g_string_append_printf(names, "%s%" G_GUINT64_FORMAT "%s%s", place > 1 ? ", " : "", place,
                               heading->name[0] ? " " : "", heading->name);
    }
    if (*chosen >= 0)
        return true;
    if (place == 0)
        return pb_table_fail(table, error, "there is no column of values beside the first.");
    g_autofree char *excerpt = pb_text_excerpt(channel);
    return pb_fail_at(error, pb_table_name(table), 0,
                      "there is no channel \"%s\". Give --channel one of: %s.", excerpt,
                      names->str);
}

bool pb_columns_first(PbTable *table, const PbColumns *columns, int axis, double *value,
                      GError **error) {
    const PbRow *const row = pb_table_row(table);
    if (columns->count > 0 && columns->count < PB_MAX_NUMBER_COLUMNS &&
        row->count > columns->count && is_number(row->cells[columns->count]))
        return pb_table_fail(table, error,
                             "the row has %zu cells under %zu headings. If its numbers have "
                             "decimal commas, save the file with semicolons between the cells.",
                             row->count, columns->count);
    if (!pb_table_number(table, axis, "the cell", value, error))
        return false;
    return !isnan(*value) ||
           pb_table_fail(table, error, "column %d is empty. Fill it or remove the row.", axis + 1);
}

bool pb_columns_next(PbTable *table, const PbColumns *columns, int axis, double *value,
                     GError **error) {
    g_autoptr(GError) text_row = NULL;
    for (const PbRow *row; (row = pb_table_next(table));) {
        if (row->cells[0][0] == '#')
            continue;
        if (!text_row && pb_columns_first(table, columns, axis, value, &text_row))
            return true;
        if (is_number(pb_table_cell(table, axis)))
            return pb_pass_on(error, &text_row);
    }
    const bool whole G_GNUC_UNUSED = pb_table_finish(table, error);
    return false;
}
