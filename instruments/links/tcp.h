#pragma once

#include "instruments/links/link.h"

/* `target` is HOST:PORT. Fails with PB_ERROR_GONE, at the deadline at the latest. */
PbLink *pb_tcp_open(const char *target, PbClock *clock, double timeout_s, GError **error);
