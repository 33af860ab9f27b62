/* The shared state over HTTP: once, or pushed as server-sent events. */
#pragma once

#include "station/web/http.h"
#include "station/web/shared_state.h"

#include <stdatomic.h>

/* `streams` counts those that are open, so that they cannot take every connection. False if the
 * path is neither /api/state nor /api/events. */
bool pb_events_answer(PbSharedState *shared, atomic_int *streams, const PbRequest *request,
                      PbReply *reply);
