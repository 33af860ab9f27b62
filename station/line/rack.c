#include "station/line/rack.h"

#include "common/clock.h"

#include <math.h>

/* Time to mend a cable and scan the panel again, before it counts as having cooled. */
enum { RESCAN_WITHIN_S = 10 * 60 };

PbRackTime pb_rack_time(const PbRules *rules, const PbRacked *racked) {
    const double step_s = racked->clock_mark ? pb_utc_step_since_s(racked->clock_mark) : 0;
    const double lit_s = pb_utc_seconds_since(racked->lit) - step_s;
    if (isnan(step_s))
        return (PbRackTime){
            0, "the computer has restarted since it was racked, so the power may have been off"};
    if (!(lit_s > -60))
        return (PbRackTime){0, "its time in the rack is dated in the future"};
    if (lit_s > 60 * racked->warmup_min + 3600 * rules->rack_max_hours)
        return (PbRackTime){0, "it has been in the rack for longer than rack_max_hours, and may "
                               "have been switched off"};
    if (racked->last_tried && pb_utc_seconds_since(racked->last_tried) > RESCAN_WITHIN_S)
        return (PbRackTime){0,
                            "it was taken out of the rack for a test, and may have cooled since"};
    return (PbRackTime){fmax(lit_s, 0), NULL};
}

bool pb_rack_admit(const PbRules *rules, const PbJob *job, PbStore *store, const char *serial,
                   double *lit_s, GError **error) {
    g_autoptr(GArray) rack = pb_store_rack(store, serial, error);
    if (!rack)
        return false;
    const PbRackTime time = rack->len > 0
                                ? pb_rack_time(rules, &g_array_index(rack, PbRacked, rack->len - 1))
                                : (PbRackTime){0, "it is not in the rack"};
    *lit_s = time.lit_s;
    const double left_s = 60 * job->model->warmup_min - *lit_s;
    if (left_s <= 0 || pb_job_waives(job, PB_WAIVE_WARMUP))
        return true;
    if (time.doubt)
        return pb_fail(error, PB_ERROR_REFUSED,
                       "%s. Light it, and scan it in with panelbench rack add.", time.doubt);
    return job->waits_until_due ||
           pb_fail(error, PB_ERROR_REFUSED,
                   "it is still warming up, with %s to go. Scan it again then.",
                   pb_minutes(left_s).text);
}
