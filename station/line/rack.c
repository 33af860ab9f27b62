#include "station/line/rack.h"

#include "common/clock.h"
#include "reports/store/line.h"

#include <math.h>

bool pb_rack_admit(const PbJob *job, PbStore *store, const char *serial, double *lit_s,
                   GError **error) {
    g_autoptr(GArray) rack = pb_store_rack(store, serial, error);
    if (!rack)
        return false;
    *lit_s =
        rack->len > 0 ? fmax(pb_utc_seconds_since(g_array_index(rack, PbRacked, 0).lit), 0) : 0;
    const double left_s = 60 * job->model->warmup_min - *lit_s;
    if (left_s <= 0 || pb_job_waives(job, PB_WAIVE_WARMUP) ||
        (rack->len > 0 && job->waits_until_due))
        return true;
    return rack->len > 0
               ? pb_fail(error, PB_ERROR_REFUSED,
                         "it is still warming up, with %s to go. Scan it again then.",
                         pb_minutes(left_s).text)
               : pb_fail(
                     error, PB_ERROR_REFUSED,
                     "it is not in the rack. Light it, and scan it in with panelbench rack add.");
}
