/* Where on the panel an item failed. */
#pragma once

#include "reports/records/run.h"

/* An array with `item`, `position`, `x` and `y` for each failed item that is measured on white at
 * several points: the point that is furthest from their median in luminance or colour. */
json_t *pb_worst_points(const PbRun *run, const PbModel *model);
