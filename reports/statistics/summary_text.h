/* A summary in words and in JSON. The caller frees each result; arrays own their strings. */
#pragma once

#include "common/text/number.h"
#include "reports/statistics/summary.h"

/* Such as "M215HW03, revision 1.0 (SIMULATED)". */
char *pb_population_title(const PbModel *model, bool simulated);

/* What a reader must know before trusting the figures. */
GPtrArray *pb_summary_caveats(const PbSummary *summary);

/* Which runs and which attempts each figure uses. */
GPtrArray *pb_summary_method(const PbSummary *summary);

/* A line for each station that stands out, with its items. */
GPtrArray *pb_summary_odd_stations(const PbSummary *summary);

/* Such as "96.7 %". Only all is 100 %, and only none is 0 %. */
PbNumberText pb_percent_text(double share);

enum { PB_CAPABILITY_COLUMNS = 13 };
extern const char *const PB_CAPABILITY_HEADINGS[PB_CAPABILITY_COLUMNS];

/* An item's cells under those headings. */
GStrv pb_capability_cells(const PbItemSummary *item);

/* As `stats --json` prints it. */
json_t *pb_summary_to_json(const PbSummary *summary);
