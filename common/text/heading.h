/* A column's heading, taken apart into a name and a unit. */
#pragma once

#include <stdbool.h>

typedef struct {
    char name[48]; /* folded by pb_text_fold(), without dots or a leading '#' */
    char unit[32]; /* as written, without its brackets; "" if there is none */
} PbHeading;

/* Takes "Time (ms)", "Lv [cd/m2]" and "(mV)" apart. Overlong parts are cut. */
PbHeading pb_heading_parse(const char *cell);

/* The unit in brackets, else the last word of the name: "ms" of time_ms or of t/ms. */
const char *pb_heading_unit(const PbHeading *heading);

/* Whether the name, with or without its last word, is in a NULL-terminated list. */
bool pb_heading_starts(const PbHeading *heading, const char *const *names);

/* What a unit such as "ms" or "mV" is worth in its base, given as a NULL-terminated list of
 * spellings ("s", "second", ...). NAN if it is a unit of something else. */
double pb_unit_scale(const char *unit, const char *const *base_names);

/* What a unit of luminance is worth in cd/m2; NAN if it is not one. */
double pb_luminance_scale(const char *unit);
