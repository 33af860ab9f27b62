/* What a unit's runs come to. A retest of some procedures overrules only those, so a unit does not
 * pass by a short plan that leaves out what it failed. */
#pragma once

#include "reports/records/run.h"

/* Zero-initialised, a unit with no result. */
typedef struct {
    int results;
    PbProcedures tested;
    PbProcedures failing, missing; /* as of each procedure's latest result */
    bool failed_at_first;          /* some procedure's first result was not a pass */
} PbOutcome;

/* Takes a unit's runs, with their items, oldest first. */
void pb_outcome_add(PbOutcome *outcome, const PbRun *run);

/* PASS, FAIL or INCOMPLETE. */
PbVerdict pb_outcome_verdict(const PbOutcome *outcome);

/* Whether a run counts towards yield: it is of production, and no fault of the bench. */
bool pb_run_is_result(const PbRun *run);

typedef struct {
    size_t units, first_passes, final_passes;
} PbYield;

void pb_yield_add(PbYield *yield, const PbOutcome *outcome);

/* As fractions; NAN with no unit. */
double pb_yield_first_pass(const PbYield *yield);
double pb_yield_final(const PbYield *yield);

/* `units`, `first_pass_yield` and `final_yield`. */
json_t *pb_yield_to_json(const PbYield *yield);
