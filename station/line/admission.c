#include "station/line/admission.h"

#include "common/text/text.h"
#include "reports/records/outcome.h"
#include "station/line/golden.h"
#include "station/line/hooks.h"

bool pb_waive_or_fail(const PbJob *job, PbWaiver waiver, PbRun *run, PbErrorCode code,
                      const char *obstacle, GError **error) {
    if (!(job->waivers & 1U << waiver))
        return pb_fail(error, (int)code, "%s", obstacle);
    /* The remedy that ends an obstacle has no place on a record. */
    g_autofree char *text = g_strdup_printf("%.*s. Allowed by %s: %s", pb_cause_length(obstacle),
                                            obstacle, job->operator_name, job->reason);
    json_array_append_new(pb_run_detail_array(run, "waived"), json_string(text));
    return true;
}

static bool check_calibration(PbEngine *engine, PbRole role, PbRun *run, GError **error) {
    const PbRules *const rules = &engine->bench.station->rules;
    const char *const due = rules->calibration_due[role];
    if (!due || !engine->bench.in_use[role])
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
           pb_waive_or_fail(&engine->job, PB_WAIVE_CALIBRATION, run, PB_ERROR_BLOCKED, obstacle,
                            error);
}

static bool check_golden(PbEngine *engine, PbRun *run, GError **error) {
    const PbStation *const station = engine->bench.station;
    g_autoptr(GArray) entries = pb_store_golden(engine->store, station->name, run->model, error);
    for (guint i = 0; entries && i < entries->len; i++) {
        PbGoldenState state;
        if (!pb_golden_state(engine->store, &station->rules,
                             &g_array_index(entries, PbGoldenEntry, i), &state, error))
            return false;
        g_autofree char *obstacle = state.obstacle;
        if (obstacle && !pb_waive_or_fail(&engine->job, PB_WAIVE_GOLDEN, run, PB_ERROR_BLOCKED,
                                          obstacle, error))
            return false;
    }
    return entries != NULL;
}

bool pb_admit_bench(PbEngine *engine, PbRun *run, GError **error) {
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++)
        if (!check_calibration(engine, role, run, error))
            return false;
    return run->purpose != PB_FOR_PRODUCTION || check_golden(engine, run, error);
}

GPtrArray *pb_earlier_results(PbEngine *engine, const char *serial, bool simulated,
                              GError **error) {
    const PbFilter filter = {.serial = serial,
                             .model = engine->job.model->name,
                             .origin = simulated ? PB_ONLY_SIMULATED : PB_ONLY_REAL,
                             .only_results = true};
    return pb_store_runs(engine->store, &filter, PB_WITH_ITEMS, error);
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

static bool check_retest(PbEngine *engine, PbRun *run, GError **error) {
    const PbJob *const job = &engine->job;
    g_autoptr(GPtrArray) results = pb_earlier_results(engine, run->serial, run->simulated, error);
    if (!results)
        return false;
    run->attempt = (int)results->len + 1;
    g_autofree char *objection =
        objection_to(&engine->bench.station->rules, results, run->procedures);
    const bool is_answered_for = job->operator_name && job->reason;
    if (results->len > 0 && is_answered_for)
        json_object_set_new(run->details, "retest",
                            json_pack("{ss ss ss?}", "by", job->operator_name, "reason",
                                      job->reason, "overrules", objection));
    return !objection || is_answered_for ||
           pb_fail(error, PB_ERROR_NEEDS_REASON,
                   "%s. To test it again, give --operator and --reason.", objection);
}

bool pb_admit_unit(PbEngine *engine, PbRun *run, GError **error) {
    return run->purpose != PB_FOR_PRODUCTION ||
           (check_retest(engine, run, error) && pb_hook_ask(engine->bench.station, run, error));
}
