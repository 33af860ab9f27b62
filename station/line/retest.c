#include "station/line/retest.h"

#include "common/text/text.h"

/* Each objection below is a reason why someone must answer for the run, or NULL. The caller frees
 * it. */

static int count_attempts(const PbHistory *history, PbProcedures procedures) {
    int attempts = 0;
    for (guint i = 0; i < history->runs->len; i++) {
        const PbRun *const earlier = history->runs->pdata[i];
        attempts += pb_run_is_result(earlier) && (earlier->procedures & procedures);
    }
    return attempts;
}

static PbProcedures tested_under(const PbHistory *history, const char *revision) {
    PbProcedures tested = 0;
    for (guint i = 0; i < history->runs->len; i++) {
        const PbRun *const earlier = history->runs->pdata[i];
        if (pb_run_is_result(earlier) && g_str_equal(earlier->revision, revision))
            tested |= earlier->procedures;
    }
    return tested;
}

static char *objection_to_detour(const PbOpenItem *open, const PbModel *model, const PbRun *run) {
    const PbItemSpec *const spec = pb_model_item(model, open->name);
    if (open->procedures == 0)
        return g_strdup_printf("it was rejected as %s", open->name);
    if (!g_str_equal(open->revision, run->revision))
        return g_strdup_printf("it has failed on %s under revision %s", open->name, open->revision);
    if (!spec || pb_limits_are_wider(&open->limits, &spec->limits))
        return g_strdup_printf(
            "it has failed on %s under limits that this model file does not have", open->name);
    /* Other points or another formula ease a test as a wider limit does. An upgrade may reword a
     * shipped file. */
    if (g_strcmp0(open->model_digest, model->digest) != 0 && !g_str_equal(model->origin, "shipped"))
        return g_strdup_printf("it has failed on %s, and the model file has changed since",
                               open->name);
    return open->is_from_a_bench && !run->station
               ? g_strdup_printf("it has failed on %s on a bench", open->name)
               : NULL;
}

/* Readings of a unit that has passed may be judged again: that can only find a failure. */
static char *objection_from_history(int max_attempts, const PbModel *model,
                                    const PbHistory *history, const PbRun *run) {
    const PbOpenItem *open = NULL;
    for (guint i = 0; (open = pb_outcome_open_item(&history->outcome, i)); i++) {
        char *const objection = open->has_failed ? objection_to_detour(open, model, run) : NULL;
        if (objection)
            return objection;
    }
    const bool has_passed = pb_outcome_standing(&history->outcome) == PB_STANDS_PASSED;
    if (has_passed && !run->station)
        return NULL;
    if (has_passed && !(run->procedures & ~tested_under(history, run->revision)))
        return g_strdup("it has passed already");
    const int attempts =
        count_attempts(history, run->procedures | pb_outcome_open_procedures(&history->outcome));
    return attempts >= max_attempts ? g_strdup_printf("it has had %d attempt%s, the limit",
                                                      attempts, attempts == 1 ? "" : "s")
                                    : NULL;
}

typedef struct {
    int max_attempts;
    const PbModel *model;
    PbRun *run;
    char *objection;
} Review;

/* Two models may each have a unit of this serial, so another model's counts only if it has not
 * passed. */
static bool review_unit(const PbHistory *history, void *data, GError **error) {
    (void)error;
    Review *const review = data;
    const char *const model = ((const PbRun *)history->runs->pdata[0])->model;
    const PbStanding standing = pb_outcome_standing(&history->outcome);
    const bool is_own = g_ascii_strcasecmp(model, review->run->model) == 0;
    if (is_own)
        review->run->attempt = history->outcome.results + 1;
    if (review->objection)
        return true;
    if (is_own)
        review->objection =
            objection_from_history(review->max_attempts, review->model, history, review->run);
    else if (standing == PB_STANDS_FAILED ||
             (standing == PB_STANDS_INCOMPLETE && history->outcome.results >= review->max_attempts))
        review->objection = g_strdup_printf("it stands %s as a unit of the model %s",
                                            PB_STANDING_NAMES[standing], model);
    return true;
}

static const char *how_to_answer(const PbJob *job) {
    return job->waivers ? "add retest to --waive" : "give --operator and --reason";
}

static const char *who_answers(const PbJob *job) {
    return job->supervisor ? job->supervisor : job->operator_name;
}

bool pb_admit_retest(int max_attempts, const PbJob *job, PbStore *store, PbRun *run,
                     GError **error) {
    const PbFilter filter = {.serial = run->serial,
                             .origin = run->simulated ? PB_ONLY_SIMULATED : PB_ONLY_REAL,
                             .only_results = true,
                             .is_brief = true};
    Review review = {max_attempts, job->model, run, NULL};
    const bool is_read =
        pb_histories_each(store, &filter, PB_WITH_ITEMS, review_unit, &review, error);
    g_autofree char *objection = review.objection;
    if (!is_read)
        return false;
    if (!pb_job_answers_for_retest(job))
        return !objection || pb_fail(error, PB_ERROR_NEEDS_REASON, "%s. To test it again, %s.",
                                     objection, how_to_answer(job));
    if (run->attempt > 1 || objection)
        run->facts.retest = (PbRetest){pb_run_keep(run, who_answers(job)),
                                       pb_run_keep(run, job->reason), pb_run_keep(run, objection)};
    return true;
}

/* A guard band that fails a unit is a limit too. */
static bool eases_guard_band(const PbModel *before, const PbItemSpec *old, const PbModel *after,
                             const PbItemSpec *now) {
    return !before->marginal_passes && (old->guard_band > 0 || old->guard_factor > 0) &&
           (after->marginal_passes || now->guard_band < old->guard_band ||
            now->guard_factor < old->guard_factor);
}

/* The first item that `after` judges more mildly than `before`, or leaves out of production. */
static const char *first_eased_item(const PbModel *before, const PbModel *after) {
    const PbProcedures dropped = g_array_index(before->plans, PbNamedPlan, 0).procedures &
                                 ~g_array_index(after->plans, PbNamedPlan, 0).procedures;
    for (guint i = 0; i < before->items->len; i++) {
        const PbItemSpec *const old = before->items->pdata[i];
        const PbItemSpec *const now = pb_model_item(after, old->kind.name);
        if (pb_limits_bound(&old->limits) &&
            (!now || pb_limits_are_wider(&old->limits, &now->limits) ||
             eases_guard_band(before, old, after, now) || (dropped & PB_ONLY(old->kind.procedure))))
            return old->kind.name;
    }
    return NULL;
}

bool pb_admit_model(const PbJob *job, PbStore *store, PbRun *run, GError **error) {
    const PbModel *const model = job->model;
    g_autoptr(GPtrArray) digests = pb_store_model_digests(store, model, run->simulated, error);
    if (!digests)
        return false;
    const bool is_known =
        g_ptr_array_find_with_equal_func(digests, model->digest, g_str_equal, NULL);
    if (digests->len == (is_known ? 1 : 0))
        return true;
    /* An upgrade may reword a shipped file, which is no news after its first run. */
    if (!is_known || !g_str_equal(model->origin, "shipped"))
        pb_text_add_once(run->warnings,
                         "The model file differs from another that is stored as %s revision %s. A "
                         "changed file should have a new revision.",
                         model->name, model->revision);
    g_autoptr(PbModel) stored =
        is_known ? NULL : pb_store_model(store, digests->pdata[digests->len - 1], error);
    const char *const eased = stored ? first_eased_item(stored, model) : NULL;
    if (!eased)
        return is_known || stored;
    g_autofree char *obstacle = g_strdup_printf("the model file differs from the one stored as %s "
                                                "revision %s: the limit of %s is wider or gone",
                                                model->name, model->revision, eased);
    if (!pb_job_answers_for_retest(job))
        return pb_fail(error, PB_ERROR_BLOCKED,
                       "%s. Restore the file, give it a new revision, or %s.", obstacle,
                       how_to_answer(job));
    pb_run_add_waived(run, "%s. Allowed by %s: %s", obstacle, who_answers(job), job->reason);
    return true;
}
