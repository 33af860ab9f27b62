#include "station/engine/rejudge.h"

#include "limits/patterns.h"
#include "station/engine/verdict.h"
#include "station/uncertainty/statement.h"

#include <math.h>
#include <string.h>

/* A passing unit's waveforms are stored reduced, and their patterns' frames follow the limits. So
 * where the method is unchanged, the figure from the whole waveform stands. */
static bool keeps_value(PbProcedureId procedure, const PbModel *before, const PbModel *after) {
    const PbPattern patterns[] = {pb_model_flicker(before), pb_model_flicker(after)};
    if (procedure == PB_FLICKER)
        return before->flicker.method == after->flicker.method &&
               before->flicker.hz == after->flicker.hz &&
               pb_pattern_equal(&patterns[0], &patterns[1]);
    const bool has_same_grays =
        before->gray_to_gray_levels.count == after->gray_to_gray_levels.count &&
        memcmp(before->gray_to_gray_levels.levels, after->gray_to_gray_levels.levels,
               sizeof after->gray_to_gray_levels.levels) == 0;
    return before->refresh_hz == after->refresh_hz &&
           (procedure == PB_RESPONSE || (procedure == PB_GRAY_TO_GRAY && has_same_grays));
}

static void carry_values(const PbRun *run, const PbModel *before, const PbModel *after,
                         PbRun *again) {
    g_auto(PbEvidence) evidence = pb_run_evidence(again, after);
    for (guint i = 0; i < again->items->len; i++) {
        PbItem *const item = &g_array_index(again->items, PbItem, i);
        const PbItem *const stored = pb_run_item(run, item->name);
        const PbItemSpec *const spec = pb_model_item(after, item->name);
        if (!stored || isnan(stored->value) || !keeps_value(spec->kind.procedure, before, after))
            continue;
        item->remark = NULL;
        item->estimate = stored->estimate;
        item->at_least = stored->at_least;
        item->at_most = stored->at_most;
        item->uncertainty = stored->uncertainty;
        item->guard_band = spec->guard_band;
        pb_item_judge(item, stored->value);
        pb_item_guard(spec, &evidence, item);
    }
}

PbRun *pb_rejudge(const PbRun *run, const PbModel *before, const PbModel *after) {
    PbJob job = pb_job_of(after);
    job.figures = &run->facts.uncertainty.figures;
    if (!pb_plan_choose(after, run->plan, NULL, &job.plan, NULL))
        job.plan = (PbPlan){"custom", run->procedures, run->partial};
    PbRun *const again = pb_run_judge(&job, run->serial, run->readings);
    carry_values(run, before, after, again);
    again->verdict = pb_unit_verdict(again->items, false, after->marginal_passes);
    /* It was a result, and stays one. */
    again->verdict = again->verdict == PB_ERROR_VERDICT ? PB_INCOMPLETE : again->verdict;
    return again;
}
