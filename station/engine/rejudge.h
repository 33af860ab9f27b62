#pragma once

#include "reports/records/run.h"

/* What a stored run, with its traces, would have been under another model file. `before` is the one
 * that it was judged by. Nothing is stored. */
PbRun *pb_rejudge(const PbRun *run, const PbModel *before, const PbModel *after);
