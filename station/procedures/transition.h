/* The edges between the two pictures of an `alternate` pattern. */
#pragma once

#include "station/procedures/procedure.h"

void pb_transition_declare(PbNeeds *needs, PbPattern pattern);

/* Asks for the pattern again, held four times as long, if its record did not give both edges. So a
 * very slow panel gets a time and fails, where it would otherwise be a fault of the bench. */
void pb_transition_follow_up(PbEvidence *evidence, PbNeeds *needs, PbPattern pattern);

/* The mean time in one direction over all records of the pattern, with the number of edges and
 * their spread as the item's method. NAN, with the item marked, if there is none. */
double pb_transition_ms(PbEvidence *evidence, PbPattern pattern, bool up, PbItem *item);
