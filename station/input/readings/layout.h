/* What each column of a table of readings holds. */
#pragma once

#include "station/input/fields.h"
#include "station/input/readings/wide_table.h"

typedef enum {
    PB_COLUMN_PATTERN,
    PB_COLUMN_SERIAL,
    PB_COLUMN_POSITION,
    PB_COLUMN_FILE,
    PB_COLUMN_FMA,
    PB_COLUMN_LEVEL,
    PB_COLUMN_RED,
    PB_COLUMN_GREEN,
    PB_COLUMN_BLUE,
    PB_COLUMN_KINDS,
} PbColumnKind;

typedef struct {
    GStrv headings;
    int columns[PB_COLUMN_KINDS]; /* -1 for those that are not there */
    GArray *groups;               /* of PbLightGroup; one unless it is wide */
    bool is_wide;                 /* a column for each point or pattern */
    PbRowMark heading_row;
} PbReadingsLayout;

bool pb_has_readings_headings(PbTable *table);

/* Finds the row of headings among titles and settings, and leaves it the current row. `unit`, which
 * may be NULL, overrules the file's unit of luminance. Fails with PB_ERROR_INPUT. */
bool pb_readings_layout_find(PbTable *table, const PbModel *model, const char *unit,
                             PbReadingsLayout *layout, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Takes a column such as "ID" or "Sample" for the serials, if the table has a row for each panel.
 */
void pb_readings_layout_guess_serial(PbReadingsLayout *layout);

/* Says which columns are read as what, and which are not read. */
void pb_readings_layout_note(const PbTable *table, const PbReadingsLayout *layout);

void pb_readings_layout_clear(PbReadingsLayout *layout);
