/* When a further test of a unit needs a name and a reason. docs/units.md has the rules. */
#pragma once

#include "reports/units/history.h"
#include "station/setup/job.h"

/* Of a station file that does not say, and of readings from a file. */
enum { PB_USUAL_MAX_ATTEMPTS = 3 };

/* Admits a run, of a bench or of a file, that is not stored yet, and numbers its attempt. What was
 * overruled goes on the run. Fails with PB_ERROR_NEEDS_REASON. */
bool pb_admit_retest(int max_attempts, const PbJob *job, PbStore *store, PbRun *run,
                     GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Compares the job's model file with those that the store has under its name and revision. If they
 * differ, the run gets a warning. A new file that has lost a limit, or has a wider one, fails with
 * PB_ERROR_BLOCKED unless someone answers for it. */
bool pb_admit_model(const PbJob *job, PbStore *store, PbRun *run,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;
