/* Tests units of one job on one bench, for the command line or any other front. */
#pragma once

#include "reports/store/store.h"
#include "station/sequence/bench.h"
#include "station/sequence/verdict.h"

typedef struct {
    PbJob job;
    PbStore *store;
    GArray *schedule; /* of PbTask */
    PbBench bench;
} PbEngine;

/* The station, the store and what the job points to stay the caller's, and must outlive it. */
PbEngine *pb_engine_new(PbStation *station, PbStore *store, const PbJob *job);
void pb_engine_free(PbEngine *engine);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbEngine, pb_engine_free)

/* Tests a unit and returns its run once that is durably stored. A fault of the bench, or an abort,
 * is a run too. NULL means that there is no result: PB_ERROR_INPUT for a bad serial, or
 * PB_ERROR_STORE. */
PbRun *pb_engine_test(PbEngine *engine, const char *serial, GError **error);
