/* Aligned columns for a terminal, in any script. */
#pragma once

#include <glib.h>
#include <stdio.h>

typedef struct PbTextTable PbTextTable;

/* A letter for each column: l for left, r for right. */
PbTextTable *pb_text_table_new(const char *alignments);
void pb_text_table_free(PbTextTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbTextTable, pb_text_table_free)

/* A string for each column, which is copied; NULL is empty. */
void pb_text_table_row(PbTextTable *table, ...);
void pb_text_table_cells(PbTextTable *table, const char *const *cells);

void pb_text_table_print(const PbTextTable *table, FILE *stream, const char *indent);

/* Prints a paragraph. On a terminal it is wrapped, with later lines indented. */
void pb_print_wrapped(FILE *stream, const char *indent, const char *text);

/* Each of an array of strings as such a paragraph, on standard output. It takes the array over. */
void pb_print_lines(GPtrArray *lines);
