/* A heading that names a point or a pattern, in a table with a row for each panel. */
#pragma once

#include <stdbool.h>

typedef struct {
    char quantity[48]; /* a heading for pb_light_columns_find(), such as "x" or "Lv (fL)" */
    char pattern[8];   /* for pb_patch_named(); "" if it names none */
    char place[8];     /* for pb_place_named(); "" if it names none */
} PbWideHeading;

/* Takes apart "P5", "Lv5 (fL)", "Wx", "Black center" or "5点亮度". False for a heading with any
 * other word, or with neither a pattern nor a place. */
bool pb_wide_heading_parse(const char *cell, PbWideHeading *heading);
