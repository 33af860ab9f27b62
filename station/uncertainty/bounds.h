/* A reading from a file may be known only within bounds: as the mean of repeats, say. The bounds
 * are two further readings of the same acquisition in the state PB_READING_REPEAT, with the lowest
 * and the highest of each figure, so they are stored with the run. Their remark says why they are
 * there. */
#pragma once

#include "station/procedures/evidence.h"

/* For a judged item: an ERROR, if its verdict is not the same throughout its readings' bounds. */
void pb_item_check_bounds(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item);

bool pb_reading_is_bound(const PbReading *reading);
