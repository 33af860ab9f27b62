/* The parts of reading a model file, for model_file.c alone. Faults are kept in the PbIni. */
#pragma once

#include "common/text/ini_value.h"
#include "limits/model.h"

/* [points], and the window and spots of [crosstalk]. Needs the active area. */
void pb_model_read_geometry(PbIni *ini, PbModel *model);

/* [limits], the items' own sections, [guard_bands] and [notes]. Needs the points and the flicker
 * method. */
void pb_model_read_items(PbIni *ini, PbModel *model);

/* Fills model->settings and reads [assumed]. Comes last, when every default is known. */
void pb_model_read_assumptions(PbIni *ini, PbModel *model);

/* "min typ max", "typ +- tolerance" or "typ +above -below"; all NAN for no entry. */
PbLimits pb_model_read_limits(PbIni *ini, const PbIniEntry *entry, PbRange possible);

/* A number, or with a percent sign that share of `whole`. */
double pb_model_read_amount(PbIni *ini, const PbIniEntry *entry, const char *word, double whole);

/* An entry's text, kept in the model; NULL for no entry. */
const char *pb_model_keep_text(PbModel *model, const PbIniEntry *entry);

/* The words of a value, with every dash as '-' and units joined to their numbers. */
GStrv pb_model_words(const PbIniEntry *entry);

extern const PbRange PB_REFRESH_RANGE_HZ;
