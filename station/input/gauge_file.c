#include "station/input/gauge_file.h"

#include "common/error.h"
#include "common/text/heading.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "station/input/fields.h"

#include <math.h>

enum { PART, APPRAISER, TRIAL, FIELD_COUNT };
enum { MAX_COLUMNS = 64 };

static const PbTableKind GAUGE_TABLE = {.max_bytes = (size_t)64 << 20,
                                        .max_lines = 2 * PB_MAX_GAUGE_VALUES};

static const char *const PART_HEADINGS[] = {
    "part",  "parts",  "part_no",       "part_number", "part_id", "prototype", "sample",
    "piece", "serial", "serial_number", "sn",          "s/n",     "panel",     NULL};
static const char *const APPRAISER_HEADINGS[] = {"operator", "operators", "appraiser", "inspector",
                                                 "tester",   "station",   NULL};
static const char *const TRIAL_HEADINGS[] = {"trial",     "trial_no", "run",     "repeat",
                                             "replicate", "rep",      "attempt", NULL};
static const PbField NO_VALUES = {(const char *const[]){"", "no", "row", "index", "id", "order",
                                                        "run_order", "runorder", "stdorder", "date",
                                                        "lot", NULL},
                                  -1};

typedef struct {
    PbTable *table;
    PbField fields[FIELD_COUNT];
    size_t width;
    GArray *columns; /* of int, one for each gauge */
    GPtrArray *gauges;
    GHashTable *spellings; /* the first one of each name, by its folded form */
} Sheet;

/* A bit for each of the first columns in which some row has a number. It leaves the table at its
 * end. */
static guint64 find_numbers(PbTable *table) {
    guint64 columns = 0;
    PbNumber number;
    for (const PbRow *row; (row = pb_table_next(table));)
        for (size_t i = 0; i < MIN(row->count, MAX_COLUMNS); i++)
            columns |= (guint64)pb_number_scan(row->cells[i], &number) << i;
    return columns;
}

/* A column of remarks is passed over, unless it could be the appraisers' under another heading. */
static bool choose_columns(Sheet *sheet, const char *only, guint64 numeric, GError **error) {
    const PbRow *const row = pb_table_row(sheet->table);
    g_autofree char *wanted = only ? pb_text_fold(only) : NULL;
    sheet->width = row->count;
    if (row->count > MAX_COLUMNS)
        return pb_table_fail(sheet->table, error,
                             "there are over %d columns. Keep those of the study.", MAX_COLUMNS);
    for (int i = 0; i < (int)row->count; i++) {
        const PbHeading heading = pb_heading_parse(row->cells[i]);
        const bool is_label = i == sheet->fields[PART].column ||
                              i == sheet->fields[APPRAISER].column ||
                              i == sheet->fields[TRIAL].column;
        const bool is_text = !is_label && !(numeric >> i & 1) && *heading.name;
        if (is_text && sheet->fields[APPRAISER].column < 0)
            return pb_table_fail(sheet->table, error,
                                 "\"%s\" has no numbers. If it names the appraisers, head it "
                                 "operator; else remove it.",
                                 row->cells[i]);
        if (is_label || is_text ||
            (wanted ? !g_str_equal(heading.name, wanted)
                    : pb_field_matches(&NO_VALUES, row->cells[i])))
            continue;
        if (!wanted && g_regex_match_simple("^(trial|run|repeat|rep)_?\\d+$", heading.name, 0, 0))
            return pb_table_fail(sheet->table, error,
                                 "the trials stand side by side. Give each a row of its own, under "
                                 "part, operator and value.");
        g_array_append_val(sheet->columns, i);
        g_ptr_array_add(sheet->gauges, pb_gauge_new(heading.name, heading.unit, NAN));
    }
    return sheet->gauges->len > 0 ||
           pb_table_fail(sheet->table, error, "there is no column %s. Check the headings.",
                         only ? only : "of values");
}

/* "Ann" and "ann" are one appraiser. */
static const char *name_in(Sheet *sheet, int field) {
    const char *const cell = sheet->fields[field].column < 0
                                 ? "(none)"
                                 : pb_table_cell(sheet->table, sheet->fields[field].column);
    char *const folded = g_utf8_casefold(cell, -1);
    const char *const known = g_hash_table_lookup(sheet->spellings, folded);
    if (known)
        g_free(folded);
    else
        g_hash_table_insert(sheet->spellings, folded, g_strdup(cell));
    return known ? known : cell;
}

static bool read_row(Sheet *sheet, GError **error) {
    const char *const part = name_in(sheet, PART);
    const char *const appraiser = name_in(sheet, APPRAISER);
    if (!*part || !*appraiser)
        return pb_table_fail(sheet->table, error, "the row names no %s. Fill it in on every row.",
                             *part ? "operator" : "part");
    if (!pb_fields_check_width(sheet->table, sheet->width, error))
        return false;
    for (guint i = 0; i < sheet->gauges->len; i++) {
        PbGauge *const gauge = sheet->gauges->pdata[i];
        double value = NAN;
        if (!pb_table_number(sheet->table, g_array_index(sheet->columns, int, i), gauge->name,
                             &value, error))
            return false;
        if (!(fabs(value) < 1e100))
            return pb_table_fail(sheet->table, error,
                                 "%s has no usable value. Fill it in, or choose another --column.",
                                 gauge->name);
        pb_gauge_add(gauge, part, appraiser, value);
    }
    return true;
}

static bool read_sheet(Sheet *sheet, const char *only, GError **error) {
    bool found = false;
    if (!pb_fields_find(sheet->table, sheet->fields, FIELD_COUNT, &found, error))
        return false;
    if (!found)
        return pb_fail_at(error, pb_table_name(sheet->table), 0,
                          "no column is headed part. Head the columns part, operator and value.");
    const guint64 numeric = find_numbers(sheet->table);
    pb_table_rewind(sheet->table);
    if (!pb_fields_find(sheet->table, sheet->fields, FIELD_COUNT, &found, error) ||
        !choose_columns(sheet, only, numeric, error))
        return false;
    for (const PbRow *row; (row = pb_table_next(sheet->table));)
        if (row->cells[0][0] != '#' && !read_row(sheet, error))
            return false;
    bool is_sound = pb_table_finish(sheet->table, error);
    for (guint i = 0; is_sound && i < sheet->gauges->len; i++)
        if (!(is_sound = pb_gauge_analyze(sheet->gauges->pdata[i], error)))
            g_prefix_error(error, "%s: ", pb_table_name(sheet->table));
    return is_sound;
}

GPtrArray *pb_gauges_load(const char *path, const char *only_column, const PbDecoding *decoding,
                          GError **error) {
    g_autoptr(PbTable) table = pb_table_open(path, &GAUGE_TABLE, decoding, error);
    g_autoptr(GArray) columns = g_array_new(FALSE, FALSE, sizeof(int));
    g_autoptr(GPtrArray) gauges = pb_gauges_new();
    g_autoptr(GHashTable) spellings =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    Sheet sheet = {table,  {{PART_HEADINGS, -1}, {APPRAISER_HEADINGS, -1}, {TRIAL_HEADINGS, -1}},
                   0,      columns,
                   gauges, spellings};
    return table && read_sheet(&sheet, only_column, error) ? g_steal_pointer(&gauges) : NULL;
}
