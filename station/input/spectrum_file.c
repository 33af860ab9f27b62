#include "station/input/spectrum_file.h"

#include "common/error.h"
#include "common/text/number.h"
#include "station/input/columns.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <string.h>

const PbTableKind PB_SPECTRUM_TABLE = {.max_bytes = (size_t)32 << 20, .max_lines = 100000};

/* Watts per unit, from a heading such as "radiance (mW/sr/m2/nm)". */
static double radiance_scale(const PbHeading *heading) {
    static const char *const WATTS[] = {"w", NULL};
    const char *const unit = heading->unit[0] ? heading->unit : heading->name;
    g_auto(GStrv) words = g_strsplit_set(unit, "/_ *", -1);
    const double per_area = strstr(unit, "cm") ? 1e4 : 1;
    for (char **word = words; *word; word++)
        if (isfinite(pb_unit_scale(*word, WATTS)))
            return pb_unit_scale(*word, WATTS) * per_area;
    return 1;
}

static bool read_rows(PbTable *table, const PbColumns *columns, int axis, int column,
                      PbSpectrum *spectrum, GError **error) {
    const double scale = radiance_scale(&columns->headings[column]);
    g_autoptr(GError) fault = NULL;
    double nm = 0;
    for (bool more = pb_columns_first(table, columns, axis, &nm, &fault); more;
         more = pb_columns_next(table, columns, axis, &nm, &fault)) {
        double radiance = NAN;
        if (!pb_table_number(table, column, "the radiance", &radiance, error))
            return false;
        if (!(fabs(radiance) < 1e12))
            return pb_table_fail(table, error, "the radiance at %s nm is missing or over range.",
                                 pb_short(nm).text);
        spectrum->wavelengths_nm[spectrum->count] = nm;
        spectrum->radiances[spectrum->count++] = radiance * scale;
    }
    return !fault || pb_pass_on(error, &fault);
}

static bool check_coverage(const char *name, const PbSpectrum *spectrum, GError **error) {
    const double *const nm = spectrum->wavelengths_nm;
    if (nm[0] > 400 || nm[spectrum->count - 1] < 700)
        return pb_fail_at(error, name, 0,
                          "the wavelengths run from %s to %s. A spectrum must be in nm and cover "
                          "at least 400 to 700.",
                          pb_short(nm[0]).text, pb_short(nm[spectrum->count - 1]).text);
    for (size_t i = 1; i < spectrum->count; i++) {
        if (nm[i] == nm[i - 1])
            return pb_fail_at(error, name, 0, "%s nm is there twice. Keep one spectrum a column.",
                              pb_short(nm[i]).text);
        if (nm[i] - nm[i - 1] > 20 && nm[i] > 380 && nm[i - 1] < 780)
            return pb_fail_at(error, name, 0,
                              "there is nothing between %s and %s nm. Steps may be 20 nm at most.",
                              pb_short(nm[i - 1]).text, pb_short(nm[i]).text);
    }
    return true;
}

PbSpectrum *pb_spectrum_from_table(PbTable *table, const char *channel, GError **error) {
    static const char *const AXIS_NAMES[] = {"nm", "wavelength", "lambda", "wl", "\u03BB", NULL};
    g_autofree PbColumns *columns = g_new(PbColumns, 1);
    if (!pb_columns_find(table, columns, error))
        return NULL;
    int axis = pb_columns_named(columns, AXIS_NAMES);
    if (axis < 0)
        axis = pb_columns_is_index(columns, 0) ? 1 : 0;
    int column = 0;
    if (!pb_columns_choose(table, columns, axis, channel, &column, error))
        return NULL;
    g_autoptr(PbSpectrum) spectrum = pb_spectrum_new(pb_table_line_count(table));
    spectrum->count = 0;
    if (!read_rows(table, columns, axis, column, spectrum, error))
        return NULL;
    gsl_sort2(spectrum->wavelengths_nm, 1, spectrum->radiances, 1, spectrum->count);
    if (!check_coverage(pb_table_name(table), spectrum, error))
        return NULL;
    return g_steal_pointer(&spectrum);
}

PbSpectrum *pb_spectrum_load(const char *path, const char *channel, const PbDecoding *decoding,
                             GError **error) {
    g_autoptr(PbTable) table = pb_table_open(path, &PB_SPECTRUM_TABLE, decoding, error);
    return table ? pb_spectrum_from_table(table, channel, error) : NULL;
}
