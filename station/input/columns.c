#include "station/input/columns.h"

#include "common/error.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "station/input/headings_above.h"

#include <math.h>
#include <string.h>

enum { MAX_PREAMBLE_ROWS = 400, SURE_RUN = 8 };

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

static void append_whole_characters(char *to, size_t size, const char *text) {
    const char *valid_end = NULL;
    const size_t length = strlen(to);
    g_strlcpy(to + length, text, size - length);
    g_utf8_validate(to + length, -1, &valid_end);
    to[valid_end - to] = '\0';
}

static void take_headings(PbColumns *columns, GStrv names, GStrv units) {
    columns->count = MIN(g_strv_length(names), PB_MAX_NUMBER_COLUMNS);
    const size_t unit_count = units ? g_strv_length(units) : 0;
    for (size_t i = 0; i < columns->count; i++) {
        PbHeading *const heading = &columns->headings[i];
        *heading = pb_heading_parse(names[i]);
        append_whole_characters(columns->labels[i], sizeof columns->labels[i], names[i]);
        if (i >= unit_count)
            continue;
        append_whole_characters(columns->labels[i], sizeof columns->labels[i], " ");
        append_whole_characters(columns->labels[i], sizeof columns->labels[i], units[i]);
        PbNumber increment;
        if (g_str_equal(heading->name, "increment") && pb_number_scan(units[i], &increment))
            columns->increment_s = increment.value;
        const PbHeading unit = pb_heading_parse(units[i]);
        g_strlcpy(heading->unit, unit.unit[0] ? unit.unit : unit.name, sizeof heading->unit);
    }
}

/* A row that is narrower than numbers with decimal points does not head them. */
static bool is_too_narrow(GStrv names, const PbRow *row) {
    const size_t width = g_strv_length(names);
    bool has_point = false;
    for (size_t i = 0; i < row->count; i++)
        has_point |= strchr(row->cells[i], '.') != NULL;
    return width < row->count && (width == 1 || (has_point && !pb_row_heads_an_axis(names)));
}

/* The two rows above the current one. */
typedef struct {
    GStrv near, far;
} Above;

static void clear_above(Above *above) {
    g_strfreev(above->near);
    g_strfreev(above->far);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Above, clear_above)

static void name_columns(PbColumns *columns, const PbRow *row, const Above *above) {
    if (above->far && pb_row_is_units(above->near, above->far) && !is_too_narrow(above->far, row))
        take_headings(columns, above->far, above->near);
    else if (above->near && !pb_row_is_setting(above->near) && !is_too_narrow(above->near, row) &&
             !is_data_row(&(PbRow){0, g_strv_length(above->near), (const char **)above->near}))
        take_headings(columns, above->near, NULL);
}

static void pass_row(PbColumns *columns, const PbRow *row, Above *above) {
    g_strfreev(above->far);
    *above = (Above){pb_row_copy(row), above->near};
    g_autofree char *line = g_strjoinv("\t", above->near);
    append_whole_characters(columns->preamble, sizeof columns->preamble, line);
    append_whole_characters(columns->preamble, sizeof columns->preamble, "\n");
}

static bool has_numbers_after_first(const PbRow *row) {
    for (size_t i = 1; i < row->count; i++)
        if (!is_number(row->cells[i]))
            return false;
    return row->count > 1;
}

/* A first row of data whose first cell is spoilt must not pass for a setting, which would lose the
 * units of the headings. */
static bool is_spoilt_data(PbTable *table, GStrv above) {
    const PbRow *const row = pb_table_row(table);
    if (!above || g_strv_length(above) != row->count || !has_numbers_after_first(row) ||
        !pb_row_heads_an_axis(above))
        return false;
    const PbRowMark mark = pb_table_mark(table);
    const bool is_followed = pb_table_next(table) && is_data_row(row);
    pb_table_return(table, mark);
    return is_followed;
}

/* Whether the current row of numbers starts the data, and is not a setting without a name. A row
 * that is only spoilt does not end the run, so that it is reported. */
static bool starts_long_run(PbTable *table) {
    const PbRowMark start = pb_table_mark(table);
    const size_t width = pb_table_row(table)->count;
    bool goes_on = true;
    for (int rows = 1; goes_on && rows < SURE_RUN; rows++) {
        const PbRow *const row = pb_table_next(table);
        if (row && row->count == width && !is_data_row(row) &&
            (width == 1 || is_number(row->cells[0]) || has_numbers_after_first(row)) &&
            (pb_table_next(table) && is_data_row(row) && row->count == width))
            break;
        goes_on = row && is_data_row(row) && (width > 1 || row->count == 1);
    }
    pb_table_return(table, start);
    return goes_on;
}

static bool find_numbers(PbTable *table, bool takes_any_run, PbColumns *columns) {
    g_auto(Above) above = {0};
    *columns = (PbColumns){.increment_s = NAN};
    pb_table_rewind(table);
    const PbRow *row = NULL;
    for (int rows = 0; rows < MAX_PREAMBLE_ROWS && (row = pb_table_next(table)); rows++) {
        if (is_data_row(row)
                ? takes_any_run || pb_row_heads_an_axis(above.near) || starts_long_run(table)
                : is_spoilt_data(table, above.near)) {
            name_columns(columns, row, &above);
            return true;
        }
        pass_row(columns, row, &above);
    }
    return false;
}

bool pb_columns_find(PbTable *table, PbColumns *columns, GError **error) {
    if (find_numbers(table, false, columns) || find_numbers(table, true, columns))
        return true;
    return pb_table_finish(table, error) &&
           pb_fail_at(error, pb_table_name(table), 0,
                      "no row of numbers was found. Save the data as columns of a CSV file.");
}

bool pb_columns_find_run(PbTable *table, bool (*is_data)(const PbRow *), int run,
                         PbColumns *columns) {
    g_auto(Above) above = {0};
    *columns = (PbColumns){.increment_s = NAN};
    pb_table_rewind(table);
    for (int rows = 0; rows < MAX_PREAMBLE_ROWS && pb_table_next(table); rows++) {
        const PbRowMark start = pb_table_mark(table);
        const PbRow *row = pb_table_row(table);
        int passed = 0;
        while (row && is_data(row) && ++passed < run)
            row = pb_table_next(table);
        row = pb_table_return(table, start);
        if (passed == run) {
            if (run > 1)
                name_columns(columns, row, &above);
            return true;
        }
        pass_row(columns, row, &above);
    }
    return false;
}

int pb_columns_named(const PbColumns *columns, const char *const *names) {
    for (size_t i = 0; i < columns->count; i++)
        if (pb_heading_starts(&columns->headings[i], names))
            return (int)i;
    return -1;
}

int pb_columns_width(const PbTable *table, const PbColumns *columns) {
    return (int)MIN(columns->count > 0 ? columns->count : pb_table_row(table)->count,
                    PB_MAX_NUMBER_COLUMNS);
}

bool pb_columns_is_index(const PbColumns *columns, int column) {
    if ((size_t)column >= columns->count)
        return false;
    const PbHeading *const heading = &columns->headings[column];
    /* After the wavelengths, "sample" is the light that was measured. */
    if (g_str_equal(heading->name, "sample") &&
        (guint)pb_columns_named(columns, PB_WAVELENGTH_HEADINGS) < (guint)column)
        return false;
    return (column == 0 && !heading->name[0] && !heading->unit[0]) ||
           g_strv_contains(PB_INDEX_HEADINGS, heading->name) ||
           g_str_equal(heading->unit, "sequence");
}

char *pb_columns_describe(const PbColumns *columns, int column) {
    g_autofree char *label = pb_text_excerpt(columns->labels[column]);
    return *label ? g_strdup_printf("column %d \"%s\"", column + 1, label)
                  : g_strdup_printf("column %d", column + 1);
}

static bool holds_values(const PbColumns *columns, int axis, int column) {
    const char *const name = columns->headings[column].name;
    return column != axis && !pb_columns_is_index(columns, column) && !g_str_equal(name, "start") &&
           !g_str_equal(name, "increment");
}

char *pb_columns_list(const PbTable *table, const PbColumns *columns, int axis, int *count) {
    const int most_listed = 16;
    GString *const names = g_string_new(NULL);
    *count = 0;
    for (int i = 0; i < pb_columns_width(table, columns); i++) {
        g_autofree char *name = pb_text_excerpt(columns->headings[i].name);
        if (holds_values(columns, axis, i) && ++*count <= most_listed)
            g_string_append_printf(names, "%s%d%s%s", *count > 1 ? ", " : "", *count,
                                   *name ? " " : "", name);
    }
    if (*count > most_listed)
        g_string_append_printf(names, " and so on to %d", *count);
    return g_string_free(names, FALSE);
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
    guint64 wanted = channel ? 0 : 1;
    if (channel)
        g_ascii_string_to_unsigned(channel, 10, 1, PB_MAX_NUMBER_COLUMNS, &wanted, NULL);
    guint64 place = 0;
    *chosen = -1;
    for (int i = 0; i < pb_columns_width(table, columns); i++) {
        if (!holds_values(columns, axis, i))
            continue;
        if (channel && is_called(&columns->headings[i], channel)) {
            *chosen = i;
            return true;
        }
        if (++place == wanted)
            *chosen = i;
    }
    if (*chosen >= 0)
        return true;
    if (place == 0)
        return pb_table_fail(table, error, "there is no column of values beside the first.");
    int count = 0;
    g_autofree char *names = pb_columns_list(table, columns, axis, &count);
    g_autofree char *excerpt = pb_text_excerpt(channel);
    return pb_fail_at(error, pb_table_name(table), 0,
                      "there is no channel \"%s\". Give --channel one of: %s.", excerpt, names);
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
        if (g_str_has_prefix(row->cells[0], ">>>>>End"))
            return false;
        if (is_number(pb_table_cell(table, axis)))
            return pb_pass_on(error, &text_row);
    }
    const bool whole G_GNUC_UNUSED = pb_table_finish(table, error);
    return false;
}
