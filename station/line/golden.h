/* Golden units: panels whose results are known, good and bad, by which a bench is checked. */
#pragma once

#include "reports/line_state/golden_list.h"
#include "station/setup/job.h"
#include "station/setup/station.h"

/* Compares a run with its unit's baseline, and puts the finding in its facts. */
void pb_golden_compare(const PbRules *rules, const PbRun *baseline, PbRun *run);

typedef struct {
    bool is_good;      /* its baseline passed */
    bool is_simulated; /* its baseline is */
    bool has_drifted;  /* at its latest check */
    double hours;      /* since then */
    char *obstacle;    /* why it blocks the line, or NULL. The caller frees it. */
} PbGoldenState;

/* A check vouches only for the meters and the correction that it was made with. Those are compared
 * as far as the station's instruments are open. */
bool pb_golden_state(PbStore *store, const PbStation *station, const PbGoldenEntry *entry,
                     PbGoldenState *state, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The baseline of that serial, with its items, goes to *baseline: NULL unless it is a golden unit
 * of the station and the model. */
bool pb_golden_find(PbStore *store, const PbStation *station, const char *model, const char *serial,
                    PbRun **baseline, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Whether the job has a name and a reason, and they are not meant for waiving some other rule. */
bool pb_golden_may_replace(const PbJob *job);

/* Makes a production run of a golden unit a check, with its baseline in *baseline. Any other
 * production run fails with PB_ERROR_BLOCKED while a golden unit has an obstacle. */
bool pb_golden_admit(const PbStation *station, const PbJob *job, PbStore *store, PbRun *run,
                     PbRun **baseline, GError **error) G_GNUC_WARN_UNUSED_RESULT;
