/* A population's figures: what `stats`, the lot report, the summary sheet and the page all show. */
#pragma once

#include "reports/statistics/capability.h"
#include "reports/statistics/population.h"
#include "reports/statistics/stations.h"

typedef struct {
    PbItemHead head;
    guint index;    /* among the population's items */
    GArray *values; /* of double, in the order of the units. Mere bounds are left out */
    size_t estimates, lower_bounds, upper_bounds;
    size_t first_failures, final_failures; /* units */
    PbCapability capability;
    double chart_sigma; /* from moving ranges, whatever the subgroup; NAN with too few units */
    GArray *signals;    /* of PbSignal */
    GArray *stations;   /* of PbStationMean */
} PbItemSummary;

typedef struct {
    char *name;
    PbYield yield;
} PbNamedYield;

typedef struct {
    const char *name; /* an item's, or "not measured" */
    size_t units;
} PbCause;

typedef enum { PB_BY_DAY, PB_BY_STATION, PB_BY_OPERATOR, PB_BREAKDOWNS } PbBreakdown;
extern const char *const PB_BREAKDOWN_NAMES[];

typedef struct {
    PbAttempts attempts;
    size_t subgroup; /* 1 for single values */
} PbSummaryMethod;

typedef struct {
    const PbPopulation *population;
    PbSummaryMethod method;
    PbYield yield;
    GArray *items;  /* of PbItemSummary, in the order of reports */
    GArray *pareto; /* of PbCause: why units did not pass at first, commonest first */
    /* Of PbNamedYield, by name. A unit goes to the local day, station and operator of its first
     * result. */
    GArray *breakdowns[PB_BREAKDOWNS];
    GPtrArray *populations; /* kept alive */
} PbSummary;

/* An array that owns a PbSummary for each population of those runs; empty if there is no run. */
GPtrArray *pb_summaries_read(PbStore *store, const PbFilter *filter, PbSummaryMethod method,
                             PbDepth depth, GError **error);

/* NULL if there is none of that name. */
const PbItemSummary *pb_summary_item(const PbSummary *summary, const char *name);
