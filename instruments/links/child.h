/* Another program's standard input and output as a link. */
#pragma once

#include "instruments/links/link.h"

/* Splits `command` at spaces, minding quotes, and starts it in `folder` with no shell. Closing the
 * link ends its input; if it has not quit a second later, it and its children are killed. Fails
 * with PB_ERROR_GONE. */
PbLink *pb_child_open(const char *command, const char *folder, PbClock *clock, GError **error);

/* Ends the program's input and waits for it. Its exit status, 128 plus the signal that ended it,
 * or -1 if it is still running at the deadline. */
int pb_child_finish(PbLink *link, int64_t deadline_us);
