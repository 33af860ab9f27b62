/* What a unit's runs come to. Every output takes a unit's standing from here. The view
 * `open_items` in store/schema/views.sql has the same rule in SQL, and docs/units.md in words. */
#pragma once

#include "reports/records/run.h"

/* An item that failed, or was not measured, and that no later result has cleared. Its strings are
 * interned. */
typedef struct {
    const char *name;
    bool has_failed; /* else it was not measured */
    const char *revision, *model_digest;
    PbLimits limits;
    PbProcedures procedures; /* of its run; none if a person rejected the unit */
    bool is_from_a_bench;    /* else from a file */
} PbOpenItem;

/* Zero-initialised, a unit with no result. */
typedef struct {
    int results;
    PbProcedures tested;
    bool failed_at_first; /* some item's first result was not a pass */
    GArray *open;         /* of PbOpenItem; NULL before the first result */
    GArray *seen;         /* the GQuark of each item so far */
} PbOutcome;

void pb_outcome_clear(PbOutcome *outcome);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbOutcome, pb_outcome_clear)

/* Takes a unit's runs, with their items, oldest first. It passes over those that are no results. */
void pb_outcome_add(PbOutcome *outcome, const PbRun *run);

PbStanding pb_outcome_standing(const PbOutcome *outcome);

/* The standing as PASS, FAIL or INCOMPLETE; the last also for a unit that is untested. */
PbVerdict pb_outcome_verdict(const PbOutcome *outcome);

/* The n-th open item, and NULL after the last. */
const PbOpenItem *pb_outcome_open_item(const PbOutcome *outcome, guint index);

/* Whether the item of that name stands failed. */
bool pb_outcome_fails(const PbOutcome *outcome, const char *name);

/* The names of the items that stand failed, or else of those not measured, between spaces and in
 * the order of reports. The caller frees it. */
char *pb_outcome_names(const PbOutcome *outcome, bool have_failed);

/* Such as "FAIL on uniformity, flicker". The caller frees it. */
char *pb_outcome_text(const PbOutcome *outcome);

/* The procedures that a retest must cover: all of them for a unit that a person rejected. */
PbProcedures pb_outcome_open_procedures(const PbOutcome *outcome);

/* Adds a run that has just ended, and gives it the unit's standing and open failures. A run of a
 * gauge study changes no standing, and is told only of a failure. */
void pb_outcome_conclude(PbOutcome *outcome, PbRun *run);

/* Whether `after` lets a value through that `before` does not. */
bool pb_limits_are_wider(const PbLimits *before, const PbLimits *after);

typedef struct {
    size_t units, first_passes, final_passes;
} PbYield;

void pb_yield_add(PbYield *yield, const PbOutcome *outcome);

/* As fractions; NAN with no unit. */
double pb_yield_first_pass(const PbYield *yield);
double pb_yield_final(const PbYield *yield);

/* `units`, `first_pass_yield` and `final_yield`. */
json_t *pb_yield_to_json(const PbYield *yield);
