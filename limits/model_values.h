/* The values that a model file's sections share: rows of a datasheet's table, amounts and texts.
 * Faults are kept in the PbIni. */
#pragma once

#include "common/text/ini_value.h"
#include "limits/model.h"

/* "min typ max", "typ +- tolerance" or "typ +above -below"; all NAN for no entry. */
PbLimits pb_model_read_limits(PbIni *ini, const PbIniEntry *entry, PbRange possible);

/* A number, or with a percent sign that share of `whole`. */
double pb_model_read_amount(PbIni *ini, const PbIniEntry *entry, const char *word, double whole);

/* Up to `most` grays as the file counts them, as levels from 0 to 255. `fallback` and `range` are
 * in such levels. */
PbLevels pb_model_read_levels(PbIni *ini, const PbModel *model, const char *section,
                              const char *key, const char *fallback, PbRange range, size_t most);

/* An entry's text, kept in the model; NULL for no entry. */
const char *pb_model_keep_text(PbModel *model, const PbIniEntry *entry);

/* The words of a value, with every dash as '-' and units joined to their numbers. */
GStrv pb_model_words(const PbIniEntry *entry);

extern const PbRange PB_REFRESH_RANGE_HZ;
