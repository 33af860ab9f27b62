/* A panel's power sequence: VDD, video and backlight, in the model's order and delays. On a bench
 * with no supply these do nothing. */
#pragma once

#include "station/sequence/bench.h"

/* Whatever it fails at, pb_power_off() must follow. */
bool pb_power_on(PbBench *bench, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Goes through all of its steps in spite of faults and of a Ctrl-C, and opens the supply afresh if
 * it must. Fails if VDD or the backlight may still be on. */
bool pb_power_off(PbBench *bench, GError **error) G_GNUC_WARN_UNUSED_RESULT;
