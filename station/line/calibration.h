/* Making a meter's four-colour correction for a model, and putting it in force. */
#pragma once

#include "station/engine/engine.h"

/* The readings that a correction needs: red, green, blue and white by the meter, and with
 * `by_second_meter` by that too. An array of PbTask. */
GArray *pb_calibration_schedule(const PbStation *station, const PbModel *model,
                                bool by_second_meter);

/* Works the correction out from a run of that schedule and stores it. The reference is the second
 * meter, or else `reference` with its name. Fails with PB_ERROR_INPUT if a colour is missing, or
 * the two are too far apart to have seen the same panel. Returns what was stored. */
json_t *pb_calibration_store(PbEngine *engine, const PbRun *run, const GPtrArray *reference,
                             const char *reference_name, GError **error);

/* Ends the use of any correction for the open meter and the model. */
bool pb_calibration_clear(PbEngine *engine, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Gives the bench the correction in force for its open meter, if any, and names it on the run. */
bool pb_calibration_apply(PbEngine *engine, PbRun *run, GError **error) G_GNUC_WARN_UNUSED_RESULT;
