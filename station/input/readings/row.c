#include "station/input/readings/row.h"

#include "common/error.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "limits/patterns.h"
#include "station/input/spectrum_file.h"
#include "station/input/viewing_file.h"

#include <math.h>
#include <string.h>

enum { MAX_READINGS_OF_A_UNIT = 5000, MAX_SAMPLES_OF_A_UNIT = 2 * PB_WAVEFORM_MAX_SAMPLES };

static const char *cell(const PbRowReader *reader, PbColumnKind kind) {
    return pb_table_cell(reader->patches.table, reader->patches.layout->columns[kind]);
}

static bool read_place(const PbRowReader *reader, PbPlace *place, GError **error) {
    const PbPatches *const patches = &reader->patches;
    if (patches->layout->columns[PB_COLUMN_POSITION] < 0 ||
        pb_place_named(patches->model, cell(reader, PB_COLUMN_POSITION), place))
        return true;
    g_autofree char *excerpt = pb_text_excerpt(cell(reader, PB_COLUMN_POSITION));
    return pb_table_fail(patches->table, error,
                         "unknown position \"%s\". Write center, a point from 1 to %zu, top, "
                         "bottom, left or right.",
                         excerpt, patches->model->point_count);
}

/* The file that the row names, beside the table. A path typed on Windows is taken too. */
static char *path_of_file(const PbRowReader *reader) {
    g_autofree char *name = g_strdelimit(g_strdup(cell(reader, PB_COLUMN_FILE)), "\\", '/');
    g_autofree char *folder = g_path_get_dirname(pb_table_name(reader->patches.table));
    return g_path_is_absolute(name) ? g_strdup(name) : g_build_filename(folder, name, NULL);
}

static bool within_row(const PbRowReader *reader, bool succeeded, GError **error) {
    const PbTable *const table = reader->patches.table;
    if (!succeeded)
        g_prefix_error(error, "%s:%u: ", pb_table_name(table), pb_table_row(table)->line);
    return succeeded;
}

/* Fills in what the row's own cells leave open. Only radiance is kept with the reading. */
static bool read_spectrum(const PbRowReader *reader, const PbPattern *pattern, PbLight *light,
                          PbSpectrum **radiance, GError **error) {
    g_autofree char *path = path_of_file(reader);
    g_autoptr(PbSpectrumFile) file = pb_spectrum_load(
        path, (PbSpectrumChoice){.preferred = pattern->name}, &reader->decoding, error);
    if (!within_row(reader, file != NULL, error) || !file)
        return false;
    if (isnan(light->luminance_cd_m2))
        light->luminance_cd_m2 = file->light.luminance_cd_m2;
    if (isnan(light->xy.x))
        light->xy = file->light.xy;
    if (!isnan(file->light.luminance_cd_m2))
        *radiance = g_steal_pointer(&file->spectrum);
    return true;
}

/* A meter's log has anything for the colour of a dark patch, even "nan", and no item needs it. */
static bool read_figures(const PbPatches *patches, const PbLightColumns *columns, bool is_dark,
                         PbLight *light, GError **error) {
    if (!is_dark || !patches->has_levels_in_columns)
        return pb_light_columns_read(patches->table, columns, is_dark, light, error);
    PbLightColumns luminance = *columns;
    luminance.x = luminance.y = luminance.tristimulus[0] = luminance.tristimulus[2] = -1;
    return pb_light_columns_read(patches->table, columns, true, light, NULL) ||
           pb_light_columns_read(patches->table, &luminance, true, light, error);
}

/* In a log of levels, repeats that disagree spoil only the items that need them. */
static bool read_light(const PbRowReader *reader, const PbLightColumns *columns,
                       const PbPatch *patch, PbAcquisition what, PbUnitBuilder *builder,
                       GError **error) {
    const PbPatches *const patches = &reader->patches;
    const double level = patch->levels[0];
    const bool is_gray = patch->kind == PB_PATCH_LEVELS;
    if (is_gray)
        what.pattern = pb_model_gray(patches->model, (int)lround(level));
    const bool is_dark = is_gray ? level < 64 : g_str_equal(what.pattern.name, "black");
    g_autoptr(PbSpectrum) spectrum = NULL;
    PbLight light;
    if (!read_figures(patches, columns, is_dark, &light, error) ||
        (*cell(reader, PB_COLUMN_FILE) && !patches->layout->is_wide &&
         !read_spectrum(reader, &what.pattern, &light, &spectrum, error)))
        return false;
    const bool is_in_sweep = is_gray && pb_place_same_spot(&what.place, &PB_CENTER);
    if (is_in_sweep)
        pb_unit_builder_add_gray(builder, level, light);
    const bool is_empty = isnan(light.luminance_cd_m2) && isnan(light.xy.x);
    if ((is_in_sweep && patches->has_levels_in_columns) || (is_empty && patches->layout->is_wide) ||
        (is_gray && fabs(level - round(level)) > 0.02))
        return true;
    PbReading *const reading = pb_unit_builder_add_light(builder, &what, light);
    if (spectrum && !reading->spectrum) {
        builder->samples += 4 * spectrum->count;
        reading->spectrum = g_steal_pointer(&spectrum);
    }
    return reading->state == PB_READING_TAKEN || patches->has_levels_in_columns ||
           pb_table_fail(patches->table, error, "%s", reading->remark);
}

static bool read_fma(const PbRowReader *reader, PbReading *reading, GError **error) {
    const PbTable *const table = reader->patches.table;
    const bool is_flicker = reading->what.pattern.kind == PB_PATTERN_SUBCHECKER;
    const char *const text = cell(reader, PB_COLUMN_FMA);
    g_autofree char *digits = g_strndup(text, strcspn(text, "%"));
    PbNumber number;
    reading->what.kind = PB_READ_FMA;
    if (g_str_has_suffix(text, "%") && pb_number_scan(digits, &number))
        reading->value = number.value;
    else if (!pb_table_number(table, reader->patches.layout->columns[PB_COLUMN_FMA], "fma",
                              &reading->value, error))
        return false;
    return (is_flicker && reading->value >= 0 && reading->value <= 200) ||
           pb_table_fail(table, error, "%s needs a waveform in the column \"file\"%s.",
                         reading->what.pattern.name,
                         is_flicker ? ", or a percentage in the column \"fma\"" : "");
}

/* Each record of edges adds its own. Of two figures of flicker, nobody can say which counts. */
static bool check_repeat(const PbRowReader *reader, GPtrArray *readings, GError **error) {
    const PbReading *const last = readings->pdata[readings->len - 1];
    const PbReading *const twin = pb_readings_find(readings, &last->what);
    if (twin == last || last->what.pattern.kind == PB_PATTERN_ALTERNATE)
        return true;
    const bool is_same = twin->value == last->value;
    g_autofree char *description = pb_acquisition_describe(&last->what);
    g_ptr_array_remove_index(readings, readings->len - 1);
    return is_same || pb_table_fail(reader->patches.table, error,
                                    "this unit has %s twice, with different figures. Keep one row.",
                                    description);
}

static bool read_signal(const PbRowReader *reader, const PbAcquisition *what,
                        PbUnitBuilder *builder, GError **error) {
    GPtrArray *const readings = builder->unit->readings;
    PbReading *const reading = pb_readings_add(readings, what);
    if (!*cell(reader, PB_COLUMN_FILE))
        return read_fma(reader, reading, error) && check_repeat(reader, readings, error);
    g_autofree char *path = path_of_file(reader);
    reading->what.kind = PB_READ_WAVEFORM;
    reading->detector = reader->detector;
    reading->waveform = pb_waveform_load(path, reader->waveform, &reader->decoding, error);
    builder->samples += reading->waveform ? reading->waveform->count : 0;
    return within_row(reader, reading->waveform != NULL, error) &&
           check_repeat(reader, readings, error);
}

static bool read_viewing(const PbRowReader *reader, GPtrArray *readings, GError **error) {
    g_autofree char *path = path_of_file(reader);
    if (!*cell(reader, PB_COLUMN_FILE))
        return pb_table_fail(reader->patches.table, error,
                             "viewing needs a table in the column \"file\".");
    return within_row(reader, pb_viewing_load(path, &reader->decoding, readings, error), error);
}

static bool read_group(PbRowReader *reader, const PbLightGroup *group, const PbPatch *of_row,
                       PbUnitBuilder *builder, GError **error) {
    const PbPatch *const patch = group->patch.kind == PB_PATCH_UNKNOWN ? of_row : &group->patch;
    PbAcquisition what = {.kind = PB_READ_LIGHT, .pattern = patch->pattern, .place = group->place};
    if (patch->kind == PB_PATCH_UNNEEDED)
        return true;
    if (patch->kind == PB_PATCH_VIEWING)
        return read_viewing(reader, builder->unit->readings, error);
    if (!read_place(reader, &what.place, error))
        return false;
    const bool is_signal =
        what.pattern.kind == PB_PATTERN_SUBCHECKER || what.pattern.kind == PB_PATTERN_ALTERNATE;
    return is_signal ? read_signal(reader, &what, builder, error)
                     : read_light(reader, &group->light, patch, what, builder, error);
}

bool pb_row_read(PbRowReader *reader, PbUnitBuilder *builder, GError **error) {
    const PbTable *const table = reader->patches.table;
    const GArray *const groups = reader->patches.layout->groups;
    PbPatch patch;
    if (builder->unit->readings->len >= MAX_READINGS_OF_A_UNIT)
        return pb_table_fail(table, error, "a unit may have %d readings at most.",
                             MAX_READINGS_OF_A_UNIT);
    if (!pb_patches_read(&reader->patches, &patch, error))
        return false;
    reader->unneeded_rows += patch.kind == PB_PATCH_UNNEEDED;
    for (guint i = 0; i < groups->len; i++)
        if (!read_group(reader, &g_array_index(groups, PbLightGroup, i), &patch, builder, error))
            return false;
    return builder->samples <= MAX_SAMPLES_OF_A_UNIT ||
           pb_table_fail(table, error,
                         "the files of a unit may have %d samples at most. Save shorter records.",
                         MAX_SAMPLES_OF_A_UNIT);
}
