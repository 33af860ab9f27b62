/* Reading the unlit panel, to see that the room is dark and the meter's zero is true. */
#pragma once

#include "station/bench/bench.h"
#include "station/setup/job.h"

/* Takes the reading in cd/m2. */
#define PB_BELOW_ZERO \
    "the unlit panel reads %s cd/m2, so light reached the probe while it was zeroed, and every " \
    "black reads too low. Zero the meter again with the probe fully closed."

/* How far from zero the unlit panel may read, on either side. */
double pb_dark_limit_cd_m2(const PbBench *bench);

/* At the centre, with no picture. NAN where it is too dark for the meter to give a figure. */
bool pb_bench_read_unlit(PbBench *bench, double *cd_m2, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Before the panel is powered. Too much light is a fault of the bench, unless the job waives it. A
 * reading below zero always is, if a new zero does not mend it. */
bool pb_bench_check_dark_room(PbBench *bench, const PbJob *job,
                              GError **error) G_GNUC_WARN_UNUSED_RESULT;
