#include "station/line/admission.h"

#include "common/text/text.h"
#include "reports/records/outcome.h"
#include "station/line/golden.h"

bool pb_admit_instrument(const PbRules *rules, const PbJob *job, PbRole role, PbRun *run,
                         GError **error) {
    const char *const due = rules->calibration_due[role];
    if (!due)
        return true;
    const PbCalibrationState state = pb_calibration_state(rules, role);
    if (state == PB_CALIBRATION_DUE_SOON)
        pb_text_add_once(run->warnings, "The %s's calibration is due on %s.", PB_ROLE_NAMES[role],
                         due);
    g_autofree char *obstacle =
        g_strdup_printf("the %s's calibration was due on %s. Have it calibrated, and give "
                        "calibration_due its new date.",
                        PB_ROLE_NAMES[role], due);
    return state != PB_CALIBRATION_OVERDUE ||
           pb_waive_or_fail(job, PB_WAIVE_CALIBRATION, run, PB_ERROR_BLOCKED, obstacle, error);
}

bool pb_admit_by_golden(const PbRules *rules, const PbJob *job, PbStore *store, PbRun *run,
                        GError **error) {
    g_autoptr(GArray) entries = pb_store_golden(store, run->station, run->model, error);
    for (guint i = 0; entries && i < entries->len; i++) {
        PbGoldenState state;
        if (!pb_golden_state(store, rules, &g_array_index(entries, PbGoldenEntry, i), &state,
                             error))
            return false;
        g_autofree char *obstacle = state.obstacle;
        if (obstacle &&
            !pb_waive_or_fail(job, PB_WAIVE_GOLDEN, run, PB_ERROR_BLOCKED, obstacle, error))
            return false;
    }
    return entries != NULL;
}

GPtrArray *pb_earlier_results(PbStore *store, const char *model, const char *serial, bool simulated,
                              GError **error) {
    const PbFilter filter = {.serial = serial,
                             .model = model,
                             .origin = simulated ? PB_ONLY_SIMULATED : PB_ONLY_REAL,
                             .only_results = true};
    return pb_store_runs(store, &filter, PB_WITH_ITEMS, error);
}

/* Why a further attempt needs someone to answer for it, or NULL. The caller frees it. */
static char *objection_to(const PbRules *rules, const GPtrArray *results, PbProcedures procedures) {
    PbOutcome outcome = {0};
    int attempts = 0;
    for (guint i = 0; i < results->len; i++) {
        const PbRun *const result = results->pdata[i];
        pb_outcome_add(&outcome, result);
        attempts += (result->procedures & procedures) != 0;
    }
    if (!(procedures & (~outcome.tested | outcome.failing | outcome.missing)))
        return g_strdup("it has passed already");
    return attempts >= rules->max_attempts
               ? g_strdup_printf("it has had %d attempts, the limit", attempts)
               : NULL;
}

bool pb_admit_retest(const PbRules *rules, const PbJob *job, const GPtrArray *results, PbRun *run,
                     GError **error) {
    run->attempt = (int)results->len + 1;
    g_autofree char *objection = objection_to(rules, results, run->procedures);
    const bool is_answered_for = job->operator_name && job->reason;
    if (results->len > 0 && is_answered_for)
        run->facts.retest = (PbRetest){pb_run_keep(run, job->operator_name),
                                       pb_run_keep(run, job->reason), pb_run_keep(run, objection)};
    return !objection || is_answered_for ||
           pb_fail(error, PB_ERROR_NEEDS_REASON,
                   "%s. To test it again, give --operator and --reason.", objection);
}
