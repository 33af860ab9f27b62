/* The thread that works the bench for the page: it takes the desk's orders to the engine, and keeps
 * the board up to date. */
#pragma once

#include "station/sequence/engine.h"
#include "station/web/desk.h"

typedef struct {
    PbStation *station; /* these two are the thread's alone until it ends */
    PbStore *store;
    PbJob standing;         /* the waivers, reason and conditions of every job */
    const char *model_file; /* the one path that a job may give for its model; may be NULL */
    PbBoard *board;
    PbDesk *desk;
} PbWorkplace;

/* The board has the bench's state by the time that it returns. The thread ends once the desk is
 * closed, with the instruments closed; join it. */
GThread *pb_worker_start(const PbWorkplace *workplace);

/* Whether a request may name that model: by name, and by no path but the workplace's. */
bool pb_workplace_allows_model(const PbWorkplace *workplace, const char *model,
                               GError **error) G_GNUC_WARN_UNUSED_RESULT;
