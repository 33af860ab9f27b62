#include "station/input/gauge_file.h"

#include "common/error.h"
#include "station/input/gauge_layout.h"

#include <math.h>

static const PbTableKind GAUGE_TABLE = {.max_bytes = (size_t)64 << 20,
                                        .max_lines = 2 * PB_MAX_GAUGE_VALUES};

typedef struct {
    PbTable *table;
    PbGaugeLayout layout;
    GPtrArray *gauges;
    PbGauge *gauge_of[PB_MAX_GAUGE_COLUMNS]; /* for each column of values */
    GHashTable *spellings;                   /* the first one of each name, by its folded form */
    const char *names[2];                    /* of the last part and appraiser */
} Sheet;

static void make_gauges(Sheet *sheet) {
    const PbGaugeColumn *const values = sheet->layout.values;
    for (size_t i = 0; i < sheet->layout.count; i++) {
        size_t first = 0;
        while (!g_str_equal(values[first].item.name, values[i].item.name) ||
               !g_str_equal(values[first].item.unit, values[i].item.unit))
            first++;
        if (first == i)
            g_ptr_array_add(sheet->gauges, sheet->gauge_of[i] = pb_gauge_new(
                                               values[i].item.name, values[i].item.unit, NAN));
        sheet->gauge_of[i] = sheet->gauge_of[first];
    }
}

/* "Ann" and "ann" are one appraiser. In a form with trials or appraisers, an empty cell means the
 * name above it. */
static const char *name_in(Sheet *sheet, int field) {
    const int column = sheet->layout.fields[field].column;
    const char *const cell = column < 0 ? "(none)" : pb_table_cell(sheet->table, column);
    const PbField *const fields = sheet->layout.fields;
    if (!*cell)
        return MAX(fields[PB_GAUGE_TRIAL].column, fields[PB_GAUGE_APPRAISER].column) >= 0
                   ? sheet->names[field]
                   : NULL;
    g_autofree char *folded = g_utf8_casefold(cell, -1);
    if (!g_hash_table_contains(sheet->spellings, folded))
        g_hash_table_insert(sheet->spellings, g_strdup(folded), g_strdup(cell));
    return sheet->names[field] = g_hash_table_lookup(sheet->spellings, folded);
}

static bool read_row(Sheet *sheet, GError **error) {
    const PbGaugeLayout *const layout = &sheet->layout;
    const char *const part = name_in(sheet, PB_GAUGE_PART);
    const char *const appraiser = name_in(sheet, PB_GAUGE_APPRAISER);
    if (!part || !appraiser)
        return pb_table_fail(sheet->table, error, "the row names no %s. Fill it in.",
                             part ? "operator" : "part");
    if (!pb_fields_check_width(sheet->table, layout->width, error))
        return false;
    for (size_t i = 0; i < layout->count; i++) {
        const PbGaugeColumn *const column = &layout->values[i];
        PbGauge *const gauge = sheet->gauge_of[i];
        double value = NAN;
        if (!pb_table_number(sheet->table, column->column, gauge->name, &value, error))
            return false;
        if (!(fabs(value) < 1e100))
            return pb_table_fail(
                sheet->table, error,
                "%s has no usable value in column %d. Fill it in, or choose another "
                "--column.",
                gauge->name, column->column + 1);
        if (gauge->trials->len > 2 * PB_MAX_GAUGE_VALUES)
            return pb_table_fail(sheet->table, error, "a study may have %d values at most.",
                                 PB_MAX_GAUGE_VALUES);
        pb_gauge_add(gauge, *column->part ? column->part : part,
                     *column->appraiser ? column->appraiser : appraiser, value);
    }
    return true;
}

static bool read_sheet(Sheet *sheet, const char *only, GError **error) {
    if (!pb_gauge_layout_find(sheet->table, only, &sheet->layout, error))
        return false;
    make_gauges(sheet);
    while (pb_table_next(sheet->table))
        if (!pb_gauge_row_is_no_trial(sheet->table, &sheet->layout) && !read_row(sheet, error))
            return false;
    bool is_sound = pb_table_finish(sheet->table, error);
    for (guint i = 0; is_sound && i < sheet->gauges->len; i++)
        if (!(is_sound = pb_gauge_analyze(sheet->gauges->pdata[i], error)))
            g_prefix_error(error, "%s: ", pb_table_name(sheet->table));
    return is_sound;
}

GPtrArray *pb_gauges_from_table(PbTable *table, const char *only_column, GError **error) {
    g_autoptr(GPtrArray) gauges = pb_gauges_new();
    g_autoptr(GHashTable) spellings =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    Sheet sheet = {.table = table, .gauges = gauges, .spellings = spellings};
    return read_sheet(&sheet, only_column, error) ? g_steal_pointer(&gauges) : NULL;
}

GPtrArray *pb_gauges_load(const char *path, const char *only_column, const PbDecoding *decoding,
                          GError **error) {
    g_autoptr(PbTable) table = pb_table_open(path, &GAUGE_TABLE, decoding, error);
    return table ? pb_gauges_from_table(table, only_column, error) : NULL;
}
