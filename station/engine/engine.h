/* Tests units of one job on one bench, for the command line or any other user interface. */
#pragma once

#include "reports/store/store.h"
#include "station/bench/bench.h"
#include "station/engine/verdict.h"

typedef struct {
    PbJob job;
    PbStore *store;
    GArray *schedule; /* of PbTask */
    PbBench bench;
    bool has_tried_opening;   /* the instruments */
    int64_t next_delivery_us; /* on the machine's clock */
} PbEngine;

/* The station, the store and what the job points to stay the caller's, and must outlive it. It
 * takes `schedule` over; NULL is that of the job's plan. */
PbEngine *pb_engine_new(PbStation *station, PbStore *store, const PbJob *job, GArray *schedule);
void pb_engine_free(PbEngine *engine);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbEngine, pb_engine_free)

/* Tests the unit that a scan names, and returns its run once that is durably stored. A fault of the
 * bench, or an abort, is a run too, and a golden unit's serial makes it a check of the bench.
 *
 * NULL means that there is no result. With PB_ERROR_INPUT (a bad serial), PB_ERROR_NEEDS_REASON and
 * PB_ERROR_REFUSED the next unit may follow; with PB_ERROR_BLOCKED and PB_ERROR_STORE it is no use.
 */
PbRun *pb_engine_test(PbEngine *engine, const char *scan, GError **error);

/* Only takes the schedule's readings, uncorrected: nothing is judged or stored. NULL on any fault.
 */
PbRun *pb_engine_read(PbEngine *engine, const char *scan, GError **error);

/* Opens the instruments that are not open. Each unit does so itself, and reports a failure. */
bool pb_engine_open(PbEngine *engine, GError **error);

/* Opens the instruments if that has never been tried, since an emulator is known only then. */
bool pb_engine_is_simulated(PbEngine *engine);

/* Hands results to the station's hook. Call it once a verdict is shown. A hook that hung is left
 * alone for a minute, so that it does not cost every unit its time-out. */
bool pb_engine_deliver(PbEngine *engine, GError **error) G_GNUC_WARN_UNUSED_RESULT;
