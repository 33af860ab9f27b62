/* Whether a unit may be tested, before anything is on record. Warnings, and what was waived or
 * overruled, go on the run. */
#pragma once

#include "reports/store/store.h"
#include "station/setup/job.h"
#include "station/setup/rules.h"

/* The calibration date of an instrument that the run will use. Fails with PB_ERROR_BLOCKED. */
bool pb_admit_instrument(const PbRules *rules, const PbJob *job, PbRole role, PbRun *run,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;
