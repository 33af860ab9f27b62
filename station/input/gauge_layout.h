/* What each column of a gauge study's table holds. docs/files.md has the forms. */
#pragma once

#include "common/text/heading.h"
#include "station/input/gauge_headings.h"

enum { PB_MAX_GAUGE_COLUMNS = 64 };

typedef struct {
    int column;
    PbHeading item;
    /* Where the heading tells them; else "", and the row does. */
    char part[48], appraiser[48];
} PbGaugeColumn;

typedef struct {
    PbField fields[PB_GAUGE_FIELDS];
    size_t width;
    PbRowMark last_heading_row;
    size_t count;
    PbGaugeColumn values[PB_MAX_GAUGE_COLUMNS];
} PbGaugeLayout;

/* Reads the whole table, and says what it found. `only` names the one item that is wanted, or is
 * NULL. Fails with PB_ERROR_INPUT. */
bool pb_gauge_layout_find(PbTable *table, const char *only, PbGaugeLayout *layout,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Whether the current row is a comment, or gives averages or ranges. */
bool pb_gauge_row_is_no_trial(const PbTable *table, const PbGaugeLayout *layout);
