/* Gauge studies from stored runs, in which each serial is a part. */
#pragma once

#include "reports/statistics/gauge.h"
#include "reports/store/store.h"

/* An analysed PbGauge for each item with values, or for `only_item` if that is not NULL. Where the
 * selection has runs made for a study, it is those alone. The appraisers are the operators, or the
 * stations. What was studied goes to *title, which the caller frees. Fails with PB_ERROR_INPUT if
 * the runs mix models, revisions, or real and simulated ones, or are no balanced study. */
GPtrArray *pb_gauges_from_store(PbStore *store, const PbFilter *filter, bool by_station,
                                const char *only_item, char **title, GError **error);
