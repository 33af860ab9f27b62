/* The columns of a table that give light: Lv, x and y under their many names, or X, Y and Z. */
#pragma once

#include "common/optics/color.h"
#include "common/text/table.h"

/* A column that is not there is -1. */
typedef struct {
    int luminance, x, y;
    int tristimulus[3];
    int unit;           /* a column that names the unit of each row */
    double scale;       /* to cd/m2 */
    bool has_unit;      /* its heading names one */
    bool is_unit_given; /* by the user, so that nothing in the file changes the scale */
} PbLightColumns;

bool pb_is_light_heading(const char *cell);
bool pb_is_luminance_heading(const char *cell);

/* From a row of headings. Fails at the current row. */
bool pb_light_columns_find(const PbTable *table, const PbRow *row, PbLightColumns *columns,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* If the current row only gives the luminance's unit, under its heading, takes that. */
bool pb_light_columns_take_unit(const PbTable *table, PbLightColumns *columns);

/* The current row's light; what it leaves empty is NAN. Fails on an x and y that no light has,
 * unless `is_black`, where meters give anything. */
bool pb_light_columns_read(const PbTable *table, const PbLightColumns *columns, bool is_black,
                           PbLight *light, GError **error) G_GNUC_WARN_UNUSED_RESULT;
