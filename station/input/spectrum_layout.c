#include "station/input/spectrum_layout.h"

#include "common/error.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "station/input/headings_above.h"

#include <math.h>
#include <string.h>

enum { MIN_WAVELENGTHS = 8, SHORTEST_NM = 150, LONGEST_NM = 3000, SEARCHED_ROWS = 400 };

/* Of "380", "380nm", "Spectral Data 380[nm]" or "nm_380"; else NAN. */
static double wavelength_in(const char *cell) {
    const char *const digits = cell + strcspn(cell, "0123456789");
    const size_t length = strspn(digits, "0123456789.,");
    const char *const tail = digits + length + strspn(digits + length, " [(_");
    char text[32];
    PbNumber number;
    if (length == 0 || length >= sizeof text)
        return NAN;
    g_strlcpy(text, digits, length + 1);
    const bool is_marked = g_ascii_strncasecmp(tail, "nm", 2) == 0
                               ? !tail[2 + strspn(tail + 2, " ]):")]
                               : !*tail && (g_ascii_strncasecmp(cell, "nm", 2) == 0 ||
                                            g_ascii_strncasecmp(cell, "spec", 4) == 0);
    if (!pb_number_scan(is_marked ? text : cell, &number))
        return NAN;
    return number.value >= SHORTEST_NM && number.value <= LONGEST_NM ? number.value : NAN;
}

static bool is_number(const char *cell) {
    PbNumber number;
    return pb_number_scan(cell, &number);
}

static bool is_labelled(const PbRow *row) {
    return row->count > 1 && !is_number(row->cells[0]) && isfinite(wavelength_in(row->cells[0]));
}

/* The cells of a row that are wavelengths, from the first up to but not including the second. */
static void find_wavelengths(const PbRow *row, size_t *first, size_t *end) {
    for (*first = 0; *first < row->count && isnan(wavelength_in(row->cells[*first]));)
        ++*first;
    for (*end = *first; *end < row->count && isfinite(wavelength_in(row->cells[*end]));)
        ++*end;
}

/* Counts can lie between 400 and 700 too, but not in order and in steps as even as these. */
static bool is_row_of_wavelengths(const PbRow *row) {
    size_t first = 0;
    size_t end = 0;
    find_wavelengths(row, &first, &end);
    if (end - first < MIN_WAVELENGTHS || (first > 0 && is_number(row->cells[first - 1])))
        return false;
    const double span = wavelength_in(row->cells[end - 1]) - wavelength_in(row->cells[first]);
    for (size_t i = first + 1; i < end; i++) {
        const double step = wavelength_in(row->cells[i]) - wavelength_in(row->cells[i - 1]);
        const double ratio = step / span * (double)(end - first - 1);
        if (!(ratio > 0.4 && ratio < 2.5))
            return false;
    }
    return fabs(span) >= 100;
}

bool pb_has_wavelengths(PbTable *table) {
    size_t count = 0;
    const PbRow *row = NULL;
    for (int rows = 0; rows < SEARCHED_ROWS && (row = pb_table_next(table)); rows++)
        for (size_t i = 0; i < row->count; i++)
            count += wavelength_in(row->cells[i]) > 0;
    return count >= 2 * MIN_WAVELENGTHS;
}

/* The one cell that breaks a row of evenly spaced wavelengths; else 0. */
static size_t find_spoilt_wavelength(const PbRow *row) {
    size_t first = 0;
    size_t gap = 0;
    find_wavelengths(row, &first, &gap);
    if (gap + 1 >= row->count)
        return 0;
    const double start = wavelength_in(row->cells[first]);
    const double step = (wavelength_in(row->cells[gap + 1]) - start) / (double)(gap + 1 - first);
    size_t count = 0;
    for (size_t i = first; i < row->count; i++)
        count += fabs(wavelength_in(row->cells[i]) - start - step * (double)(i - first)) <
                 fabs(step) / 4;
    return count >= 2 * MIN_WAVELENGTHS ? gap : 0;
}

static bool check_rows_of_wavelengths(PbTable *table, GError **error) {
    const PbRow *row = NULL;
    pb_table_rewind(table);
    for (int rows = 0; rows < SEARCHED_ROWS && (row = pb_table_next(table)); rows++) {
        const size_t gap = find_spoilt_wavelength(row);
        if (gap == 0)
            continue;
        g_autofree char *excerpt = pb_text_excerpt(row->cells[gap]);
        return pb_table_fail(table, error,
                             "the cell after %s nm, \"%s\", is not a wavelength. Correct the cell.",
                             pb_short(wavelength_in(row->cells[gap - 1])).text, excerpt);
    }
    pb_table_rewind(table);
    return true;
}

static bool has_values(const PbRow *row, size_t first, size_t end) {
    size_t numbers = 0;
    for (size_t i = first; i < MIN(end, row->count); i++)
        numbers += is_number(row->cells[i]);
    return 2 * numbers > end - first;
}

static bool name_rows(PbTable *table, PbColumns *columns, GError **error) {
    size_t first = 0;
    size_t end = 0;
    find_wavelengths(pb_table_row(table), &first, &end);
    columns->count = 1;
    for (const PbRow *row;
         columns->count < PB_MAX_NUMBER_COLUMNS && (row = pb_table_next(table));) {
        if (!has_values(row, first, end))
            continue;
        const char *const label = first > 0 && !is_number(row->cells[0]) ? row->cells[0] : "";
        g_autofree char *excerpt = pb_text_excerpt(label);
        columns->headings[columns->count] = pb_heading_parse(label);
        g_utf8_strncpy(columns->labels[columns->count], excerpt, g_str_is_ascii(excerpt) ? 90 : 23);
        columns->count++;
    }
    return pb_table_finish(table, error) &&
           (columns->count > 1 ||
            pb_fail_at(error, pb_table_name(table), 0,
                       "there is a row of wavelengths, but no row of values under it."));
}

static int find_axis(const PbColumns *columns) {
    const int named = pb_columns_named(columns, PB_WAVELENGTH_HEADINGS);
    return named >= 0 ? named : pb_columns_is_index(columns, 0) ? 1 : 0;
}

bool pb_spectrum_layout_find(PbTable *table, PbSpectrumLayout *layout, GError **error) {
    PbColumns *const columns = &layout->columns;
    layout->axis = 0;
    if (!check_rows_of_wavelengths(table, error))
        return false;
    if (pb_columns_find_run(table, is_labelled, MIN_WAVELENGTHS, columns)) {
        layout->form = PB_SPECTRA_AFTER_LABELS;
    } else if (pb_columns_find_run(table, is_row_of_wavelengths, 1, columns)) {
        layout->form = PB_SPECTRA_IN_ROWS;
    } else {
        if (!pb_columns_find(table, columns, error))
            return false;
        layout->form = PB_SPECTRA_IN_COLUMNS;
        layout->axis = find_axis(columns);
    }
    layout->start = pb_table_mark(table);
    return layout->form != PB_SPECTRA_IN_ROWS || name_rows(table, columns, error);
}

static bool add_value(const PbTable *table, int column, double nm, PbSpectrum *spectrum,
                      GError **error) {
    double value = NAN;
    if (!pb_table_number(table, column, "the value", &value, error))
        return false;
    if (!(fabs(value) < 1e30))
        return pb_table_fail(table, error, "the value at %s nm is missing or over range.",
                             pb_short(nm).text);
    spectrum->wavelengths_nm[spectrum->count] = nm;
    spectrum->radiances[spectrum->count++] = value;
    return true;
}

static double nanometres_per_unit(const PbHeading *heading) {
    static const char *const METRES[] = {"m", NULL};
    if (pb_text_index(heading->unit, (const char *const[]){"a", "\u00E5", "angstrom", NULL}) >= 0)
        return 0.1;
    const double metres = pb_unit_scale(pb_heading_unit(heading), METRES);
    return isnan(metres) ? 1 : round(metres * 1e12) / 1e3;
}

static bool read_column(PbTable *table, const PbSpectrumLayout *layout, int column,
                        PbSpectrum *spectrum, GError **error) {
    const PbColumns *const columns = &layout->columns;
    const double scale = nanometres_per_unit(&columns->headings[layout->axis]);
    g_autoptr(GError) fault = NULL;
    double wavelength = 0;
    for (bool more = pb_columns_first(table, columns, layout->axis, &wavelength, &fault); more;
         more = pb_columns_next(table, columns, layout->axis, &wavelength, &fault))
        if (!add_value(table, column, pb_round(wavelength * scale, 6), spectrum, error))
            return false;
    return !fault || pb_pass_on(error, &fault);
}

/* A Sekonic writes its spectrum twice, in steps of 5 nm and then of 1 nm. The finer one is read. */
static bool read_labelled(PbTable *table, int column, PbSpectrum *spectrum, GError **error) {
    const PbRowMark start = pb_table_mark(table);
    /* The first rows may be settings such as "Peak 450nm". */
    for (int i = 1; i < MIN_WAVELENGTHS; i++)
        pb_table_next(table);
    const char *const label = pb_table_cell(table, 0);
    g_autofree char *prefix = g_strndup(label, strcspn(label, "0123456789"));
    size_t first_block = 0;
    for (const PbRow *row = pb_table_return(table, start); row; row = pb_table_next(table)) {
        const double nm = wavelength_in(row->cells[0]);
        if (isnan(nm) || !g_str_has_prefix(row->cells[0], prefix) ||
            !g_ascii_isdigit(row->cells[0][strlen(prefix)]))
            continue;
        if (nm == spectrum->wavelengths_nm[0] && first_block == 0)
            first_block = spectrum->count;
        if (!add_value(table, column, nm, spectrum, error))
            return false;
    }
    const size_t rest = spectrum->count - first_block;
    const size_t bytes = first_block * sizeof(double);
    if (first_block > 0 && rest > first_block) {
        memmove(spectrum->wavelengths_nm, spectrum->wavelengths_nm + first_block,
                rest * sizeof(double));
        memmove(spectrum->radiances, spectrum->radiances + first_block, rest * sizeof(double));
        spectrum->count = rest;
    } else if (first_block > rest ||
               (first_block == rest &&
                memcmp(spectrum->radiances, spectrum->radiances + rest, bytes) == 0)) {
        spectrum->count = first_block;
    }
    return pb_table_finish(table, error);
}

static PbSpectrum *read_row(PbTable *table, int number, GError **error) {
    const PbRow *row = pb_table_row(table);
    size_t first = 0;
    size_t end = 0;
    find_wavelengths(row, &first, &end);
    g_autoptr(PbSpectrum) spectrum = pb_spectrum_new(end - first);
    for (size_t i = first; i < end; i++)
        spectrum->wavelengths_nm[i - first] = wavelength_in(row->cells[i]);
    const size_t width = row->count;
    while (number > 0 && (row = pb_table_next(table)))
        number -= has_values(row, first, end);
    if (row && row->count > width && is_number(row->cells[width])) {
        pb_set_file_error(error, pb_table_name(table), row->line,
                          "the row has more values than there are wavelengths. Line them up.");
        return NULL;
    }
    spectrum->count = 0;
    for (size_t i = first; i < end; i++)
        if (!add_value(table, (int)i, spectrum->wavelengths_nm[i - first], spectrum, error))
            return NULL;
    return g_steal_pointer(&spectrum);
}

PbSpectrum *pb_spectrum_layout_read(PbTable *table, const PbSpectrumLayout *layout, int column,
                                    GError **error) {
    pb_table_return(table, layout->start);
    if (layout->form == PB_SPECTRA_IN_ROWS)
        return read_row(table, column, error);
    g_autoptr(PbSpectrum) spectrum = pb_spectrum_new(pb_table_line_count(table));
    spectrum->count = 0;
    const bool is_read = layout->form == PB_SPECTRA_AFTER_LABELS
                             ? read_labelled(table, column, spectrum, error)
                             : read_column(table, layout, column, spectrum, error);
    return is_read ? g_steal_pointer(&spectrum) : NULL;
}
