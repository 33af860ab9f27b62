/* Tables with a row for each panel, and a column for each point or pattern. */
#pragma once

#include "station/input/readings/light_columns.h"
#include "station/input/readings/names.h"

/* The columns that give one reading of a row. */
typedef struct {
    PbLightColumns light;
    PbPatch patch; /* PB_PATCH_UNKNOWN leaves it to the row */
    PbPlace place; /* of a wide table */
} PbLightGroup;

bool pb_is_wide_heading(const char *cell);

/* Adds a PbLightGroup for each pattern and place that the headings name, and none if they name
 * none. `above` is the row over them, which may head groups of columns, or NULL. Fails with
 * PB_ERROR_INPUT, at the table's current row. */
bool pb_wide_table_find(const PbTable *table, const PbModel *model, GStrv headings, GStrv above,
                        GArray *groups, GError **error) G_GNUC_WARN_UNUSED_RESULT;
