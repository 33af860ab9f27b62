/* A plan's procedures taken together. */
#pragma once

#include "limits/plan.h"
#include "station/procedures/procedure.h"

/* Adds what one item needs. */
void pb_item_declare(const PbItemSpec *spec, PbNeeds *needs);

/* One item from the readings, judged. */
PbItem pb_item_measure(const PbItemSpec *spec, PbEvidence *evidence);

/* Adds what the plan's items need to `needs->wanted`. */
void pb_plan_declare(const PbPlan *plan, PbNeeds *needs);

/* Adds what they ask for further, once those readings are in. */
void pb_plan_follow_up(const PbPlan *plan, PbEvidence *evidence, PbNeeds *needs);

/* Replaces the contents of an array of PbItem by the plan's items, judged. Their strings are the
 * evidence's. */
void pb_plan_evaluate(const PbPlan *plan, PbEvidence *evidence, GArray *items);

/* All that the bench must prove for those procedures. */
PbProofs pb_procedures_proofs(PbProcedures procedures);
