/* A unit's time on the bench: from power-on, through its readings, to power-off. */
#pragma once

#include "station/bench/bench.h"
#include "station/setup/job.h"

/* For the run that the bench has begun, which it ends. The panel has been lit for `lit_s` in the
 * rack. With no `evidence` it only takes the schedule's readings. A fault that is in *fault already
 * skips them all. Leaves the first fault there, and the panel off. Readings that the bench could
 * not prove become faults, so they give no value. */
void pb_measure_unit(PbBench *bench, const PbJob *job, const GArray *schedule, double lit_s,
                     PbEvidence *evidence, GError **fault);
