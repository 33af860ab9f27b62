/* From what a scanner typed to a serial. */
#pragma once

#include "limits/model.h"
#include "station/setup/job.h"
#include "station/setup/rules.h"

/* Without white space, invisible characters, framing bytes, a symbology identifier such as ]C1, and
 * the station's prefix and suffix; `rules` may be NULL. Fails with PB_ERROR_INPUT unless that fits
 * the model's pattern, with a hint if the keyboard seems to be at fault. The caller frees it. */
char *pb_serial_from_scan(const char *scan, const PbModel *model, const PbRules *rules,
                          GError **error);

/* Fails with PB_ERROR_INPUT if a scan is a label of the job itself: its lot, model or operator. For
 * scans that a person makes, whose scanner has those labels in reach. */
bool pb_scan_check_against_job(const char *scan, const PbJob *job, const PbRules *rules,
                               GError **error) G_GNUC_WARN_UNUSED_RESULT;
