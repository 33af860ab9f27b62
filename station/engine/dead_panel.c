#include "station/engine/dead_panel.h"

#include "station/engine/reject.h"

#include <string.h>

bool pb_run_saw_no_light(const PbRun *run) {
    if (run->purpose != PB_FOR_PRODUCTION || run->verdict != PB_ERROR_VERDICT)
        return false;
    for (guint i = 0; i < run->readings->len; i++) {
        const PbReading *const reading = run->readings->pdata[i];
        if (reading->what.kind == PB_READ_LIGHT && reading->state != PB_READING_SKIPPED &&
            g_str_equal(reading->what.pattern.name, "white"))
            return reading->state == PB_READING_FAULT &&
                   (g_strcmp0(run->facts.error_code, "under_range") == 0 ||
                    (reading->remark && strstr(reading->remark, "no light")));
    }
    return false;
}

PbRun *pb_engine_confirm_dead(PbEngine *engine, const PbRun *dark, const char *operator_name,
                              GError **error) {
    PbJob job = engine->job;
    job.operator_name = operator_name;
    job.reason = "The bench saw no light, and the operator confirmed that the panel is dead.";
    const PbReject reject = {.serial = dark->serial,
                             .code = "no_light",
                             .station = dark->station,
                             .simulated = dark->simulated,
                             .is_to_be_delivered =
                                 engine->bench.station->rules.hooks.after != NULL};
    return pb_reject(engine->store, &job, &reject, error);
}
