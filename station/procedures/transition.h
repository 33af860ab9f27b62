/* The edges between the two pictures of an `alternate` pattern. */
#pragma once

#include "station/procedures/procedure.h"

void pb_transition_declare(PbNeeds *needs, PbPattern pattern);

/* Asks for the pattern again, held four times as long, if its record did not give both edges with
 * settled levels. So a very slow panel gets a time and fails, where it would otherwise be a fault
 * of the bench. */
void pb_transition_follow_up(PbEvidence *evidence, PbNeeds *needs, PbPattern pattern);

/* A time, with all that is known of its error. */
typedef struct {
    double ms;              /* NAN if there is none */
    double noise_ms;        /* a standard deviation */
    double low_ms, high_ms; /* between which its doubts leave the true time */
    const char *doubt;      /* why those are not `ms`; else NULL */
    bool at_least;          /* the light had not settled */
    bool at_most;           /* the edge is too fast for the detector */
} PbTransitionTime;

/* The mean time in one direction over all records of the pattern, with the number of edges and
 * their spread as the item's method. If there is none, the item is marked. */
PbTransitionTime pb_transition_time(PbEvidence *evidence, PbPattern pattern, bool up, PbItem *item);

/* Adds a share of one time to a sum, which starts zero-initialised. */
void pb_transition_add(PbTransitionTime *sum, PbTransitionTime time, double share);

/* Judges the item, unless there is no time. */
void pb_transition_judge(PbEvidence *evidence, PbTransitionTime time, PbItem *item);
