#include "station/setup/job.h"

#include <math.h>

const char *const PB_WAIVER_NAMES[] = {"warmup", "dark_room", "calibration", "golden",
                                       "proofs", "retest",    NULL};

PbJob pb_job_of(const PbModel *model) {
    return (PbJob){.model = model, .temperature_c = NAN, .lamp_ma = NAN};
}

bool pb_job_waives(const PbJob *job, PbWaiver waiver) {
    return job->waivers & 1U << waiver;
}

bool pb_job_answers_for_retest(const PbJob *job) {
    return (job->operator_name || job->supervisor) && job->reason &&
           (job->waivers == 0 || pb_job_waives(job, PB_WAIVE_RETEST));
}

bool pb_waive_or_fail(const PbJob *job, PbWaiver waiver, PbRun *run, PbErrorCode code,
                      const char *obstacle, GError **error) {
    if (!pb_job_waives(job, waiver))
        return pb_fail(error, (int)code, "%s", obstacle);
    /* The remedy that ends an obstacle has no place on a record. */
    pb_run_add_waived(run, "%.*s. Allowed by %s: %s", pb_cause_length(obstacle), obstacle,
                      job->operator_name, job->reason);
    return true;
}
