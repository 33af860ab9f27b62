#include "common/text/table.h"

#include "common/error.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "common/text/workbook.h"

#include <csv.h>
#include <math.h>
#include <string.h>

enum {
    MAX_ROW_BYTES = 1 << 16,
    MAX_COLUMNS = 8192,
    SNIFFED_LINES = 400, /* enough to outvote any block of settings above the data */
};

struct PbTable {
    char *name;
    GBytes *text;
    const char *start, *end, *cursor, *row_start;
    const PbDecoding *decoding;
    GHashTable *renames; /* NULL if there are none */
    char line_end;       /* '\r' only in files that have no '\n' */
    char separator;      /* ' ' stands for any run of spaces */
    char decimal_mark;   /* the one that most plain numbers use; 0 if there is no telling */
    unsigned first_line, next_line;
    size_t line_count;
    size_t margin; /* columns on the left that hold titles at most */
    GError *fault;
    struct csv_parser parser; /* is given one row at a time, so that each has its line number */
    PbRow row;
    const char *cells[MAX_COLUMNS];
    size_t buffer_used;
    char buffer[MAX_ROW_BYTES + MAX_COLUMNS + 1];
};

/* Bytes of white space at `at`, counting the no-break and wide spaces of pasted text. */
static size_t space_length(const char *at) {
    if ((unsigned char)*at < 0x80)
        return *at == ' ' || *at == '\t' || *at == '\r' || *at == '\n';
    const gunichar c = g_utf8_get_char(at);
    const bool blank = g_unichar_isspace(c) || c == 0xFEFF || c == 0x200B;
    return blank ? (size_t)(g_utf8_next_char(at) - at) : 0;
}

/* Trims the bytes from `start` to `stop` in place and adds them to the row. */
static void add_cell(PbTable *table, char *start, char *stop) {
    while (start < stop && space_length(start) > 0)
        start += space_length(start);
    while (stop > start) {
        char *const last = (unsigned char)stop[-1] < 0x80 ? stop - 1 : g_utf8_prev_char(stop);
        if (space_length(last) == 0)
            break;
        stop = last;
    }
    *stop = '\0';
    if (table->row.count < MAX_COLUMNS && (start < stop || table->separator != ' '))
        table->cells[table->row.count++] = start;
    else if (start < stop && !table->fault)
        pb_set_file_error(&table->fault, table->name, table->row.line,
                          "the row has more than %d cells. Put each record on its own line.",
                          MAX_COLUMNS);
}

/* Without quotes a row needs no parser, and long waveforms load faster: see docs/performance.md. */
static void split_plain(PbTable *table, const char *line, size_t length) {
    memcpy(table->buffer, line, length);
    for (size_t start = 0; start <= length;) {
        const char *const found = memchr(line + start, table->separator, length - start);
        const size_t stop = found ? (size_t)(found - line) : length;
        add_cell(table, table->buffer + start, table->buffer + stop);
        start = stop + 1;
    }
}

static void on_cell(void *bytes, size_t length, void *data) {
    PbTable *const table = data;
    if (table->buffer_used + length >= sizeof table->buffer)
        return;
    char *const start = table->buffer + table->buffer_used;
    if (length > 0)
        memcpy(start, bytes, length);
    table->buffer_used += length + 1;
    add_cell(table, start, start + length);
}

static int is_plain_space(unsigned char c) {
    return c == ' ';
}

static int never(unsigned char c) {
    (void)c;
    return 0;
}

static void split_quoted(PbTable *table, const char *line, size_t length) {
    struct csv_parser *const parser = &table->parser;
    csv_set_delim(parser, (unsigned char)table->separator);
    csv_set_space_func(parser, table->separator == ' ' ? never : is_plain_space);
    table->buffer_used = 0;
    csv_parse(parser, line, length - (line[length - 1] == '\r'), on_cell, NULL, table);
    csv_fini(parser, on_cell, NULL, table);
}

static const char *end_of_line(const PbTable *table, const char *from) {
    const char *const stop = memchr(from, table->line_end, (size_t)(table->end - from));
    return stop ? stop : table->end;
}

/* Where a row with quotes ends: a quoted cell may hold line ends. A quote inside a cell, as in
 * 21.5", opens nothing. NULL if a quote is never closed. */
static const char *end_of_quoted_row(PbTable *table, const char *at) {
    bool quoted = false;
    bool may_open = true;
    for (; at < table->end; at++) {
        if (*at == '"' && (quoted || may_open)) {
            quoted = !quoted;
            may_open = true;
        } else if (*at == table->line_end) {
            if (!quoted)
                return at;
            table->next_line++;
        } else if (!quoted) {
            may_open = *at == table->separator || (may_open && *at == ' ');
        }
    }
    return quoted ? NULL : at;
}

static bool read_row(PbTable *table) {
    const char *const line = table->row_start = table->cursor;
    table->row = (PbRow){.line = table->next_line++, .cells = table->cells};
    const char *stop = end_of_line(table, line);
    const bool has_quotes = memchr(line, '"', (size_t)(stop - line)) != NULL;
    if (has_quotes)
        stop = end_of_quoted_row(table, line);
    if (!stop)
        return pb_table_fail(table, &table->fault, "a quote opens here and is never closed.");
    const size_t length = (size_t)(stop - line);
    if (length > MAX_ROW_BYTES)
        return pb_table_fail(table, &table->fault,
                             "the row is longer than 64 KiB. Put each record on its own line.");
    table->cursor = stop < table->end ? stop + 1 : stop;
    (has_quotes ? split_quoted : split_plain)(table, line, length);
    while (table->row.count > 0 && table->cells[table->row.count - 1][0] == '\0')
        table->row.count--;
    for (size_t i = 0; table->renames && i < table->row.count; i++) {
        const char *const renamed = g_hash_table_lookup(table->renames, table->cells[i]);
        table->cells[i] = renamed ? renamed : table->cells[i];
    }
    if (table->row.count > table->margin) {
        table->row.cells += table->margin;
        table->row.count -= table->margin;
    }
    return !table->fault;
}

/* Dashes alone rule a table off, or say that its columns have no unit. */
static bool is_blank(const PbRow *row) {
    for (size_t i = 0; i < row->count; i++)
        for (const char *at = row->cells[i]; *at; at++)
            if (*at != '-')
                return false;
    return true;
}

const PbRow *pb_table_next(PbTable *table) {
    while (!table->fault && table->cursor < table->end && read_row(table))
        if (!is_blank(&table->row))
            return &table->row;
    return NULL;
}

bool pb_table_finish(PbTable *table, GError **error) {
    if (!table->fault)
        return true;
    g_propagate_error(error, g_error_copy(table->fault));
    return false;
}

void pb_table_rewind(PbTable *table) {
    table->cursor = table->start;
    table->next_line = table->first_line;
    g_clear_error(&table->fault);
}

PbRowMark pb_table_mark(const PbTable *table) {
    return (PbRowMark){(guint32)(table->row_start - table->start), table->row.line};
}

const PbRow *pb_table_return(PbTable *table, PbRowMark mark) {
    table->cursor = table->start + mark.offset;
    table->next_line = mark.line;
    g_clear_error(&table->fault);
    return pb_table_next(table);
}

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
    const char *const stop = end_of_line(table, table->start);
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
    size_t margin = MAX_COLUMNS;
    pb_table_rewind(table);
    const PbRow *row = NULL;
    for (int rows = 0; margin > 0 && (row = pb_table_next(table)); rows++) {
        if (margin == MAX_COLUMNS && rows == SNIFFED_LINES)
            break;
        size_t empty = 0;
        while (!row->cells[empty][0])
            empty++;
        margin = row->count > 1 ? MIN(margin, empty) : margin;
    }
    table->margin = margin % MAX_COLUMNS;
}

static bool count_lines(PbTable *table, size_t max_lines, GError **error) {
    for (const char *at = table->start; at < table->end; at++) {
        at = end_of_line(table, at);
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
    csv_set_term_func(&table->parser, never);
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

PbTable *pb_table_decode(const char *name, GBytes *raw, const PbTableKind *kind,
                         const PbDecoding *decoding, GError **error) {
    const bool is_sheet = pb_is_workbook(raw);
    if (!is_sheet && decoding && decoding->sheet) {
        pb_set_file_error(error, name, 0, "the file is no XLSX workbook. Leave out --sheet.");
        return NULL;
    }
    g_autoptr(GBytes) text = is_sheet
                                 ? pb_workbook_text(name, raw, kind->max_bytes, decoding, error)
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

void pb_table_free(PbTable *table) {
    csv_free(&table->parser);
    g_clear_pointer(&table->renames, g_hash_table_unref);
    g_free(table->name);
    g_bytes_unref(table->text);
    g_clear_error(&table->fault);
    g_free(table);
}

const char *pb_table_name(const PbTable *table) {
    return table->name;
}

GBytes *pb_table_text(const PbTable *table) {
    return table->text;
}

const PbDecoding *pb_table_decoding(const PbTable *table) {
    return table->decoding;
}

void pb_table_set_decoding(PbTable *table, const PbDecoding *decoding) {
    table->decoding = decoding;
}

size_t pb_table_line_count(const PbTable *table) {
    return table->line_count;
}

const PbRow *pb_table_row(const PbTable *table) {
    return &table->row;
}

GStrv pb_row_copy(const PbRow *row) {
    GStrv cells = g_new0(char *, row->count + 1);
    for (size_t i = 0; i < row->count; i++)
        cells[i] = g_strdup(row->cells[i]);
    return cells;
}

const char *pb_table_cell(const PbTable *table, int column) {
    return column >= 0 && (size_t)column < table->row.count ? table->row.cells[column] : "";
}

static bool is_decimal_mark_here(const PbTable *table, char mark) {
    if (table->decimal_mark)
        return mark == table->decimal_mark;
    return mark == '.' || table->separator == ';';
}

bool pb_table_number(const PbTable *table, int column, const char *what, double *value,
                     GError **error) {
    const char *const cell = pb_table_cell(table, column);
    PbNumber number = {.value = NAN};
    if (*cell && !pb_number_scan(cell, &number)) {
        g_autofree char *excerpt = pb_text_excerpt(cell);
        return pb_table_fail(table, error, "%s \"%s\" is not a number. Correct the cell.", what,
                             excerpt);
    }
    if (number.ambiguous && !is_decimal_mark_here(table, number.decimal_mark))
        return pb_table_fail(table, error,
                             "%s \"%s\" is ambiguous: it could be %s or %s. Save the file with "
                             "one decimal mark and no thousands separators.",
                             what, cell, pb_short(number.value).text,
                             pb_short(number.value * 1000).text);
    *value = number.value;
    return true;
}
