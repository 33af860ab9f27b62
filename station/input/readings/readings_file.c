#include "station/input/readings/readings_file.h"

#include "common/error.h"
#include "common/text/text.h"
#include "station/input/cgats_file.h"
#include "station/input/readings/guesses.h"
#include "station/input/readings/row.h"
#include "station/input/readings/sweep.h"

#include <string.h>

const PbTableKind PB_READINGS_TABLE = {
    .max_bytes = (size_t)256 << 20, .max_lines = 1000000, .fits = pb_has_readings_headings};

/* The rows of a unit form a chain, since they need not stand together. */
typedef struct {
    PbRowMark mark;
    guint next; /* 0 ends the chain */
} Row;

typedef struct {
    const char *serial;
    guint first_row, last_row;
} Unit;

struct PbReadingsFile {
    PbTable *table;
    PbTable *converted; /* from CGATS; may be NULL */
    PbReadingsOptions options;
    PbReadingsLayout layout;
    PbRowReader reader;
    GArray *rows, *units;
    GStringChunk *serials;
    size_t units_read;
};

static const char *cell(const PbReadingsFile *file, PbColumnKind kind) {
    return pb_table_cell(file->table, file->layout.columns[kind]);
}

static bool has(const PbReadingsFile *file, PbColumnKind kind) {
    return file->layout.columns[kind] >= 0;
}

/* Whether the row repeats the headings, as on a new page; *are_same says if all of them. */
static bool is_headings(const PbReadingsFile *file, const PbRow *row, bool *are_same) {
    size_t same = 0;
    size_t filled = 0;
    for (size_t i = 0; file->layout.headings[i]; i++) {
        const char *const text = pb_table_cell(file->table, (int)i);
        filled += *text != '\0';
        /* Points may be headed by numbers, which a reading can equal. */
        same += *text && g_ascii_strcasecmp(text, file->layout.headings[i]) == 0 &&
                (same > 0 || !g_ascii_isdigit(*text));
    }
    *are_same = same == filled && row->count == g_strv_length(file->layout.headings);
    return *are_same || (same > 1 && has(file, PB_COLUMN_PATTERN) &&
                         g_ascii_strcasecmp(
                             cell(file, PB_COLUMN_PATTERN),
                             file->layout.headings[file->layout.columns[PB_COLUMN_PATTERN]]) == 0);
}

/* A panel may well be called MAX, so a row with a pattern and a place of its own is a reading. */
static bool is_total(const PbReadingsFile *file, const PbRow *row) {
    const char *const pattern = cell(file, PB_COLUMN_PATTERN);
    const char *const position = cell(file, PB_COLUMN_POSITION);
    const char *first = "";
    if (pb_is_total_label(pattern) || pb_is_total_label(position))
        return true;
    for (size_t i = 0; !*first && i < row->count; i++)
        first = row->cells[i];
    return !(*pattern && *position) &&
           (pb_is_total_label(first) || pb_is_total_label(cell(file, PB_COLUMN_SERIAL)));
}

/* Takes a row that only gives the units of luminance. */
static bool take_units(PbReadingsFile *file, bool *is_units, GError **error) {
    *is_units = false;
    for (guint i = 0; !*cell(file, PB_COLUMN_PATTERN) && i < file->layout.groups->len; i++) {
        PbLightColumns *const light = &g_array_index(file->layout.groups, PbLightGroup, i).light;
        const double before = light->scale;
        if (!pb_light_columns_take_unit(file->table, light))
            continue;
        *is_units = true;
        if (light->scale != before && file->rows->len > 0)
            return pb_table_fail(file->table, error,
                                 "the unit of luminance changes here. Split the file, or give each "
                                 "row its unit in a column \"unit\".");
    }
    return true;
}

/* Comments, headings that come again, a row of units, a total, and a remark on its own line are no
 * readings. */
static bool classify_row(PbReadingsFile *file, const PbRow *row, bool *is_reading, GError **error) {
    const bool has_pattern = *cell(file, PB_COLUMN_PATTERN) != '\0';
    bool are_same = false;
    bool is_units = false;
    *is_reading = false;
    if (row->cells[0][0] == '#' &&
        (row->count == 1 || (has(file, PB_COLUMN_PATTERN) && !has_pattern)))
        return true;
    if (is_headings(file, row, &are_same))
        return are_same ||
               pb_table_fail(file->table, error,
                             "these headings differ from the first. Split the file here.");
    if (!take_units(file, &is_units, error))
        return false;
    /* A panel with no readings yet is not passed over: it is INCOMPLETE. */
    const bool is_remark = row->count == 1 && !has_pattern && file->layout.headings[1] &&
                           !(file->layout.is_wide && file->layout.columns[PB_COLUMN_SERIAL] == 0 &&
                             !strchr(row->cells[0], ' ') && strpbrk(row->cells[0], "0123456789"));
    *is_reading = !is_units && !is_remark && !is_total(file, row);
    if (!*is_reading && !is_units) {
        g_autofree char *line = g_strjoinv(
            " ", (GStrv)(const char *[]){row->cells[0], pb_table_cell(file->table, 1), NULL});
        g_autofree char *excerpt = pb_text_excerpt(g_strstrip(line));
        pb_decoding_warn(pb_table_decoding(file->table),
                         "%s:%u: \"%s\" is no reading, and was passed over.",
                         pb_table_name(file->table), row->line, excerpt);
    }
    return true;
}

static bool add_row(PbReadingsFile *file, GHashTable *by_serial, GError **error) {
    const char *const serial =
        has(file, PB_COLUMN_SERIAL) ? cell(file, PB_COLUMN_SERIAL) : file->options.serial;
    const guint row = file->rows->len;
    if (!pb_fields_check_width(file->table, g_strv_length(file->layout.headings), error))
        return false;
    const guint number = GPOINTER_TO_UINT(g_hash_table_lookup(by_serial, serial));
    if (number == 0) {
        if (!pb_field_check_serial(file->table, serial, error))
            return false;
        char *const kept = g_string_chunk_insert(file->serials, serial);
        g_array_append_vals(file->units, &(Unit){kept, row, row}, 1);
        g_hash_table_insert(by_serial, kept, GUINT_TO_POINTER(file->units->len));
    } else {
        Unit *const unit = &g_array_index(file->units, Unit, number - 1);
        g_array_index(file->rows, Row, unit->last_row).next = row;
        unit->last_row = row;
    }
    g_array_append_vals(file->rows, &(Row){pb_table_mark(file->table), 0}, 1);
    pb_patches_survey(&file->reader.patches);
    return true;
}

static bool find_rows(PbReadingsFile *file, GError **error) {
    g_autoptr(GHashTable) by_serial = g_hash_table_new(g_str_hash, g_str_equal);
    bool is_reading = false;
    for (const PbRow *row; (row = pb_table_next(file->table));)
        if (!classify_row(file, row, &is_reading, error) ||
            (is_reading && !add_row(file, by_serial, error)))
            return false;
    if (!pb_table_finish(file->table, error))
        return false;
    if (file->rows->len == 0)
        return pb_fail_at(error, pb_table_name(file->table), 0,
                          "there are no readings under the headings.");
    /* Nothing tells such rows apart, so they are more likely several panels than repeats of one. */
    const bool are_unlabelled = !has(file, PB_COLUMN_SERIAL) && !has(file, PB_COLUMN_POSITION) &&
                                !has(file, PB_COLUMN_PATTERN) && !has(file, PB_COLUMN_LEVEL) &&
                                !has(file, PB_COLUMN_RED);
    return !are_unlabelled || file->rows->len == 1 ||
           file->options.repeats != PB_REPEATS_MUST_AGREE ||
           pb_fail_at(error, pb_table_name(file->table), 0,
                      "no column tells its %u rows apart. Head one serial, pattern, position or "
                      "level, in the file or with --rename; or give --repeats mean.",
                      file->rows->len);
}

static bool survey(PbReadingsFile *file, const PbModel *model, GError **error) {
    const PbReadingsOptions *const options = &file->options;
    PbPatches *const patches = &file->reader.patches;
    if (!pb_readings_layout_find(file->table, model, options->unit, &file->layout, error) ||
        !pb_patches_init(patches, file->table, model, &file->layout, options->pattern, error))
        return false;
    if (!has(file, PB_COLUMN_SERIAL) && !options->serial)
        pb_readings_layout_guess_serial(&file->layout);
    if (!has(file, PB_COLUMN_SERIAL) && !options->serial)
        return pb_table_fail(
            file->table, error,
            "no column is headed \"serial\". Add one, name it with --rename, or give --serial.");
    const bool is_read =
        find_rows(file, error) && pb_patches_settle(patches, options->white_level, error);
    pb_readings_layout_note(file->table, &file->layout);
    if (!has(file, PB_COLUMN_POSITION) && !file->layout.is_wide)
        pb_table_note(file->table, "%s, so every reading is at the centre.",
                      "there is no column of positions");
    return is_read;
}

PbReadingsFile *pb_readings_file_open(PbTable *table, const PbModel *model,
                                      const PbReadingsOptions *options, GError **error) {
    const PbDecoding *const decoding = pb_table_decoding(table);
    g_autoptr(PbReadingsFile) file = g_new(PbReadingsFile, 1);
    *file =
        (PbReadingsFile){.table = table,
                         .options = *options,
                         .reader = {.detector = options->detector, .waveform = options->waveform},
                         .rows = g_array_new(FALSE, FALSE, sizeof(Row)),
                         .units = g_array_new(FALSE, FALSE, sizeof(Unit)),
                         .serials = g_string_chunk_new(1 << 16)};
    /* The sheet and the new names are those of this file alone. */
    if (decoding)
        file->reader.decoding = (PbDecoding){.encoding = decoding->encoding,
                                             .warnings = decoding->warnings,
                                             .notes = decoding->notes};
    if (pb_is_cgats(table))
        file->table = file->converted = pb_cgats_patches(table, &PB_READINGS_TABLE, error);
    return file->table && survey(file, model, error) ? g_steal_pointer(&file) : NULL;
}

void pb_readings_file_free(PbReadingsFile *file) {
    g_clear_pointer(&file->converted, pb_table_free);
    pb_readings_layout_clear(&file->layout);
    pb_patches_clear(&file->reader.patches);
    g_array_unref(file->rows);
    g_array_unref(file->units);
    g_string_chunk_free(file->serials);
    g_free(file);
}

size_t pb_readings_file_unit_count(const PbReadingsFile *file) {
    return file->units->len;
}

const char *pb_readings_file_serial(const PbReadingsFile *file, size_t index) {
    return g_array_index(file->units, Unit, index).serial;
}

PbUnitReadings *pb_readings_file_unit(PbReadingsFile *file, size_t index, GError **error) {
    const Unit *const unit = &g_array_index(file->units, Unit, index);
    const PbPatches *const patches = &file->reader.patches;
    g_auto(PbUnitBuilder) builder =
        pb_unit_builder_make(patches->model, file->options.repeats, unit->serial);
    guint row = unit->first_row;
    do {
        pb_table_return(file->table, g_array_index(file->rows, Row, row).mark);
        if (!pb_row_read(&file->reader, &builder, error))
            return NULL;
    } while ((row = g_array_index(file->rows, Row, row).next) > 0);
    if (++file->units_read == file->units->len && file->reader.unneeded_rows > 0)
        pb_table_note(file->table, "%zu of its rows are colours that no item needs.",
                      file->reader.unneeded_rows);
    if (!file->options.pattern && pb_patches_are_assumed(patches))
        g_ptr_array_add(builder.unit->warnings,
                        g_strdup("The file names no pattern, so white was assumed. --pattern names "
                                 "another."));
    if (builder.grays->len > 0)
        pb_sweep_add_readings(&builder);
    PbUnitReadings *const finished = pb_unit_builder_finish(&builder);
    pb_check_normalised(patches, finished);
    pb_check_white_level(patches, finished);
    pb_check_numbering(patches, finished);
    return finished;
}

bool pb_readings_file_check(PbReadingsFile *file, GError **error) {
    for (size_t i = 0; i < file->units->len; i++) {
        g_autoptr(PbUnitReadings) unit = pb_readings_file_unit(file, i, error);
        if (!unit)
            return false;
    }
    /* All has been said now of the files that the rows name. */
    file->reader.decoding.notes = file->reader.decoding.warnings = NULL;
    return true;
}

GPtrArray *pb_readings_from_table(PbTable *table, const PbModel *model,
                                  const PbReadingsOptions *options, GError **error) {
    g_autoptr(PbReadingsFile) file = pb_readings_file_open(table, model, options, error);
    g_autoptr(GPtrArray) units =
        g_ptr_array_new_with_free_func((GDestroyNotify)pb_unit_readings_free);
    for (size_t i = 0; file && i < file->units->len; i++) {
        PbUnitReadings *const unit = pb_readings_file_unit(file, i, error);
        if (!unit)
            return NULL;
        g_ptr_array_add(units, unit);
    }
    return file ? g_steal_pointer(&units) : NULL;
}

GPtrArray *pb_readings_load(const char *path, const PbModel *model,
                            const PbReadingsOptions *options, GError **error) {
    g_autoptr(PbTable) table = pb_table_open(path, &PB_READINGS_TABLE, options->decoding, error);
    return table ? pb_readings_from_table(table, model, options, error) : NULL;
}
