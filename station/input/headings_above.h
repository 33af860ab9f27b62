/* Which of the rows above a table of numbers head its columns, and which are settings. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Folded names. */
extern const char *const PB_TIME_HEADINGS[], *const PB_WAVELENGTH_HEADINGS[],
                                                 *const PB_INDEX_HEADINGS[];

/* The spellings of the second, for pb_unit_scale(). */
extern const char *const PB_SECOND_NAMES[];

/* Each takes the cells of a row, or NULL. */

/* Whether it is no setting, and has a heading of time, wavelength or an index. */
bool pb_row_heads_an_axis(GStrv cells);

/* Such as "Temperature,25.5" or "Time Scale =,fast". */
bool pb_row_is_setting(GStrv cells);

/* Whether it gives the units of the row of names above it. */
bool pb_row_is_units(GStrv cells, GStrv names);
