/* Requests that work the bench, and the tickets that they get. docs/api.md has them. */
#pragma once

#include "station/web/desk.h"
#include "station/web/http.h"

/* False if the method and path are none of theirs. */
bool pb_orders_answer(PbDesk *desk, const PbRequest *request, PbReply *reply);
