#include "common/text/worksheet.h"

#include "common/error.h"
#include "common/text/number.h"

#include <math.h>
#include <string.h>

enum { MAX_ROWS = 1 << 20, MAX_COLUMNS = 1 << 14, MAX_CELL_BYTES = 1 << 16 };

typedef struct {
    guint row, column; /* from 1 */
} Address;

typedef struct {
    Address first;
    guint last_row;
} Merge;

/* A merged cell that goes on in the rows below. */
typedef struct {
    guint last_row;
    char *text;
} Repeat;

typedef struct {
    const PbWorkbook *book;
    PbBuffer text;
    Address cell, written;
    char type[12];
    int format;
    GString *value;
    bool has_formula, is_phonetic;
    GArray *merges; /* of Merge; filled by the first pass, and in order for the second */
    bool is_second_pass;
    guint next_merge;
    GArray *repeats; /* of Repeat, by column */
} Sheet;

static bool fail_damaged(const Sheet *sheet, GError **error) {
    return pb_fail_at(error, sheet->book->name, MIN(sheet->cell.row, MAX_ROWS),
                      "the sheet is damaged here. Save it again, or save it as CSV.");
}

/* Of "B7"; what is missing is 0, and what is too large is past its limit. */
static Address parse_address(const char *text) {
    Address address = {0, 0};
    for (; g_ascii_isupper(*text); text++)
        address.column = MIN(address.column * 26 + (guint)(*text - 'A' + 1), MAX_COLUMNS + 1);
    for (; g_ascii_isdigit(*text); text++)
        address.row = MIN(address.row * 10 + (guint)(*text - '0'), MAX_ROWS + 1);
    return address;
}

static void write_cell(Sheet *sheet, guint column, const char *text) {
    if (!*text)
        return;
    for (; sheet->written.row < sheet->cell.row; sheet->written.row++) {
        pb_buffer_add(&sheet->text, "\n", 1);
        sheet->written.column = 1;
    }
    for (; sheet->written.column < column; sheet->written.column++)
        pb_buffer_add(&sheet->text, "\t", 1);
    const bool is_quoted = strchr(text, '"') != NULL;
    pb_buffer_add(&sheet->text, "\"", is_quoted);
    while (*text) {
        const size_t plain = strcspn(text, "\"\t\r\n");
        pb_buffer_add(&sheet->text, text, plain);
        text += plain;
        if (*text) {
            pb_buffer_add(&sheet->text, *text == '"' ? "\"\"" : " ", *text == '"' ? 2 : 1);
            text++;
        }
    }
    pb_buffer_add(&sheet->text, "\"", is_quoted);
}

/* The merged cells after the last cell that was read, and before `column`. */
static void write_repeats(Sheet *sheet, guint column) {
    for (guint i = sheet->cell.column + 1; i < MIN(column, sheet->repeats->len); i++) {
        const Repeat *const repeat = &g_array_index(sheet->repeats, Repeat, i);
        if (repeat->last_row >= sheet->cell.row && repeat->text)
            write_cell(sheet, i, repeat->text);
    }
}

static int by_address(const void *a, const void *b) {
    const Address *const first = a;
    const Address *const second = b;
    return first->row != second->row ? (int)first->row - (int)second->row
                                     : (int)first->column - (int)second->column;
}

static void start_repeat(Sheet *sheet) {
    for (; sheet->is_second_pass && sheet->next_merge < sheet->merges->len; sheet->next_merge++) {
        const Merge *const merge = &g_array_index(sheet->merges, Merge, sheet->next_merge);
        const int order = by_address(&merge->first, &sheet->cell);
        if (order > 0)
            return;
        if (order < 0)
            continue;
        g_array_set_size(sheet->repeats, MAX(sheet->repeats->len, sheet->cell.column + 1));
        Repeat *const repeat = &g_array_index(sheet->repeats, Repeat, sheet->cell.column);
        g_free(repeat->text);
        *repeat = (Repeat){merge->last_row, g_strdup(sheet->value->str)};
    }
}

/* As the user sees it, where the stored number would mislead. */
static void apply_format(GString *value, int format) {
    const bool is_whole = strspn(value->str, "0123456789") == value->len;
    if (format == PB_FORMAT_PERCENT)
        g_string_printf(value, "%s%%",
                        pb_significant(100 * g_ascii_strtod(value->str, NULL), 15).text);
    else if (format == PB_FORMAT_DATE)
        g_string_prepend(value, "date ");
    while (format > 0 && is_whole && value->len < (size_t)format)
        g_string_prepend_c(value, '0');
}

static bool end_cell(Sheet *sheet, GError **error) {
    GString *const value = sheet->value;
    const PbWorkbook *const book = sheet->book;
    guint64 index = 0;
    if (value->len == 0) {
        /* A program that writes formulas may leave their results to the spreadsheet. */
        if (sheet->has_formula && !g_str_equal(sheet->type, "str"))
            g_string_assign(value, "=(a formula with no result)");
    } else if (g_str_equal(sheet->type, "s")) {
        if (!g_ascii_string_to_unsigned(value->str, 10, 0, G_MAXUINT, &index, NULL) ||
            index >= book->string_offsets->len)
            return fail_damaged(sheet, error);
        g_string_assign(value,
                        book->strings.data + g_array_index(book->string_offsets, guint32, index));
    } else if (g_str_equal(sheet->type, "b")) {
        g_string_assign(value, value->str[0] == '0' ? "FALSE" : "TRUE");
    } else if (!sheet->type[0] || g_str_equal(sheet->type, "n")) {
        apply_format(value, sheet->format);
    }
    start_repeat(sheet);
    if (value->len == 0 && sheet->cell.column < sheet->repeats->len) {
        const Repeat *const repeat = &g_array_index(sheet->repeats, Repeat, sheet->cell.column);
        if (repeat->last_row >= sheet->cell.row && repeat->text)
            g_string_assign(value, repeat->text);
    }
    write_cell(sheet, sheet->cell.column, value->str);
    return pb_buffer_check(&sheet->text, book->name, error);
}

static bool start_cell(Sheet *sheet, const PbXmlElement *element, GError **error) {
    const guint given = parse_address(pb_xml_attribute(element, "r")).column;
    const guint column = given ? given : sheet->cell.column + 1;
    const guint64 style = g_ascii_strtoull(pb_xml_attribute(element, "s"), NULL, 10);
    const GArray *const formats = sheet->book->formats;
    if (column <= sheet->cell.column || column > MAX_COLUMNS)
        return fail_damaged(sheet, error);
    write_repeats(sheet, column);
    sheet->cell.column = column;
    sheet->format = style < formats->len ? g_array_index(formats, int, style) : PB_FORMAT_PLAIN;
    sheet->has_formula = false;
    g_strlcpy(sheet->type, pb_xml_attribute(element, "t"), sizeof sheet->type);
    g_string_truncate(sheet->value, 0);
    return true;
}

static void note_merge(Sheet *sheet, const char *range) {
    const char *const colon = strchr(range, ':');
    const Merge merge = {parse_address(range), colon ? parse_address(colon + 1).row : 0};
    if (!sheet->is_second_pass && merge.last_row > merge.first.row)
        g_array_append_val(sheet->merges, merge);
}

static bool on_start(void *data, const PbXmlElement *element, GError **error) {
    Sheet *const sheet = data;
    if (g_str_equal(element->name, "c"))
        return start_cell(sheet, element, error);
    if (g_str_equal(element->name, "row")) {
        const guint given = parse_address(pb_xml_attribute(element, "r")).row;
        const guint before = sheet->cell.row;
        sheet->cell = (Address){given ? given : before + 1, 0};
        return (sheet->cell.row > before && sheet->cell.row <= MAX_ROWS) ||
               fail_damaged(sheet, error);
    }
    if (g_str_equal(element->name, "mergeCell"))
        note_merge(sheet, pb_xml_attribute(element, "ref"));
    sheet->has_formula |= g_str_equal(element->name, "f");
    sheet->is_phonetic |= g_str_equal(element->name, "rPh");
    return true;
}

static bool on_end(void *data, const char *name, const char *text, GError **error) {
    Sheet *const sheet = data;
    if (g_str_equal(name, "c"))
        return end_cell(sheet, error);
    if (g_str_equal(name, "row"))
        write_repeats(sheet, MAX_COLUMNS + 1);
    else if (g_str_equal(name, "rPh"))
        sheet->is_phonetic = false;
    else if (g_str_equal(name, "v") || (g_str_equal(name, "t") && !sheet->is_phonetic))
        g_string_append(sheet->value, text);
    return sheet->value->len <= MAX_CELL_BYTES ||
           pb_fail_at(error, sheet->book->name, sheet->cell.row,
                      "a cell is longer than 64 KiB. Remove it.");
}

static void clear_repeat(void *data) {
    g_free(((Repeat *)data)->text);
}

static GBytes *read_once(const PbWorkbook *book, const char *part, size_t max_bytes, GArray *merges,
                         GError **error) {
    g_autoptr(GString) value = g_string_new(NULL);
    g_autoptr(GArray) repeats = g_array_new(FALSE, TRUE, sizeof(Repeat));
    g_array_set_clear_func(repeats, clear_repeat);
    Sheet sheet = {.book = book,
                   .text.max_bytes = max_bytes,
                   .written = {1, 1},
                   .value = value,
                   .merges = merges,
                   .is_second_pass = merges->len > 0,
                   .repeats = repeats};
    GBytes *const text =
        pb_zipped_xml_parse(book->zip, part, (PbXmlHandler){on_start, on_end}, &sheet, error)
            ? pb_buffer_finish(&sheet.text, book->name, error)
            : NULL;
    pb_buffer_clear(&sheet.text);
    return text;
}

GBytes *pb_worksheet_text(const PbWorkbook *book, const char *part, size_t max_bytes,
                          GError **error) {
    g_autoptr(GArray) merges = g_array_new(FALSE, FALSE, sizeof(Merge));
    GBytes *const text = read_once(book, part, max_bytes, merges, error);
    if (!text || merges->len == 0)
        return text;
    /* A sheet lists its merged cells after all of its rows. */
    g_bytes_unref(text);
    g_array_sort(merges, by_address);
    return read_once(book, part, max_bytes, merges, error);
}
