/* The thread that works the bench for the page: it takes the order queue's orders to the engine,
 * and keeps the shared state up to date. */
#pragma once

#include "station/engine/engine.h"
#include "station/web/order_queue.h"

typedef struct {
    PbStation *station; /* these two are the thread's alone until it ends */
    PbStore *store;
    PbJob standing;         /* the waivers, reason and conditions of every job */
    const char *model_file; /* the one path that a job may give for its model; may be NULL */
    PbSharedState *shared;
    PbOrderQueue *queue;
} PbWorkerSetup;

/* The shared state has the bench's state by the time that it returns. The thread ends once the
 * order queue is closed, with the instruments closed; join it. */
GThread *pb_worker_start(const PbWorkerSetup *setup);

/* Whether a request may name that model: by name, and by no path but the setup's. */
bool pb_worker_setup_allows_model(const PbWorkerSetup *setup, const char *model,
                                  GError **error) G_GNUC_WARN_UNUSED_RESULT;
