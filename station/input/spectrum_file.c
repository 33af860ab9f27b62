#include "station/input/spectrum_file.h"

#include "common/error.h"
#include "common/text/number.h"
#include "station/input/cgats_file.h"
#include "station/input/spectrum_layout.h"
#include "station/input/spectrum_unit.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

const PbTableKind PB_SPECTRUM_TABLE = {
    .max_bytes = (size_t)32 << 20, .max_lines = 100000, .fits = pb_has_wavelengths};

/* No panel is outside these. A slip from mW to W puts any lit one above the second. */
static const double DIMMEST_CD_M2 = 1e-4, BRIGHTEST_CD_M2 = 20000;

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

/* Ocean Optics heads its columns W, D, R, S and P: wavelength, dark, reference, sample, processed.
 */
static bool is_dark(const PbColumns *columns, int column) {
    static const char *const NAMES[] = {"dark", "background", "baseline", "bg", "暗电流", NULL};
    const PbHeading *const heading = &columns->headings[column];
    const bool is_ocean_optics =
        g_str_equal(columns->headings[0].name, "w") && g_str_equal(heading->name, "d");
    return is_ocean_optics || pb_heading_starts(heading, NAMES);
}

/* Beside a dark column the others are raw counts, but for the one that was worked out from them. */
static bool choose_processed(const PbTable *table, const PbSpectrumLayout *layout, int *column,
                             GError **error) {
    static const char *const NAMES[] = {"p", "processed", "corrected", "calibrated", NULL};
    const PbColumns *const columns = &layout->columns;
    int found = 0;
    for (int i = 0; i < (int)columns->count; i++) {
        const PbSpectrumKind kind = pb_spectrum_unit_parse(columns->labels[i]).kind;
        if (i != layout->axis && !is_dark(columns, i) &&
            (pb_heading_starts(&columns->headings[i], NAMES) || kind == PB_SPECTRUM_RADIANCE ||
             kind == PB_SPECTRUM_IRRADIANCE)) {
            *column = i;
            found++;
        }
    }
    int count = 0;
    g_autofree char *names = pb_columns_list(table, columns, layout->axis, &count);
    return found == 1 || pb_fail_at(error, pb_table_name(table), 0,
                                    "the file has a dark column, and it is not clear which one is "
                                    "the light with the dark taken off. Give --channel one of: %s.",
                                    names);
}

static bool choose_column(const PbTable *table, const PbSpectrumLayout *layout,
                          PbSpectrumChoice choice, int *column, GError **error) {
    const PbColumns *const columns = &layout->columns;
    if (!choice.channel && choice.preferred &&
        pb_columns_choose(table, columns, layout->axis, choice.preferred, column, NULL))
        return true;
    if (!pb_columns_choose(table, columns, layout->axis, choice.channel, column, error))
        return false;
    if (choice.channel)
        return true;
    for (int i = 0; i < (int)columns->count; i++)
        if (is_dark(columns, i))
            return choose_processed(table, layout, column, error);
    int count = 0;
    g_autofree char *names = pb_columns_list(table, columns, layout->axis, &count);
    if (count > 1)
        pb_table_warn(
            table,
            "the file has %d spectra, and the first (%s) was read. --channel chooses from "
            "%s.",
            count, columns->labels[*column][0] ? columns->headings[*column].name : "1", names);
    return true;
}

/* A heading's own unit comes before a title's, and a title's unit before a heading's mere word. */
static PbSpectrumUnit stated_unit(const PbColumns *columns, int column) {
    const PbSpectrumUnit heading = pb_spectrum_unit_parse(columns->labels[column]);
    if (isfinite(heading.scale) || heading.kind > PB_SPECTRUM_IRRADIANCE)
        return heading;
    /* The last lines are the headings, which tell of other columns too. */
    g_autofree char *titles = g_strdup(columns->preamble);
    char *const own = columns->count > 2 && columns->labels[column][0]
                          ? g_strrstr(titles, columns->labels[column])
                          : NULL;
    if (own) {
        char *const line_start = g_strrstr_len(titles, own - titles, "\n");
        *(line_start ? line_start : titles) = '\0';
    }
    const PbSpectrumUnit title = pb_spectrum_unit_in_preamble(titles);
    return heading.kind == PB_SPECTRUM_UNSTATED || heading.kind == title.kind ? title : heading;
}

static bool find_unit(const PbTable *table, const PbColumns *columns, int column, const char *given,
                      PbSpectrumUnit *unit, GError **error) {
    *unit = given ? pb_spectrum_unit_parse(given) : stated_unit(columns, column);
    if (given && (unit->kind == PB_SPECTRUM_UNSTATED ||
                  (unit->kind == PB_SPECTRUM_RADIANCE && isnan(unit->scale))))
        return pb_fail(error, PB_ERROR_INPUT,
                       "--unit is no unit of a spectrum. Give one such as W/sr/m2/nm, uW/cm2/nm or "
                       "counts.");
    return unit->kind != PB_SPECTRUM_RATIO ||
           pb_fail_at(error, pb_table_name(table), 0,
                      "the values are reflectance or transmittance, which is no light. Choose "
                      "another --channel, or give --unit if they are light.");
}

/* With no unit in the file, an absurd luminance shows that watts were the wrong guess. */
static bool is_believable(const PbTable *table, const PbSpectrumFile *file, bool is_guessed,
                          double stated_cd_m2) {
    const double cd_m2 = file->light.luminance_cd_m2;
    const double peak = gsl_stats_max(file->spectrum->radiances, 1, file->spectrum->count);
    const bool is_absurd = cd_m2 > BRIGHTEST_CD_M2 || (cd_m2 > 0 && cd_m2 < DIMMEST_CD_M2);
    const bool disagrees = fabs(cd_m2 / stated_cd_m2 - 1) > 0.1;
    if (!is_absurd && !disagrees && !(is_guessed && peak == 1))
        return true;
    pb_table_warn(table, "%s the luminance %s %s cd/m2, %s. Give the right unit with --unit.",
                  is_guessed ? "the file names no unit. In W/(sr m2 nm)" : "in the unit stated,",
                  is_guessed ? "would be" : "is", pb_significant(cd_m2, 4).text,
                  disagrees   ? "but the file states another"
                  : is_absurd ? "which no panel has"
                              : "but a peak of exactly 1 shows relative values");
    return !is_guessed;
}

static void convert(PbSpectrum *spectrum, PbSpectrumUnit unit) {
    for (size_t i = 0; i < spectrum->count; i++) {
        if (isfinite(unit.scale))
            spectrum->radiances[i] *= unit.scale;
        else if (unit.kind == PB_SPECTRUM_PHOTONS)
            spectrum->radiances[i] *= 555 / fmax(spectrum->wavelengths_nm[i], 1);
    }
}

static void note_reading(const PbTable *table, const PbSpectrumLayout *layout, int column,
                         const PbSpectrumFile *file, PbSpectrumUnit unit) {
    const PbSpectrum *const spectrum = file->spectrum;
    g_autofree char *source = layout->form == PB_SPECTRA_IN_ROWS
                                  ? g_strdup_printf("row %d of the values", column)
                                  : pb_columns_describe(&layout->columns, column);
    g_autofree char *what =
        isfinite(unit.scale) ? g_strdup_printf("%s, in units of %s %s", file->quantity,
                                               pb_short(unit.scale).text, file->unit)
        : isnan(file->light.luminance_cd_m2)
            ? g_strdup_printf("%s, in no known unit", file->quantity)
            : g_strdup("no unit is named, so W/(sr m2 nm) is assumed (--unit names another)");
    pb_table_note(table, "%s; %zu values from %s to %s nm; %s.", source, spectrum->count,
                  pb_short(spectrum->wavelengths_nm[0]).text,
                  pb_short(spectrum->wavelengths_nm[spectrum->count - 1]).text, what);
}

static void find_light(const PbTable *table, PbSpectrumUnit unit, double stated_cd_m2,
                       PbSpectrumFile *file) {
    convert(file->spectrum, unit);
    file->light = pb_spectrum_light(file->spectrum);
    file->illuminance_lx = NAN;
    const bool is_radiance = unit.kind <= PB_SPECTRUM_RADIANCE;
    if (is_radiance && is_believable(table, file, isnan(unit.scale), stated_cd_m2)) {
        file->quantity = "radiance";
        file->unit = "W/(sr m2 nm)";
        return;
    }
    const bool is_irradiance = unit.kind == PB_SPECTRUM_IRRADIANCE;
    const bool has_lux = is_irradiance && isfinite(unit.scale);
    file->quantity = is_irradiance ? "irradiance" : "intensity";
    file->unit = has_lux ? "W/(m2 nm)" : "relative";
    file->illuminance_lx = has_lux ? file->light.luminance_cd_m2 : NAN;
    file->light.luminance_cd_m2 = NAN;
    if (!is_radiance)
        pb_table_warn(table,
                      "the values are %s, which give%s colour but no luminance. If they are "
                      "radiance, name their unit with --unit.",
                      is_irradiance ? "irradiance" : "counts or relative values",
                      is_irradiance ? "s" : "");
}

static bool read_file(PbTable *table, PbSpectrumChoice choice, PbSpectrumFile *file,
                      GError **error) {
    g_autofree PbSpectrumLayout *layout = g_new(PbSpectrumLayout, 1);
    PbSpectrumUnit unit;
    int column = 0;
    if (!pb_spectrum_layout_find(table, layout, error) ||
        !choose_column(table, layout, choice, &column, error) ||
        !find_unit(table, &layout->columns, column, choice.unit, &unit, error))
        return false;
    PbSpectrum *const spectrum = file->spectrum =
        pb_spectrum_layout_read(table, layout, column, error);
    if (!spectrum)
        return false;
    gsl_sort2(spectrum->wavelengths_nm, 1, spectrum->radiances, 1, spectrum->count);
    if (!check_coverage(pb_table_name(table), spectrum, error))
        return false;
    find_light(table, unit, pb_stated_luminance(layout->columns.preamble), file);
    note_reading(table, layout, column, file, unit);
    return true;
}

PbSpectrumFile *pb_spectrum_from_table(PbTable *table, PbSpectrumChoice choice, GError **error) {
    g_autoptr(PbTable) converted = NULL;
    if (pb_is_cgats(table) && !(converted = pb_cgats_spectra(table, &PB_SPECTRUM_TABLE, error)))
        return NULL;
    g_autoptr(PbSpectrumFile) file = g_new0(PbSpectrumFile, 1);
    return read_file(converted ? converted : table, choice, file, error) ? g_steal_pointer(&file)
                                                                         : NULL;
}

PbSpectrumFile *pb_spectrum_load(const char *path, PbSpectrumChoice choice,
                                 const PbDecoding *decoding, GError **error) {
    g_autoptr(PbTable) table = pb_table_open(path, &PB_SPECTRUM_TABLE, decoding, error);
    return table ? pb_spectrum_from_table(table, choice, error) : NULL;
}

void pb_spectrum_file_free(PbSpectrumFile *file) {
    pb_spectrum_free(file->spectrum);
    g_free(file);
}
