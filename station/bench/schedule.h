/* The order in which a bench takes its readings: each once, with as few changes of refresh rate as
 * can be, along the shortest round trip of the probe, and with few changes of pattern. */
#pragma once

#include "limits/plan.h"
#include "station/procedures/procedure.h"
#include "station/setup/station.h"

typedef struct {
    PbAcquisition what;
    PbRole role;
    double x_mm, y_mm;   /* where the stage must be */
    bool is_outermost;   /* of the points on white: a stage that cannot go that far shows it here */
    const char *skipped; /* why this bench cannot take it; else NULL */
} PbTask;

/* What procedures need to know of a bench, with an empty list. */
PbNeeds pb_needs_of(const PbStation *station, const PbModel *model);

PbTask pb_task_for(const PbStation *station, const PbModel *model, const PbAcquisition *what);

/* The same by an instrument of the caller's choice. */
PbTask pb_task_by(const PbStation *station, const PbModel *model, const PbAcquisition *what,
                  PbRole role);

/* An array of PbTask for those wishes. */
GArray *pb_schedule_needs(const PbStation *station, const PbNeeds *needs);
GArray *pb_schedule_plan(const PbStation *station, const PbModel *model, const PbPlan *plan);

/* Whether the probe can stay where it is from one task to the other. */
bool pb_task_same_place(const PbStation *station, const PbTask *a, const PbTask *b);
