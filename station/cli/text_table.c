#include "station/cli/text_table.h"

#include "common/text/text.h"

#include <string.h>
#include <sys/ioctl.h>

struct PbTextTable {
    const char *alignments;
    size_t *widths;
    GPtrArray *cells;
};

PbTextTable *pb_text_table_new(const char *alignments) {
    PbTextTable *const table = g_new(PbTextTable, 1);
    *table = (PbTextTable){alignments, g_new0(size_t, strlen(alignments)),
                           g_ptr_array_new_with_free_func(g_free)};
    return table;
}

void pb_text_table_free(PbTextTable *table) {
    g_free(table->widths);
    g_ptr_array_unref(table->cells);
    g_free(table);
}

static void add_cell(PbTextTable *table, size_t column, const char *cell) {
    char *const text = g_utf8_make_valid(cell ? cell : "", -1);
    table->widths[column] = MAX(table->widths[column], pb_text_width(text));
    g_ptr_array_add(table->cells, text);
}

void pb_text_table_row(PbTextTable *table, ...) {
    va_list cells;
    va_start(cells, table);
    for (size_t i = 0; table->alignments[i]; i++)
        add_cell(table, i, va_arg(cells, const char *));
    va_end(cells);
}

void pb_text_table_cells(PbTextTable *table, const char *const *cells) {
    for (size_t i = 0; table->alignments[i]; i++)
        add_cell(table, i, cells[i]);
}

void pb_text_table_print(const PbTextTable *table, FILE *stream, const char *indent) {
    const size_t columns = strlen(table->alignments);
    g_autoptr(GString) line = g_string_new(NULL);
    for (guint i = 0; i < table->cells->len; i++) {
        const size_t column = i % columns;
        const char *const cell = table->cells->pdata[i];
        const int padding = (int)(table->widths[column] - pb_text_width(cell));
        const int before = table->alignments[column] == 'r' ? padding : 0;
        if (table->widths[column] > 0)
            g_string_append_printf(line, "%*s%s%*s  ", before, "", cell, padding - before, "");
        if (column + 1 < columns)
            continue;
        fprintf(stream, "%s%s\n", indent, g_strchomp(line->str));
        g_string_truncate(line, 0);
    }
}

void pb_print_wrapped(FILE *stream, const char *indent, const char *text) {
    struct winsize window = {0};
    const size_t width = ioctl(fileno(stream), TIOCGWINSZ, &window) == 0 && window.ws_col >= 40
                             ? MIN(window.ws_col, 110U)
                             : G_MAXSIZE;
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_auto(GStrv) words = g_strsplit(valid, " ", -1);
    size_t used = strlen(indent);
    fputs(indent, stream);
    for (char **word = words; *word; word++) {
        const size_t length = pb_text_width(*word);
        if (word > words && used + 1 + length >= width) {
            fprintf(stream, "\n%*s ", (int)strlen(indent), "");
            used = strlen(indent) + 1;
        }
        fprintf(stream, "%s%s", word > words ? " " : "", *word);
        used += length + 1;
    }
    fputc('\n', stream);
}

void pb_print_lines(GPtrArray *lines) {
    for (guint i = 0; i < lines->len; i++)
        pb_print_wrapped(stdout, "  ", lines->pdata[i]);
    g_ptr_array_unref(lines);
}
