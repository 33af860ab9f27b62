#include "station/bench/readiness.h"

#include "common/text/number.h"
#include "common/text/text.h"
#include "station/procedures/evaluation.h"

/* Why one of the item's readings cannot be taken, or NULL. */
static const char *obstacle_to(const PbStation *station, const PbModel *model,
                               const PbItemSpec *spec) {
    g_auto(PbNeeds) needs = pb_needs_of(station, model);
    pb_item_declare(spec, &needs);
    const char *reason = NULL;
    for (guint i = 0; !reason && i < needs.wanted->len; i++)
        reason =
            pb_task_for(station, model, &g_array_index(needs.wanted, PbAcquisition, i)).skipped;
    return reason;
}

GArray *pb_bench_shortfalls(const PbStation *station, const PbModel *model, const PbPlan *plan) {
    GArray *const shortfalls = g_array_new(FALSE, FALSE, sizeof(PbShortfall));
    for (guint i = 0; i < model->items->len; i++) {
        const PbItemSpec *const spec = model->items->pdata[i];
        const char *const reason =
            pb_plan_requires(model, plan, spec) ? obstacle_to(station, model, spec) : NULL;
        if (reason)
            g_array_append_vals(shortfalls, &(PbShortfall){spec->kind.name, reason}, 1);
    }
    return shortfalls;
}

static void note_if_missing(const PbDevice *generator, const PbPattern *pattern,
                            GPtrArray *missing) {
    if (!pb_generator_can_show(generator, pattern))
        pb_text_add_once(missing, "%s at %s Hz", pattern->name, pb_short(pattern->refresh_hz).text);
}

bool pb_bench_check_patterns(const PbStation *station, const PbModel *model, const PbPlan *plan,
                             GError **error) {
    PbDevice *const generator = station->devices[PB_ROLE_PATTERN];
    if (!generator)
        return true;
    pb_generator_choose_model(generator, model->name);
    g_auto(PbNeeds) needs = pb_needs_of(station, model);
    pb_plan_declare(plan, &needs);
    g_autoptr(GPtrArray) missing = g_ptr_array_new_null_terminated(1, g_free, TRUE);
    const PbPattern white = pb_model_gray(model, 255); /* for the warm-up */
    note_if_missing(generator, &white, missing);
    for (guint i = 0; i < needs.wanted->len; i++) {
        const PbAcquisition *const what = &g_array_index(needs.wanted, PbAcquisition, i);
        if (!pb_task_for(station, model, what).skipped)
            note_if_missing(generator, &what->pattern, missing);
    }
    g_autofree char *list = g_strjoinv(", ", (char **)missing->pdata);
    return missing->len == 0 ||
           pb_fail(error, PB_ERROR_INPUT,
                   "the station file names no stored pattern or no timing for: %s. Add each under "
                   "[patterns %s], or choose a plan that does without them.",
                   list, model->name);
}

char *pb_bench_incomplete_notice(const PbStation *station, const PbModel *model,
                                 const PbPlan *plan) {
    g_autoptr(GArray) shortfalls = pb_bench_shortfalls(station, model, plan);
    if (shortfalls->len == 0)
        return NULL;
    const PbShortfall *const list = &g_array_index(shortfalls, PbShortfall, 0);
    GString *const text =
        g_string_new("No unit can pass on this bench: at best it ends INCOMPLETE.");
    for (guint i = 0; i < shortfalls->len; i++) {
        const bool starts = i == 0 || !g_str_equal(list[i].reason, list[i - 1].reason);
        const bool ends =
            i + 1 == shortfalls->len || !g_str_equal(list[i].reason, list[i + 1].reason);
        g_string_append_printf(text, "%s%s", starts ? " It cannot measure " : ", ", list[i].item);
        if (ends)
            g_string_append_printf(text, ": %s", list[i].reason);
    }
    g_string_append(text, " Add the instrument, or choose a plan without these items.");
    return g_string_free(text, FALSE);
}
