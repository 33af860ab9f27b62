/* The start and the end of a run's record, the same for a bench and for a readings file. */
#pragma once

#include "station/procedures/evidence.h"
#include "station/setup/job.h"

/* A new run that starts now. */
PbRun *pb_run_start(const PbJob *job, const char *serial);

PbEvidence pb_run_evidence(PbRun *run, const PbModel *model);

/* Judges the readings and ends the run now. `run->error` says whether the bench failed, and if it
 * did not, takes the reason of an item that is in ERROR. */
void pb_run_conclude(PbRun *run, const PbPlan *plan, PbEvidence *evidence);

/* A whole run of readings that were taken elsewhere. It shares the array, and marks those that
 * cannot be believed. */
PbRun *pb_run_judge(const PbJob *job, const char *serial, GPtrArray *readings);
