/* Making a meter's four-colour correction for a model, and putting it in force. */
#pragma once

#include "reports/store/store.h"
#include "station/bench/schedule.h"
#include "station/setup/job.h"

/* What an open meter's corrections are kept under: its serial number, or failing that its station.
 * The caller frees it. */
char *pb_meter_name(const PbStation *station, PbRole role);

/* The readings that a correction needs: red, green, blue and white by the meter, and with
 * `by_second_meter` by that too. An array of PbTask. */
GArray *pb_calibration_schedule(const PbStation *station, const PbModel *model,
                                bool by_second_meter);

/* Works the correction out from a run of that schedule and stores it. The reference is the second
 * meter, or else `reference` with its name. Fails with PB_ERROR_INPUT if a colour is missing, or
 * the two are too far apart to have seen the same panel. Returns what was stored. */
json_t *pb_calibration_store(PbStore *store, const PbStation *station, const PbModel *model,
                             const PbRun *run, const GPtrArray *reference,
                             const char *reference_name, GError **error);

/* States that the open meter runs uncorrected for the model. Where it took the place of a corrected
 * one, that fails with PB_ERROR_NEEDS_REASON unless the job has a name and a reason. */
bool pb_calibration_clear(PbStore *store, const PbStation *station, const PbJob *job,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Puts the open meter's correction, if any, in the facts of the run. Fails with PB_ERROR_BLOCKED if
 * it has none and took the place of a meter that has. */
bool pb_calibration_admit(const PbStation *station, const PbJob *job, PbStore *store, PbRun *run,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;
