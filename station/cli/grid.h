/* Aligned columns for a terminal, in any script. */
#pragma once

#include <glib.h>
#include <stdio.h>

typedef struct PbGrid PbGrid;

/* A letter for each column: l for left, r for right. */
PbGrid *pb_grid_new(const char *alignments);
void pb_grid_free(PbGrid *grid);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbGrid, pb_grid_free)

/* A string for each column, which is copied; NULL is empty. */
void pb_grid_row(PbGrid *grid, ...);
void pb_grid_cells(PbGrid *grid, const char *const *cells);

void pb_grid_print(const PbGrid *grid, FILE *stream, const char *indent);

/* Prints a paragraph. On a terminal it is wrapped, with later lines indented. */
void pb_print_wrapped(FILE *stream, const char *indent, const char *text);

/* Each of an array of strings as such a paragraph, on standard output. It takes the array over. */
void pb_print_lines(GPtrArray *lines);
