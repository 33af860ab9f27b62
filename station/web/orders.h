/* Requests that work the bench, and the tickets that they get. docs/api.md has them. */
#pragma once

#include "station/web/http.h"
#include "station/web/order_queue.h"

/* False if the method and path are none of theirs. */
bool pb_orders_answer(PbOrderQueue *queue, const PbRequest *request, PbReply *reply);
