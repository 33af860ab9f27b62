#include "common/text/table.h"

#include "common/error.h"
#include "common/text/number.h"
#include "common/text/table_state.h"
#include "common/text/text.h"

#include <csv.h>
#include <math.h>
#include <string.h>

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
    if (table->row.count < PB_TABLE_MAX_COLUMNS && (start < stop || table->separator != ' '))
        table->cells[table->row.count++] = start;
    else if (start < stop && !table->fault)
        pb_set_file_error(&table->fault, table->name, table->row.line,
                          "the row has more than %d cells. Put each record on its own line.",
                          PB_TABLE_MAX_COLUMNS);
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
    csv_set_term_func(parser, never);
    csv_set_delim(parser, (unsigned char)table->separator);
    csv_set_space_func(parser, table->separator == ' ' ? never : is_plain_space);
    table->buffer_used = 0;
    csv_parse(parser, line, length - (line[length - 1] == '\r'), on_cell, NULL, table);
    csv_fini(parser, on_cell, NULL, table);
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
    const char *stop = pb_table_line_end(table, line);
    const bool has_quotes = memchr(line, '"', (size_t)(stop - line)) != NULL;
    if (has_quotes)
        stop = end_of_quoted_row(table, line);
    if (!stop)
        return pb_table_fail(table, &table->fault, "a quote opens here and is never closed.");
    const size_t length = (size_t)(stop - line);
    if (length > PB_TABLE_MAX_ROW_BYTES)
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
