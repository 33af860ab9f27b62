#include "station/input/readings_file.h"

#include "common/error.h"
#include "common/text/text.h"
#include "limits/patterns.h"
#include "station/input/fields.h"
#include "station/input/light_columns.h"
#include "station/input/spectrum_file.h"
#include "station/input/viewing_file.h"

#include <math.h>

enum { PATTERN, SERIAL, POSITION, FILE_NAME, FMA, FIELD_COUNT };
enum { MAX_READINGS_OF_A_UNIT = 5000 };

const PbTableKind PB_READINGS_TABLE = {.max_bytes = (size_t)256 << 20, .max_lines = 1000000};

static const char *const *const NAMES[FIELD_COUNT] = {
    (const char *const[]){"pattern", "test_pattern", "picture", "image", NULL},
    PB_SERIAL_HEADINGS,
    (const char *const[]){"position", "pos", "point", "location", "spot", "place", NULL},
    (const char *const[]){"file", "filename", "file_name", "path", NULL},
    (const char *const[]){"fma", "fma_percent", "fma_%", NULL},
};

typedef struct {
    PbTable *table;
    const PbModel *model;
    const PbReadingsOptions *options;
    PbField fields[FIELD_COUNT];
    PbLightColumns light;
    size_t width;
    GPtrArray *units;
    GHashTable *by_serial;
} Reader;

static const char *cell(const Reader *reader, size_t field) {
    return pb_table_cell(reader->table, reader->fields[field].column);
}

static bool read_headings(Reader *reader, GError **error) {
    PbTable *const table = reader->table;
    for (size_t i = 0; i < FIELD_COUNT; i++)
        reader->fields[i] = (PbField){NAMES[i], -1};
    bool found = false;
    if (!pb_fields_find(table, reader->fields, FIELD_COUNT, &found, error))
        return false;
    if (!found)
        return pb_fail_at(error, pb_table_name(table), 0,
                          "no column is headed \"pattern\". Start with the row "
                          "\"serial,pattern,position,Lv,x,y\".");
    if (reader->fields[SERIAL].column < 0 && !reader->options->serial)
        return pb_table_fail(table, error,
                             "no column is headed \"serial\". Add one, or give --serial.");
    if (reader->fields[POSITION].column < 0)
        return pb_table_fail(table, error, "no column is headed \"position\". Add one.");
    reader->width = pb_table_row(table)->count;
    if (!pb_light_columns_find(table, &reader->light, error))
        return false;
    return reader->light.luminance >= 0 || reader->light.x >= 0 ||
           reader->fields[FILE_NAME].column >= 0 || reader->fields[FMA].column >= 0 ||
           pb_table_fail(table, error, "no column is headed \"Lv\" or \"file\". Add one.");
}

static void free_unit(void *data) {
    PbUnitReadings *const unit = data;
    g_free(unit->serial);
    g_ptr_array_unref(unit->readings);
    g_free(unit);
}

static GPtrArray *readings_of(Reader *reader, const char *serial) {
    PbUnitReadings *unit = g_hash_table_lookup(reader->by_serial, serial);
    if (!unit) {
        unit = g_new(PbUnitReadings, 1);
        *unit = (PbUnitReadings){g_strdup(serial), pb_readings_new()};
        g_ptr_array_add(reader->units, unit);
        g_hash_table_insert(reader->by_serial, unit->serial, unit);
    }
    return unit->readings;
}

static bool read_acquisition(const Reader *reader, PbAcquisition *what, GError **error) {
    if (!pb_model_pattern(reader->model, cell(reader, PATTERN), &what->pattern)) {
        g_autofree char *excerpt = pb_text_excerpt(cell(reader, PATTERN));
        g_autofree char *hint = pb_text_suggest(excerpt, PB_PATTERN_NAMES);
        return pb_table_fail(reader->table, error, "unknown pattern \"%s\". %s", excerpt, hint);
    }
    if (pb_model_place(reader->model, cell(reader, POSITION), &what->place))
        return true;
    g_autofree char *excerpt = pb_text_excerpt(cell(reader, POSITION));
    return pb_table_fail(reader->table, error,
                         "unknown position \"%s\". Write center, a point from 1 to %zu, top, "
                         "bottom, left or right.",
                         excerpt, reader->model->point_count);
}

/* The file that the row names, beside the table. A path typed on Windows is taken too. */
static char *path_of_file(const Reader *reader) {
    g_autofree char *name = g_strdelimit(g_strdup(cell(reader, FILE_NAME)), "\\", '/');
    g_autofree char *folder = g_path_get_dirname(pb_table_name(reader->table));
    return g_path_is_absolute(name) ? g_strdup(name) : g_build_filename(folder, name, NULL);
}

static bool within_row(const Reader *reader, bool succeeded, GError **error) {
    if (!succeeded)
        g_prefix_error(error, "%s:%u: ", pb_table_name(reader->table),
                       pb_table_row(reader->table)->line);
    return succeeded;
}

static bool read_light(const Reader *reader, PbReading *reading, GError **error) {
    const bool is_black = g_str_equal(reading->what.pattern.name, "black");
    PbLight *const light = &reading->light;
    if (!pb_light_columns_read(reader->table, &reader->light, is_black, light, error))
        return false;
    if (!*cell(reader, FILE_NAME))
        return true;
    g_autofree char *path = path_of_file(reader);
    reading->spectrum = pb_spectrum_load(path, NULL, reader->options->decoding, error);
    if (!within_row(reader, reading->spectrum != NULL, error))
        return false;
    const PbLight computed = pb_spectrum_light(reading->spectrum);
    if (isnan(light->luminance_cd_m2))
        light->luminance_cd_m2 = computed.luminance_cd_m2;
    if (isnan(light->xy.x))
        light->xy = computed.xy;
    return true;
}

static bool read_signal(const Reader *reader, PbReading *reading, GError **error) {
    const PbReadingsOptions *const options = reader->options;
    const bool is_flicker = reading->what.pattern.kind == PB_PATTERN_SUBCHECKER;
    if (*cell(reader, FILE_NAME)) {
        g_autofree char *path = path_of_file(reader);
        reading->what.kind = PB_READ_WAVEFORM;
        reading->detector = options->detector;
        reading->waveform = pb_waveform_load(path, options->waveform, options->decoding, error);
        return within_row(reader, reading->waveform != NULL, error);
    }
    reading->what.kind = PB_READ_FMA;
    if (!pb_table_number(reader->table, reader->fields[FMA].column, "fma", &reading->value, error))
        return false;
    return (is_flicker && reading->value >= 0 && reading->value <= 200) ||
           pb_table_fail(reader->table, error, "%s needs a waveform in the column \"file\"%s.",
                         reading->what.pattern.name,
                         is_flicker ? ", or a percentage in the column \"fma\"" : "");
}

static bool same_figure(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

/* Nobody can say which of two readings counts, so only a row that is there twice is let through.
 * Edges are the exception: each record adds its own. */
static bool check_repeat(const Reader *reader, GPtrArray *readings, GError **error) {
    const PbReading *const last = readings->pdata[readings->len - 1];
    const PbReading *const twin = pb_readings_find(readings, &last->what);
    if (twin == last || last->what.pattern.kind == PB_PATTERN_ALTERNATE)
        return true;
    const bool is_same = !last->waveform && same_figure(twin->value, last->value) &&
                         same_figure(twin->light.luminance_cd_m2, last->light.luminance_cd_m2) &&
                         same_figure(twin->light.xy.x, last->light.xy.x) &&
                         same_figure(twin->light.xy.y, last->light.xy.y);
    g_autofree char *description = pb_acquisition_describe(&last->what);
    g_ptr_array_remove_index(readings, readings->len - 1);
    return is_same || pb_table_fail(reader->table, error,
                                    "this unit has %s twice, with different figures. Keep one row.",
                                    description);
}

static bool read_viewing(const Reader *reader, GPtrArray *readings, GError **error) {
    g_autofree char *path = path_of_file(reader);
    if (!*cell(reader, FILE_NAME))
        return pb_table_fail(reader->table, error, "viewing needs a table in the column \"file\".");
    return within_row(reader, pb_viewing_load(path, reader->options->decoding, readings, error),
                      error);
}

static bool read_row(Reader *reader, GError **error) {
    PbTable *const table = reader->table;
    const char *const serial =
        reader->fields[SERIAL].column >= 0 ? cell(reader, SERIAL) : reader->options->serial;
    if (!pb_fields_check_width(table, reader->width, error) ||
        !pb_field_check_serial(table, serial, error))
        return false;
    GPtrArray *const readings = readings_of(reader, serial);
    if (readings->len >= MAX_READINGS_OF_A_UNIT)
        return pb_table_fail(table, error, "a unit may have %d readings at most.",
                             MAX_READINGS_OF_A_UNIT);
    if (pb_text_index(cell(reader, PATTERN),
                      (const char *const[]){"viewing", "viewing_angle", NULL}) >= 0)
        return read_viewing(reader, readings, error);
    PbAcquisition what = {.kind = PB_READ_LIGHT};
    if (!read_acquisition(reader, &what, error))
        return false;
    PbReading *const reading = pb_readings_add(readings, &what);
    const bool is_signal =
        what.pattern.kind == PB_PATTERN_SUBCHECKER || what.pattern.kind == PB_PATTERN_ALTERNATE;
    return (is_signal ? read_signal : read_light)(reader, reading, error) &&
           check_repeat(reader, readings, error);
}

/* Comments, headings that come again on a new page, a row of units, and a remark on its own line.
 */
static bool is_no_reading(Reader *reader, const PbRow *row) {
    const PbDecoding *const decoding = reader->options->decoding;
    const char *const pattern = cell(reader, PATTERN);
    const bool is_remark = row->count == 1 && !*pattern;
    if (is_remark && row->cells[0][0] != '#' && decoding && decoding->warnings) {
        g_autofree char *excerpt = pb_text_excerpt(row->cells[0]);
        pb_text_add_once(decoding->warnings, "%s:%u: \"%s\" is no reading, and was passed over.",
                         pb_table_name(reader->table), row->line, excerpt);
    }
    return is_remark || (row->cells[0][0] == '#' && !*pattern) ||
           pb_field_matches(&reader->fields[PATTERN], pattern) ||
           (!*pattern && pb_light_columns_take_unit(reader->table, &reader->light));
}

static bool read_rows(Reader *reader, GError **error) {
    for (const PbRow *row; (row = pb_table_next(reader->table));)
        if (!is_no_reading(reader, row) && !read_row(reader, error))
            return false;
    return pb_table_finish(reader->table, error) &&
           (reader->units->len > 0 || pb_fail_at(error, pb_table_name(reader->table), 0,
                                                 "there are no readings under the headings."));
}

GPtrArray *pb_readings_from_table(PbTable *table, const PbModel *model,
                                  const PbReadingsOptions *options, GError **error) {
    g_autoptr(GPtrArray) units = g_ptr_array_new_with_free_func(free_unit);
    g_autoptr(GHashTable) by_serial = g_hash_table_new(g_str_hash, g_str_equal);
    Reader reader = {table, model, options, .units = units, .by_serial = by_serial};
    return read_headings(&reader, error) && read_rows(&reader, error) ? g_steal_pointer(&units)
                                                                      : NULL;
}

GPtrArray *pb_readings_load(const char *path, const PbModel *model,
                            const PbReadingsOptions *options, GError **error) {
    g_autoptr(PbTable) table = pb_table_open(path, &PB_READINGS_TABLE, options->decoding, error);
    return table ? pb_readings_from_table(table, model, options, error) : NULL;
}
