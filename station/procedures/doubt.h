/* A doubt on an item's value, which matters if it could change the verdict. */
#pragma once

#include "station/procedures/evidence.h"

/* For a judged item whose true value may lie anywhere from `low` to `high`. If all of that has the
 * same verdict, `reason` becomes a warning. Otherwise the item loses its value and is an ERROR. */
void pb_item_doubt(PbEvidence *evidence, PbItem *item, double low, double high, const char *reason);

/* For an item that was judged as a bound: an ERROR, if that settled nothing. */
void pb_item_explain_bound(PbEvidence *evidence, PbItem *item, const char *reason);
