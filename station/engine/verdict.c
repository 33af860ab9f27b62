#include "station/engine/verdict.h"

#include "common/clock.h"
#include "common/text/text.h"
#include "reports/records/outcome.h"
#include "station/procedures/evaluation.h"
#include "station/procedures/screening.h"
#include "station/uncertainty/statement.h"

PbRun *pb_run_start(const PbJob *job, const char *serial) {
    PbRun *const run = pb_run_new();
    g_autofree char *id = g_uuid_string_random();
    g_autofree char *now = pb_utc_now();
    run->id = pb_run_keep(run, id);
    run->started = pb_run_keep(run, now);
    run->serial = pb_run_keep(run, serial);
    run->lot = pb_run_keep(run, job->lot);
    run->operator_name = pb_run_keep(run, job->operator_name);
    run->model = pb_run_keep(run, job->model->name);
    run->revision = pb_run_keep(run, job->model->revision);
    run->model_digest = pb_run_keep(run, job->model->digest);
    run->plan = pb_run_keep(run, job->plan.name);
    run->procedures = job->plan.procedures;
    run->partial = job->plan.partial;
    run->purpose = job->purpose;
    run->version = PB_VERSION;
    if (job->figures)
        run->facts.uncertainty.figures = *job->figures;
    run->facts.account = pb_run_keep(run, job->account);
    run->facts.supervisor = pb_run_keep(run, job->supervisor);
    return run;
}

PbEvidence pb_run_evidence(PbRun *run, const PbModel *model) {
    return (PbEvidence){.model = model,
                        .readings = run->readings,
                        .warnings = run->warnings,
                        .strings = run->strings,
                        .figures = &run->facts.uncertainty.figures};
}

void pb_run_conclude(PbRun *run, const PbPlan *plan, PbEvidence *evidence) {
    pb_plan_evaluate(plan, evidence, run->items);
    pb_items_state_uncertainty(run->items, evidence, &run->facts.uncertainty);
    run->verdict =
        pb_unit_verdict(run->items, run->error != NULL, evidence->model->marginal_passes);
    run->partial |= run->facts.stopped_early;
    bool has_limits = false;
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        has_limits |= pb_limits_bound(&item->limits);
        if (item->verdict == PB_ITEM_ERROR && !run->error)
            run->error = item->remark ? item->remark : "a value is not a number.";
    }
    if (!has_limits)
        pb_text_add_once(run->warnings, "No item of this plan has a limit, so none could fail.");
    g_autofree char *now = pb_utc_now();
    run->finished = pb_run_keep(run, now);
}

PbRun *pb_run_judge(const PbJob *job, const char *serial, GPtrArray *readings) {
    PbRun *const run = pb_run_start(job, serial);
    g_ptr_array_unref(run->readings);
    run->readings = g_ptr_array_ref(readings);
    for (guint i = 0; i < readings->len; i++)
        pb_screen_reading(job->model, readings, readings->pdata[i]);
    g_auto(PbEvidence) evidence = pb_run_evidence(run, job->model);
    pb_run_conclude(run, &job->plan, &evidence);
    g_auto(PbOutcome) alone = {0};
    pb_outcome_conclude(&alone, run);
    return run;
}
