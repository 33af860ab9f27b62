/* Units and lots, as `units`, `lots` and `export --rows units` list them. */
#pragma once

#include "reports/units/history.h"

/* A unit is listed if one of its runs passes `runs`, and it passes the rest. Zero-initialised, all.
 */
typedef struct {
    PbFilter runs;
    unsigned standings;  /* a bit for each PbStanding that is wanted; 0 for any */
    const char *failing; /* an item that stands failed, or its procedure; may be NULL */
} PbUnitFilter;

/* It lives only as long as its visit. */
typedef struct {
    const PbHistory *history;
    const PbRun *latest; /* as from pb_history_latest() */
    PbStanding standing;
    const char *open_failures, *not_measured; /* names between spaces */
    int bench_errors;
    bool is_partial; /* none of its results is of the whole production plan */
} PbUnitLine;

typedef bool (*PbUnitVisitor)(const PbUnitLine *unit, void *data, GError **error);

/* First tested first. */
bool pb_units_each(PbStore *store, const PbUnitFilter *filter, PbUnitVisitor visit, void *data,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;

json_t *pb_unit_to_json(const PbUnitLine *unit);

/* The unit's latest result that has a value of that item; NULL if there is none. */
const PbItem *pb_unit_latest_item(const PbUnitLine *unit, const char *name);

/* Real and simulated units of one lot are never pooled: each have a line. */
typedef struct {
    char *name; /* NULL for runs with no lot */
    bool simulated;
    GPtrArray *models; /* their names */
    PbYield yield;
    size_t standings[PB_NO_STANDING]; /* units */
    char *from, *to;                  /* UTC: when its first and its last run started */

} PbLotLine;

/* An array that owns a PbLotLine for each lot that has a unit which passes the filter, first tested
 * first. Its figures are those of the whole lot, within the filter's model and origin. */
GPtrArray *pb_lots_read(PbStore *store, const PbUnitFilter *filter, GError **error);

json_t *pb_lot_line_to_json(const PbLotLine *lot);

/* Fails with PB_ERROR_INPUT, and suggests the nearest name, if no run is in that lot. */
bool pb_lot_check_known(PbStore *store, const char *lot, GError **error) G_GNUC_WARN_UNUSED_RESULT;
