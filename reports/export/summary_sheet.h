/* The figures of `stats`, on further pages of a workbook. */
#pragma once

#include "reports/export/sheet.h"
#include "reports/statistics/summary.h"

/* "Summary" has a row for each of the summaries, and "Capability" one for each of their items. */
void pb_write_summary_pages(PbSheet *sheet, const GPtrArray *summaries);
