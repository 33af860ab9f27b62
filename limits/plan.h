/* Which procedures a unit goes through. */
#pragma once

#include "limits/model.h"

typedef struct {
    const char *name; /* lives as long as the model */
    PbProcedures procedures;
    bool partial; /* it leaves out some of the model's production plan */
} PbPlan;

/* The plan of that name, or for NULL `production`. `only`, a list of procedures, narrows a named
 * plan; alone it makes a plan called "custom". Fails with PB_ERROR_INPUT. */
bool pb_plan_choose(const PbModel *model, const char *name, const char *only, PbPlan *plan,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Whether the plan reports an item at all. */
bool pb_plan_reports(const PbPlan *plan, const PbItemSpec *item);

/* Whether a unit is INCOMPLETE without it: the model lists it, or lists nothing of a procedure
 * that was asked for by name. The rest are extras, reported where the readings allow. */
bool pb_plan_requires(const PbModel *model, const PbPlan *plan, const PbItemSpec *item);

/* Their names, between commas. The caller frees it. */
char *pb_procedures_text(PbProcedures procedures);
