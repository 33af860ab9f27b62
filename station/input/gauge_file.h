/* A gauge study's table: a row for each trial, or the trials or the parts side by side. */
#pragma once

#include "common/text/table.h"
#include "reports/statistics/gauge.h"

/* An analysed PbGauge for each column of values, or for `only_column` if that is not NULL. Fails
 * with PB_ERROR_INPUT. */
GPtrArray *pb_gauges_from_table(PbTable *table, const char *only_column, GError **error);
GPtrArray *pb_gauges_load(const char *path, const char *only_column, const PbDecoding *decoding,
                          GError **error);
