/* Who may ask. A page of another site must not reach the bench through an operator's browser,
 * neither directly nor by pointing a name of its own at this address. */
#pragma once

#include "station/web/http.h"

typedef struct {
    bool is_loopback;
    const char *token; /* NULL if none is needed */
} PbAccess;

/* False, with the reply, if the request goes no further: it is refused, or is a browser that showed
 * the token in its URL and is given a cookie for it. */
bool pb_access_admits(const PbAccess *access, const PbRequest *request, PbReply *reply);

/* The headers of every reply. */
void pb_access_add_headers(PbReply reply);
