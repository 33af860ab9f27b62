/* Reading the unlit panel, to see that the room is dark. */
#pragma once

#include "station/bench/bench.h"
#include "station/setup/job.h"

/* Before the panel is powered. Too much light is a fault of the bench, unless the job waives it. */
bool pb_bench_check_dark_room(PbBench *bench, const PbJob *job,
                              GError **error) G_GNUC_WARN_UNUSED_RESULT;
