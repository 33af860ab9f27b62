#include "station/line/admission.h"

#include "common/text/text.h"

bool pb_admit_instrument(const PbRules *rules, const PbJob *job, PbRole role, PbRun *run,
                         GError **error) {
    const char *const due = rules->calibration_due[role];
    if (!due)
        return true;
    const PbCalibrationState state = pb_calibration_state(rules, role);
    if (state == PB_CALIBRATION_DUE_SOON)
        pb_text_add_once(run->warnings, "The %s's calibration is due on %s.", PB_ROLE_NAMES[role],
                         due);
    g_autofree char *obstacle =
        g_strdup_printf("the %s's calibration was due on %s. Have it calibrated, and give "
                        "calibration_due its new date.",
                        PB_ROLE_NAMES[role], due);
    return state != PB_CALIBRATION_OVERDUE ||
           pb_waive_or_fail(job, PB_WAIVE_CALIBRATION, run, PB_ERROR_BLOCKED, obstacle, error);
}
