/* The start and the end of a run's record, the same for a bench and for a readings file. */
#pragma once

#include "limits/plan.h"
#include "reports/records/run.h"
#include "station/procedures/evidence.h"

typedef enum {
    PB_WAIVE_WARMUP,
    PB_WAIVE_DARK_ROOM,
    PB_WAIVE_CALIBRATION,
    PB_WAIVE_GOLDEN
} PbWaiver;
extern const char *const PB_WAIVER_NAMES[];

/* What is the same for every unit of a job. All of it is the caller's. */
typedef struct {
    const PbModel *model;
    PbPlan plan;
    PbPurpose purpose;
    const char *lot, *operator_name; /* may be NULL */
    const char *reason;              /* for retests and waivers; may be NULL */
    unsigned waivers;                /* a bit each; only with an operator and a reason */
    double temperature_c, lamp_ma;   /* NAN if not given */
    bool waits_until_due;            /* for a panel in the rack, where else it is turned away */
    bool retests;                    /* units of the lot that have not passed */
} PbJob;

/* With no plan yet, and nothing given. */
PbJob pb_job_of(const PbModel *model);

/* A new run that starts now. */
PbRun *pb_run_start(const PbJob *job, const char *serial);

PbEvidence pb_run_evidence(PbRun *run, const PbModel *model);

/* Judges the readings and ends the run now. `run->error` says whether the bench failed, and if it
 * did not, takes the reason of an item that is in ERROR. */
void pb_run_conclude(PbRun *run, const PbPlan *plan, PbEvidence *evidence);

/* A whole run of readings that were taken elsewhere. It shares the array, and marks those that
 * cannot be believed. */
PbRun *pb_run_judge(const PbJob *job, const char *serial, GPtrArray *readings);
