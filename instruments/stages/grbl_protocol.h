/* GRBL 1.1's lines: commands, status reports, alarms and the banner. */
#pragma once

#include "instruments/driver/exchange.h"

/* Fails on an alarm, a refusal or the banner of a restart. The device is then out of step. */
bool pb_grbl_check_line(PbDevice *device, const char *line,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Sends a line and waits for its "ok". */
bool pb_grbl_command(PbDevice *device, const char *text, double wait_s,
                     GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* A status report. The caller frees it. */
char *pb_grbl_status(PbDevice *device, GError **error);

/* The X and Y after a report's label, such as "|MPos:". False if it has none. */
bool pb_grbl_find_pair(const char *status, const char *label, double pair[2]);

/* Waits a few seconds for the banner, and takes the firmware's version from it. */
bool pb_grbl_await_banner(PbDevice *device);

/* The soft reset, which is all that it hears after a limit alarm. */
bool pb_grbl_reset(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;
