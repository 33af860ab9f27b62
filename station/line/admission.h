/* Whether a unit may be tested, before anything is on record. */
#pragma once

#include "station/engine/engine.h"

/* The bench's own state: calibration dates, and for production its golden units. Warnings and what
 * was waived go on the run. Fails with PB_ERROR_BLOCKED. */
bool pb_admit_bench(PbEngine *engine, PbRun *run, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The unit's: its earlier attempts, and the factory's word. Fails with PB_ERROR_NEEDS_REASON or
 * PB_ERROR_REFUSED. */
bool pb_admit_unit(PbEngine *engine, PbRun *run, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Fails with `code` and the obstacle, unless the job waives it; then that goes on the run. */
bool pb_waive_or_fail(const PbJob *job, PbWaiver waiver, PbRun *run, PbErrorCode code,
                      const char *obstacle, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* A unit's runs that are results of this model, either simulated or real, with their items. */
GPtrArray *pb_earlier_results(PbEngine *engine, const char *serial, bool simulated, GError **error);
