/* The HTTP server of the page and its API. Each connection has a thread of its own, so one that is
 * stuck holds up nobody. */
#pragma once

#include "station/web/worker.h"

typedef struct {
    const char *address; /* an IP address */
    unsigned port;       /* 0 for a free one */
    const char *token;   /* may be NULL on loopback */
    const char *store_path;
} PbListening;

typedef struct PbServer PbServer;

/* What it is given must outlive it. Fails with PB_ERROR_INPUT. */
PbServer *pb_server_start(const PbListening *listening, const PbWorkerSetup *setup, GError **error);

const char *pb_server_url(const PbServer *server);

/* Close the order queue and the shared state first, since connections wait on them. */
void pb_server_stop(PbServer *server);
