/* The tables of the lot report. */
#pragma once

#include "reports/pdf/document.h"
#include "reports/statistics/summary.h"

/* The yield of each of several summaries. */
void pb_write_parts_table(PbDocument *document, const GPtrArray *summaries);

void pb_write_capability_table(PbDocument *document, const PbSummary *summary);
void pb_write_yield_table(PbDocument *document, const PbSummary *summary, PbBreakdown by);

/* Of more than 10,000 units, it lists only those that did not pass at first, and says so. */
void pb_write_unit_table(PbDocument *document, const PbSummary *summary);
