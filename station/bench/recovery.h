/* Taking a reading in spite of faults. */
#pragma once

#include "station/bench/bench.h"

/* Adds the task's reading to the run, in whatever state it ends. After a fault on the wire it gets
 * the instrument in step and tries again, then opens it afresh, then asks the operator. A meter
 * that wants zeroing gets it. Each retry goes on the record. Fails with the first fault, which is
 * the one that tells most. */
bool pb_bench_take(PbBench *bench, const PbTask *task, GError **error) G_GNUC_WARN_UNUSED_RESULT;
