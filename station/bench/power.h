/* A panel's power sequence: VDD, video and backlight, in the model's order and delays. On a bench
 * with no supply these do nothing. */
#pragma once

#include "station/bench/bench.h"

/* The time that they add to a cycle. */
double pb_power_delays_s(const PbModel *model);

/* Comes after a pb_power_off(), since a run that was killed may have left the panel on. Whatever it
 * fails at, another must follow. */
bool pb_power_on(PbBench *bench, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Goes through all of its steps in spite of faults and of a Ctrl-C, and opens the supply afresh if
 * it must. Fails if VDD or the backlight may still be on. */
bool pb_power_off(PbBench *bench, GError **error) G_GNUC_WARN_UNUSED_RESULT;
