/* What is to be tested, by whom, and what they have allowed. */
#pragma once

#include "common/error.h"
#include "limits/plan.h"
#include "reports/records/run.h"

typedef enum {
    PB_WAIVE_WARMUP,
    PB_WAIVE_DARK_ROOM,
    PB_WAIVE_CALIBRATION,
    PB_WAIVE_GOLDEN,
    PB_WAIVE_PROOFS,
    PB_WAIVE_RETEST /* lets the reason for other waivers answer for a retest too */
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
    bool only_failed;         /* a unit with open items is tested on their procedures alone */
    const char *account;      /* the system's, on the command line; may be NULL */
    const char *supervisor;   /* who has given a PIN; may be NULL */
    const PbFigures *figures; /* of the instruments that took the readings; may be NULL */
} PbJob;

/* With no plan yet, and nothing given. */
PbJob pb_job_of(const PbModel *model);

bool pb_job_waives(const PbJob *job, PbWaiver waiver);

/* Whether someone answers for a retest. A reason that was given for a waiver does not, unless the
 * job waives `retest` too. */
bool pb_job_answers_for_retest(const PbJob *job);

/* Fails with `code` and the obstacle, unless the job waives it; then that goes on the run. */
bool pb_waive_or_fail(const PbJob *job, PbWaiver waiver, PbRun *run, PbErrorCode code,
                      const char *obstacle, GError **error) G_GNUC_WARN_UNUSED_RESULT;
