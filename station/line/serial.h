/* From what a scanner typed to a serial. */
#pragma once

#include "limits/model.h"
#include "station/setup/rules.h"

/* Without white space, framing bytes, a symbology identifier such as ]C1, and the station's prefix
 * and suffix; `rules` may be NULL. Fails with PB_ERROR_INPUT unless that fits the model's pattern,
 * with a hint if the keyboard seems to be at fault. The caller frees it. */
char *pb_serial_from_scan(const char *scan, const PbModel *model, const PbRules *rules,
                          GError **error);
