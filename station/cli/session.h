/* What the commands that use a bench set up from their options. */
#pragma once

#include "instruments/links/trace.h"
#include "reports/store/line.h"
#include "station/cli/invocation.h"
#include "station/cli/terminal.h"
#include "station/engine/engine.h"
#include "station/line/bench_lock.h"

/* --model, --plan, --only, --lot, --operator, and what else a PbJob has. The caller frees the model
 * that it returns. */
PbModel *pb_invocation_job(PbInvocation *invocation, const char *fallback_model, PbJob *job,
                           GError **error);

/* The same without the model and the plan. */
bool pb_invocation_job_settings(const PbInvocation *invocation, PbJob *job,
                                GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* --defect, --defect-rate and --seed, over what is there. */
bool pb_invocation_simulation(const PbInvocation *invocation, PbSimulation *simulation,
                              GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Zero-initialised at first. It must stay where it is. */
typedef struct {
    PbTerminal terminal;
    PbStation *station;
    PbBenchLock *lock; /* NULL for a command that works no instrument */
    PbTrace *trace;    /* NULL without --trace */
    PbModel *model;
    PbJob job;
    PbStore *store;
    PbEngine *engine;
} PbSession;

void pb_session_clear(PbSession *session);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbSession, pb_session_clear)

/* The terminal and the station of --station, or else the simulated one, for a command that works
 * no instrument. */
bool pb_session_read_station(PbSession *session, PbInvocation *invocation,
                             GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The same, and the bench is this program's alone. Fails with PB_ERROR_BUSY if another has it. */
bool pb_session_load_station(PbSession *session, PbInvocation *invocation,
                             GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The job and the station. It touches nothing, so that bad input leaves no trace. */
bool pb_session_prepare(PbSession *session, PbInvocation *invocation,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Opens the store, unless it is open, and tells it the station's name. */
bool pb_session_open_store(PbSession *session, const PbInvocation *invocation, PbStoreMode mode,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The job's operator, account and reason. */
PbAuthor pb_session_author(const PbSession *session);

/* Then the store, unless it is open, and the engine, which takes `schedule` over if that is not
 * NULL. */
bool pb_session_start(PbSession *session, PbInvocation *invocation, GArray *schedule,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Tests a unit, prints its result and hands it to the hook. The caller frees the run. */
PbRun *pb_session_test(PbSession *session, PbInvocation *invocation, const char *serial,
                       bool is_brief, GError **error);
