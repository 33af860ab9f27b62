/* Serial ports, through termios. */
#pragma once

#include "instruments/links/link.h"

#include <termios.h>

/* Reads one option of an address: a baud rate, a frame such as 7E2, "rtscts" or "noflow". */
bool pb_serial_parse_option(const char *option, PbSerialSettings *settings);

/* Raw mode with those settings. A byte with a parity or framing error arrives as a NUL. */
void pb_serial_apply(const PbSerialSettings *settings, struct termios *terminal);

/* Opens the port for this program alone and raises RTS and DTR. Fails with PB_ERROR_GONE,
 * PB_ERROR_NO_ACCESS or PB_ERROR_BUSY. */
PbLink *pb_serial_open(const char *path, PbSerialSettings settings, PbClock *clock, GError **error);

/* The link in /dev/serial/by-id that leads to a port, or NULL. The caller frees it. */
char *pb_serial_stable_name(const char *path);

/* The paths of the machine's ports, none of which is opened. An array that owns its strings. */
GPtrArray *pb_serial_list(void);
