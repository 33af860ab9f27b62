/* Panels that warm up in a rack before they come to the bench. */
#pragma once

#include "reports/store/store.h"
#include "station/setup/job.h"

/* How long the unit has been lit there. One that is not there, or not yet due, is PB_ERROR_REFUSED.
 */
bool pb_rack_admit(const PbJob *job, PbStore *store, const char *serial, double *lit_s,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;
