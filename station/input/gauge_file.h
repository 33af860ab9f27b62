/* A gauge study's table: a row a trial, with its part, its appraiser and one value or more. */
#pragma once

#include "common/text/text_file.h"
#include "reports/statistics/gauge.h"

/* An analysed PbGauge for each column of values, or for `only_column` if that is not NULL. Fails
 * with PB_ERROR_INPUT. */
GPtrArray *pb_gauges_load(const char *path, const char *only_column, const PbDecoding *decoding,
                          GError **error);
