/* Requests that only read: runs, figures, charts, reports and exports. Each is answered by this
 * program's own command, in a process of its own at the lowest priority, so that neither a large
 * report nor a fault in one can touch a measurement. */
#pragma once

#include "station/web/http.h"
#include "station/web/worker.h"

typedef struct PbQueries PbQueries;

PbQueries *pb_queries_new(const PbWorkerSetup *setup, const char *store_path);
void pb_queries_free(PbQueries *queries);

/* Ends those under way, and refuses any more. */
void pb_queries_close(PbQueries *queries);

/* Blocks until it is answered. False if the path is none of theirs. */
bool pb_queries_answer(PbQueries *queries, const PbRequest *request, PbReply *reply);
