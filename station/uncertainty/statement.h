/* Gives a run's items their uncertainties, and judges them by the model's decision rule.
 * docs/uncertainty.md describes the method. */
#pragma once

#include "reports/records/uncertainty.h"
#include "station/procedures/evidence.h"

/* For an array of PbItem that was just evaluated on that evidence. Fills in the record's rule and
 * budget, whose strings are the evidence's. */
void pb_items_state_uncertainty(GArray *items, PbEvidence *evidence, PbUncertaintyRecord *record);

/* Judges an item again, where its guard band is a multiple of its uncertainty. With none stated, an
 * item that would have passed is an ERROR. */
void pb_item_guard(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item);
