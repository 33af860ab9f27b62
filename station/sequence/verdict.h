/* The start and the end of a run's record, the same for a bench and for a readings file. */
#pragma once

#include "limits/plan.h"
#include "reports/run.h"
#include "station/procedures/evidence.h"

/* What is the same for every unit of a job. All of it is the caller's. */
typedef struct {
    const PbModel *model;
    PbPlan plan;
    const char *lot, *operator_name; /* may be NULL */
} PbJob;

/* A new run that starts now. */
PbRun *pb_run_start(const PbJob *job, const char *serial);

PbEvidence pb_run_evidence(PbRun *run, const PbModel *model);

/* Judges the readings and ends the run now. `run->error` says whether the bench failed, and if it
 * did not, takes the reason of an item that is in ERROR. */
void pb_run_conclude(PbRun *run, const PbPlan *plan, PbEvidence *evidence);

/* A whole run of readings that were taken elsewhere. It shares the array, and marks those that
 * cannot be believed. */
PbRun *pb_run_judge(const PbJob *job, const char *serial, GPtrArray *readings);
