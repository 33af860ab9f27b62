/* What each row of a table of readings says was on the panel, and the scale of its levels. */
#pragma once

#include "station/input/readings/layout.h"

typedef struct {
    PbTable *table;
    const PbModel *model;
    PbReadingsLayout *layout;
    PbPatch assumed;   /* for a table that names no pattern */
    GHashTable *names; /* the PbPatch of each name that was met */
    /* From pb_patches_survey() and pb_patches_settle(). */
    bool has_red, has_levels_in_columns, has_odd_level, is_white_guessed;
    double highest_level, white_level;
} PbPatches;

/* `assumed` names the pattern of a table that has none; NULL is white. Fails with PB_ERROR_INPUT.
 */
bool pb_patches_init(PbPatches *patches, PbTable *table, const PbModel *model,
                     PbReadingsLayout *layout, const char *assumed,
                     GError **error) G_GNUC_WARN_UNUSED_RESULT;
void pb_patches_clear(PbPatches *patches);

/* Whether any reading has only the assumed pattern. */
bool pb_patches_are_assumed(const PbPatches *patches);

/* Takes account of the current row. Every row is surveyed before any is read. */
void pb_patches_survey(PbPatches *patches);

/* Settles the level of white, unless `white_level` gives it, and says so. Fails if it is unclear.
 */
bool pb_patches_settle(PbPatches *patches, double white_level,
                       GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* That of the current row, and never PB_PATCH_UNKNOWN. Black, white and the primaries are named.
 * Levels are left only for other grays, and are then from 0 to 255. */
bool pb_patches_read(PbPatches *patches, PbPatch *patch, GError **error) G_GNUC_WARN_UNUSED_RESULT;
