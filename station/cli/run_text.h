/* Runs as text on standard output. */
#pragma once

#include "station/cli/invocation.h"

/* The table of items, what there is to know about it, and the verdict. */
void pb_print_run(const PbRun *run);

/* One line: the serial, the verdict and its reason. */
void pb_print_run_line(const PbRun *run);

/* One line on how the run's unit stands now. */
void pb_print_standing(const PbRun *run, const PbOutcome *outcome);

void pb_print_readings(const PbRun *run);

/* A fresh result, as JSON if that was asked for, else as a line or a table. It counts for the exit
 * status. */
void pb_announce_run(PbInvocation *invocation, const PbRun *run, bool is_brief);
