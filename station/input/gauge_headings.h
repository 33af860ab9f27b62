/* The headings of a gauge study's table. */
#pragma once

#include "station/input/fields.h"

enum { PB_GAUGE_PART, PB_GAUGE_APPRAISER, PB_GAUGE_TRIAL, PB_GAUGE_FIELDS };

/* Finds them among titles and settings, with the PB_GAUGE_FIELDS `fields`, and leaves their last
 * row the current one. *above is the row over them, or NULL. The caller frees both. Fails with
 * PB_ERROR_INPUT. */
bool pb_gauge_headings_find(PbTable *table, PbField *fields, GStrv *headings, GStrv *above,
                            GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Each takes a folded name. The caller frees what is returned. */

/* What is left without its number: "trial" of trial_2 or 2nd_trial. NULL if it has none. */
char *pb_gauge_stem(const char *name);

/* "a" of operator_a or appraiser_a_trial_1; NULL if it names no appraiser. */
char *pb_gauge_appraiser_in(const char *name);

/* Whether a stem only says that its columns are trials. */
bool pb_gauge_is_trial_word(const char *stem);
