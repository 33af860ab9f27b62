#include "station/cli/grid.h"

#include "common/text.h"

#include <string.h>
#include <sys/ioctl.h>

struct PbGrid {
    const char *alignments;
    size_t *widths;
    GPtrArray *cells;
};

PbGrid *pb_grid_new(const char *alignments) {
    PbGrid *const grid = g_new(PbGrid, 1);
    *grid = (PbGrid){alignments, g_new0(size_t, strlen(alignments)),
                     g_ptr_array_new_with_free_func(g_free)};
    return grid;
}

void pb_grid_free(PbGrid *grid) {
    g_free(grid->widths);
    g_ptr_array_unref(grid->cells);
    g_free(grid);
}

static void add_cell(PbGrid *grid, size_t column, const char *cell) {
    char *const text = g_utf8_make_valid(cell ? cell : "", -1);
    grid->widths[column] = MAX(grid->widths[column], pb_text_width(text));
    g_ptr_array_add(grid->cells, text);
}

void pb_grid_row(PbGrid *grid, ...) {
    va_list cells;
    va_start(cells, grid);
    for (size_t i = 0; grid->alignments[i]; i++)
        add_cell(grid, i, va_arg(cells, const char *));
    va_end(cells);
}

void pb_grid_cells(PbGrid *grid, const char *const *cells) {
    for (size_t i = 0; grid->alignments[i]; i++)
        add_cell(grid, i, cells[i]);
}

void pb_grid_print(const PbGrid *grid, FILE *stream, const char *indent) {
    const size_t columns = strlen(grid->alignments);
    g_autoptr(GString) line = g_string_new(NULL);
    for (guint i = 0; i < grid->cells->len; i++) {
        const size_t column = i % columns;
        const char *const cell = grid->cells->pdata[i];
        const int padding = (int)(grid->widths[column] - pb_text_width(cell));
        const int before = grid->alignments[column] == 'r' ? padding : 0;
        if (grid->widths[column] > 0)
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
