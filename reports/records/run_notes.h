/* What surrounds a run's figures, in sentences for people. Each is an array that owns its strings.
 */
#pragma once

#include "reports/records/run.h"

/* What a reader must know before trusting the verdict: SIMULATED, PARTIAL, ESTIMATE and WAIVED. */
GPtrArray *pb_run_caveats(const PbRun *run);

/* Why items have no value, the model's notes on those that failed, retries, and warnings. */
GPtrArray *pb_run_remarks(const PbRun *run);

GPtrArray *pb_run_instruments(const PbRun *run);

/* Those that the model asks for, and those on record. */
GPtrArray *pb_run_conditions(const PbRun *run, const PbModel *model);
