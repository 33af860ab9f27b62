/* Combining the lines of a budget, as in JCGM 100. */
#pragma once

#include "reports/records/uncertainty.h"

#define PB_COVERAGE_FACTOR 2.0

typedef struct {
    double standard;
    double degrees_of_freedom; /* by Welch and Satterthwaite; may be INFINITY */
} PbCombined;

/* Of independent contributions. Those that are left out count for nothing. */
PbCombined pb_contributions_combine(const PbContribution *lines, size_t count);
