/* A unit with its runs and its standing. A unit is a serial, in any spelling, within one model;
 * simulated and real ones are never the same. */
#pragma once

#include "reports/records/outcome.h"
#include "reports/store/store.h"

typedef struct {
    GPtrArray *runs; /* of PbRun, oldest first, none void; also errors, golden checks and studies */
    PbOutcome outcome;
} PbHistory;

void pb_history_clear(PbHistory *history);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbHistory, pb_history_clear)

/* One unit's, with items. It has no runs if the store does not know the unit. */
bool pb_history_read(PbStore *store, const char *serial, const char *model, bool simulated,
                     PbHistory *history, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The same for the unit of a run. */
#define pb_history_of_run(store, run, history, error) \
    pb_history_read(store, (run)->serial, (run)->model, (run)->simulated, history, error)

/* The run that names the unit: of the selected runs of production, the latest result, or else the
 * latest error. NULL if there is none. */
const PbRun *pb_history_latest(const PbHistory *history);

/* Stops the walk by failing. */
typedef bool (*PbHistoryVisitor)(const PbHistory *history, void *data, GError **error);

/* Each unit with a run that passes the filter, with all its other runs too, first tested first. */
bool pb_histories_each(PbStore *store, const PbFilter *filter, PbDepth depth,
                       PbHistoryVisitor visit, void *data,
                       GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* `serial`, or the spelling under which the store knows it where pb_serial_key() alone cannot tell:
 * small letters of other scripts, and full-width forms. The caller frees it. */
char *pb_history_known_serial(PbStore *store, const char *serial, GError **error);
