/* Panels that warm up in a rack before they come to the bench. */
#pragma once

#include "reports/store/line.h"
#include "station/setup/job.h"
#include "station/setup/rules.h"

typedef struct {
    double lit_s;      /* whatever was done to the computer's clock meanwhile; 0 if in doubt */
    const char *doubt; /* why it may not have been lit all that time, as a clause; or NULL */
} PbRackTime;

PbRackTime pb_rack_time(const PbRules *rules, const PbRacked *racked);

/* How long the unit has been lit there. One that is not there, is not yet due, or whose time is in
 * doubt is PB_ERROR_REFUSED. */
bool pb_rack_admit(const PbRules *rules, const PbJob *job, PbStore *store, const char *serial,
                   double *lit_s, GError **error) G_GNUC_WARN_UNUSED_RESULT;
