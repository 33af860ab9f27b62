/* The report of a gauge study. */
#pragma once

#include "reports/pdf/document.h"
#include "reports/statistics/gauge.h"

/* Of at least one analysed PbGauge. `subject` says what was studied. */
bool pb_gauge_report_save(const GPtrArray *gauges, const char *subject,
                          const PbLetterhead *letterhead, const char *path,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;
