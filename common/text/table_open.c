/* Opens a table, and finds its separator, decimal mark and margin. */
#include "common/error.h"
#include "common/text/number.h"
#include "common/text/table.h"
#include "common/text/table_state.h"
#include "common/text/workbook.h"

enum { SNIFFED_LINES = 400 }; /* enough to outvote any block of settings above the data */

/* How many of the first rows have several cells, and how many have any. */
static void count_split_rows(PbTable *table, size_t *split, size_t *rows) {
    *split = *rows = 0;
    pb_table_rewind(table);
    for (const PbRow *row; *rows < SNIFFED_LINES && (row = pb_table_next(table)); ++*rows)
        *split += row->count > 1;
}

/* A comma comes late, because it also turns up in the numbers of files separated otherwise. */
static void sniff_separator(PbTable *table, bool spaces_are_text) {
    for (const char *candidate = spaces_are_text ? "\t;," : "\t;|, "; *candidate; candidate++) {
        size_t split = 0;
        size_t rows = 0;
        table->separator = *candidate;
        count_split_rows(table, &split, &rows);
        if (split > 0 && split * 2 >= rows)
            return;
    }
    table->separator = ',';
}

/* Excel's "sep=;" on the first line. */
static bool take_separator_hint(PbTable *table) {
    const char *const stop = pb_table_line_end(table, table->start);
    const ptrdiff_t length = stop - table->start;
    if (length < 5 || length > 6 || g_ascii_strncasecmp(table->start, "sep=", 4) != 0 ||
        !strchr("\t;|,", table->start[4]))
        return false;
    table->separator = table->start[4];
    table->start = stop < table->end ? stop + 1 : stop;
    table->first_line++;
    return true;
}

static void sniff_decimal_mark(PbTable *table) {
    long commas_over_points = 0;
    pb_table_rewind(table);
    const PbRow *row = NULL;
    for (int rows = 0; rows < SNIFFED_LINES && (row = pb_table_next(table)); rows++) {
        for (size_t i = 0; i < row->count; i++) {
            PbNumber number;
            if (pb_number_scan(row->cells[i], &number) && number.decimal_mark && !number.ambiguous)
                commas_over_points += number.decimal_mark == ',' ? 1 : -1;
        }
    }
    if (commas_over_points != 0)
        table->decimal_mark = commas_over_points > 0 ? ',' : '.';
}

/* In a spreadsheet a table often starts in the second column or later. */
static void find_margin(PbTable *table) {
    size_t margin = PB_TABLE_MAX_COLUMNS;
    pb_table_rewind(table);
    const PbRow *row = NULL;
    for (int rows = 0; margin > 0 && (row = pb_table_next(table)); rows++) {
        if (margin == PB_TABLE_MAX_COLUMNS && rows == SNIFFED_LINES)
            break;
        size_t empty = 0;
        while (!row->cells[empty][0])
            empty++;
        margin = row->count > 1 ? MIN(margin, empty) : margin;
    }
    table->margin = margin % PB_TABLE_MAX_COLUMNS;
}

static bool count_lines(PbTable *table, size_t max_lines, GError **error) {
    for (const char *at = table->start; at < table->end; at++) {
        at = pb_table_line_end(table, at);
        if (++table->line_count > max_lines)
            return pb_fail_at(error, table->name, 0,
                              "the file has more than %zu lines, the limit for its kind. "
                              "Split it, or save a shorter record.",
                              max_lines);
        if (at == table->end)
            break;
    }
    return true;
}

static PbTable *new_table(const char *name, GBytes *text, const PbTableKind *kind, bool is_sheet,
                          GError **error) {
    g_autoptr(PbTable) table = g_new0(PbTable, 1);
    size_t size = 0;
    table->name = g_strdup(name);
    table->text = g_bytes_ref(text);
    table->start = g_bytes_get_data(text, &size);
    table->end = table->start + size;
    table->line_end = memchr(table->start, '\n', size) ? '\n' : '\r';
    table->first_line = 1;
    csv_init(&table->parser, 0);
    if (!count_lines(table, kind->max_lines, error))
        return NULL;
    if (is_sheet) {
        table->separator = '\t';
        table->decimal_mark = '.';
    } else {
        if (!take_separator_hint(table))
            sniff_separator(table, kind->spaces_are_text);
        sniff_decimal_mark(table);
    }
    find_margin(table);
    pb_table_rewind(table);
    return g_steal_pointer(&table);
}

PbTable *pb_table_new(const char *name, GBytes *text, const PbTableKind *kind, GError **error) {
    return new_table(name, text, kind, false, error);
}

static bool has_cell(PbTable *table, const char *text) {
    bool found = false;
    for (const PbRow *row; !found && (row = pb_table_next(table));)
        for (size_t i = 0; i < row->count; i++)
            found |= g_str_equal(row->cells[i], text);
    pb_table_rewind(table);
    return found;
}

static bool take_renames(PbTable *table, const char *list, GError **error) {
    g_autoptr(GHashTable) renames = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autofree char *valid = g_utf8_make_valid(list, -1);
    g_auto(GStrv) pairs = g_strsplit(valid, ",", -1);
    for (char **pair = pairs; *pair; pair++) {
        char *const equals = strrchr(*pair, '=');
        if (!equals)
            return pb_fail(error, PB_ERROR_INPUT,
                           "--rename takes pairs such as \"Helligkeit=Lv,Nummer=serial\".");
        *equals = '\0';
        if (!*g_strstrip(*pair) || !has_cell(table, *pair))
            return pb_fail_at(
                error, table->name, 0,
                "no cell says \"%s\". Give --rename the whole cell, in its letter case.", *pair);
        g_hash_table_insert(renames, g_strdup(*pair), g_strdup(g_strstrip(equals + 1)));
    }
    table->renames = g_steal_pointer(&renames);
    return true;
}

size_t pb_table_count_numbers(PbTable *table) {
    size_t count = 0;
    const PbRow *row = NULL;
    for (int rows = 0; rows < SNIFFED_LINES && (row = pb_table_next(table)); rows++) {
        for (size_t i = 0; i < row->count; i++) {
            PbNumber number;
            count += pb_number_scan(row->cells[i], &number);
        }
    }
    return count;
}

typedef struct {
    const PbTableKind *kind;
    const char *renames; /* may be NULL */
} Wanted;

static bool sheet_fits(GBytes *text, const void *data) {
    const Wanted *const wanted = data;
    g_autoptr(PbTable) table = new_table("", text, wanted->kind, true, NULL);
    if (!table || wanted->kind->spaces_are_text)
        return true;
    if (wanted->renames && !take_renames(table, wanted->renames, NULL))
        return false;
    return wanted->kind->fits ? wanted->kind->fits(table) : pb_table_count_numbers(table) >= 12;
}

PbTable *pb_table_decode(const char *name, GBytes *raw, const PbTableKind *kind,
                         const PbDecoding *decoding, GError **error) {
    const bool is_sheet = pb_is_workbook(raw);
    if (!is_sheet && decoding && decoding->sheet) {
        pb_set_file_error(error, name, 0, "the file is no XLSX workbook. Leave out --sheet.");
        return NULL;
    }
    const Wanted wanted = {kind, decoding ? decoding->renames : NULL};
    g_autoptr(GBytes) text =
        is_sheet ? pb_workbook_text(name, raw, kind->max_bytes, (PbSheetTest){sheet_fits, &wanted},
                                    decoding, error)
                 : pb_text_decode(name, raw, decoding, error);
    g_autoptr(PbTable) table = text ? new_table(name, text, kind, is_sheet, error) : NULL;
    if (!table || (decoding && decoding->renames && !take_renames(table, decoding->renames, error)))
        return NULL;
    table->decoding = decoding;
    return g_steal_pointer(&table);
}

PbTable *pb_table_open(const char *path, const PbTableKind *kind, const PbDecoding *decoding,
                       GError **error) {
    g_autoptr(GBytes) raw = pb_file_load(path, kind->max_bytes, error);
    return raw ? pb_table_decode(path, raw, kind, decoding, error) : NULL;
}
