/* Waiting until the panel is as warm as its datasheet asks. */
#pragma once

#include "station/bench/bench.h"
#include "station/setup/job.h"

/* From light-on, less `lit_s` in the rack. What is waived or cut short goes on the run. */
bool pb_bench_warm_up(PbBench *bench, const PbJob *job, double lit_s,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;
