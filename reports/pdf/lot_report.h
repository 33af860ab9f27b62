/* The report of a lot, or of a period. */
#pragma once

#include "reports/pdf/document.h"
#include "reports/statistics/summary.h"

/* A part for each of the summaries, which are of that filter and have their readings. A filter with
 * no lot makes it the report of a period. */
bool pb_lot_report_save(const GPtrArray *summaries, const PbFilter *filter,
                        const PbLetterhead *letterhead, const char *path,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;
