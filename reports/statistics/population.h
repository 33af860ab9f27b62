/* Stored runs, gathered into units. Models, revisions, and real and simulated runs are never
 * pooled: each is a population of its own. */
#pragma once

#include "reports/records/outcome.h"
#include "reports/store/store.h"

/* What one unit gave on one item. Zero-initialised, nothing. */
typedef struct {
    double value;
    const char *station; /* interned, and "" for none; NULL unless there is a value */
    bool is_judged, failed_first, fails_now;
    bool estimate, at_least, at_most;
} PbFinding;

typedef struct {
    const char *serial;
    const char *started, *station, *operator_name; /* of its first result here; "" for none */
    PbOutcome outcome; /* of all its results, also those outside the selection */
    int64_t tick;      /* of its first result here */
    bool had_whole_plan, had_waiver;
    GArray *findings; /* of PbFinding, for the population's first items */
} PbUnit;

typedef struct {
    const char *name, *unit; /* these three are as in the latest result */
    int decimals;
    PbLimits limits;
    bool limits_changed;
    int64_t tick; /* of that result; 0 if no selected run measured it, as for a rejection's code */
} PbItemHead;

typedef struct {
    const PbModel *model; /* of the latest run */
    bool simulated;
    const char *from, *to; /* UTC: when its first and its last run started */
    size_t results;
    size_t archived;       /* units of the filter's lot that the store no longer has */
    size_t errors, checks; /* runs left out: of a failed bench; of golden units and gauge studies */
    GPtrArray *units;      /* of PbUnit, first tested first */
    GPtrArray *untested;   /* the serials of units that have only bench errors */
    GArray *items;         /* of PbItemHead, as they came */
    double white_sums[PB_MAX_POINTS]; /* at the model's points, over `white_count` first attempts */
    size_t white_count;

    GHashTable *models; /* each file that its runs used, by digest */
    int64_t model_tick;
    GStringChunk *strings;
} PbPopulation;

typedef enum { PB_FIRST_ATTEMPTS, PB_LATEST_ATTEMPTS } PbAttempts;
extern const char *const PB_ATTEMPTS_NAMES[];

/* An array that owns a PbPopulation for each that the runs fall into, real ones first. The
 * findings' values are those of `attempts`. The whites need PB_WITH_READINGS. A unit's outcome is
 * of all its results up to `filter->until`, whatever their lot, station or revision. */
GPtrArray *pb_populations_read(PbStore *store, const PbFilter *filter, PbAttempts attempts,
                               PbDepth depth, GError **error);

/* Of the population's n-th item. */
const PbFinding *pb_unit_finding(const PbUnit *unit, guint index);
