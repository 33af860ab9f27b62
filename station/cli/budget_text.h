/* A run's uncertainty budgets, for a terminal. */
#pragma once

#include "reports/records/run.h"

void pb_print_budget(const PbRun *run);
