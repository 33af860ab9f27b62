#include "limits/plan.h"

#include "common/error.h"
#include "common/text/ini_value.h"
#include "common/text/text.h"

static bool find_named(const PbModel *model, const char *name, PbPlan *plan, GError **error) {
    g_autofree const char **names = g_new0(const char *, model->plans->len + 1);
    for (guint i = 0; i < model->plans->len; i++)
        names[i] = g_array_index(model->plans, PbNamedPlan, i).name;
    const int index = pb_text_index(name, names);
    if (index < 0) {
        g_autofree char *excerpt = pb_text_excerpt(name);
        g_autofree char *hint = pb_text_suggest(name, names);
        return pb_fail(error, PB_ERROR_INPUT, "%s has no plan \"%s\". %s", model->name, excerpt,
                       hint);
    }
    const PbNamedPlan *const found = &g_array_index(model->plans, PbNamedPlan, index);
    *plan = (PbPlan){found->name, found->procedures, false};
    return true;
}

bool pb_plan_choose(const PbModel *model, const char *name, const char *only, PbPlan *plan,
                    GError **error) {
    if (!find_named(model, name ? name : "production", plan, error))
        return false;
    PbProcedures chosen = plan->procedures;
    if (only && !pb_names_to_mask(only, "procedure", PB_PROCEDURE_NAMES, &chosen, error))
        return false;
    if (name && (chosen & ~plan->procedures)) {
        g_autofree char *extra = pb_procedures_text(chosen & ~plan->procedures);
        return pb_fail(error, PB_ERROR_INPUT,
                       "the plan \"%s\" does not have %s. Leave out --plan or --only.", plan->name,
                       extra);
    }
    if (chosen == 0)
        return pb_fail(error, PB_ERROR_INPUT, "%s has no item in the plan \"%s\". Try --plan full.",
                       model->name, plan->name);
    const PbProcedures production = g_array_index(model->plans, PbNamedPlan, 0).procedures;
    *plan = (PbPlan){chosen == plan->procedures ? plan->name : "custom", chosen,
                     (production & ~chosen) != 0};
    return true;
}

bool pb_plan_reports(const PbPlan *plan, const PbItemSpec *item) {
    return (plan->procedures & PB_ONLY(item->kind.procedure)) &&
           (item->listed || !item->kind.only_if_listed);
}

bool pb_plan_requires(const PbModel *model, const PbPlan *plan, const PbItemSpec *item) {
    return pb_plan_reports(plan, item) &&
           (item->listed || !(pb_model_procedures(model) & PB_ONLY(item->kind.procedure)));
}

char *pb_procedures_text(PbProcedures procedures) {
    GString *text = g_string_new(NULL);
    for (int i = 0; i < PB_PROCEDURE_COUNT; i++)
        if (procedures & PB_ONLY(i))
            g_string_append_printf(text, "%s%s", text->len > 0 ? ", " : "", PB_PROCEDURE_NAMES[i]);
    return g_string_free(text, FALSE);
}
