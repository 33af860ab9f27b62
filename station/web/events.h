/* The board over HTTP: once, or pushed as server-sent events. */
#pragma once

#include "station/web/board.h"
#include "station/web/http.h"

#include <stdatomic.h>

/* `streams` counts those that are open, so that they cannot take every connection. False if the
 * path is neither /api/state nor /api/events. */
bool pb_events_answer(PbBoard *board, atomic_int *streams, const PbRequest *request,
                      PbReply *reply);
