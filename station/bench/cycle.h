/* How long a schedule should take, from each instrument's usual times. */
#pragma once

#include "station/bench/schedule.h"

/* For one unit among many: from the end of the last one, and without zeroing, warm-up and loading.
 * Fills `ends_s`, one for each task, and returns the whole cycle. */
double pb_cycle_expected_s(const PbStation *station, const PbModel *model, const GArray *schedule,
                           double *ends_s);
