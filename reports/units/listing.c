#include "reports/units/listing.h"

#include "common/error.h"
#include "common/text/text.h"
#include "reports/units/archive.h"

#include <math.h>

static bool stands_failed_on(const PbOutcome *outcome, const char *name) {
    const PbOpenItem *open = NULL;
    for (guint i = 0; (open = pb_outcome_open_item(outcome, i)); i++) {
        const PbItemKind *const kind = pb_item_kind(open->name);
        if (open->has_failed &&
            (g_ascii_strcasecmp(open->name, name) == 0 ||
             (kind && g_ascii_strcasecmp(PB_PROCEDURE_NAMES[kind->procedure], name) == 0)))
            return true;
    }
    return false;
}

typedef struct {
    const PbUnitFilter *filter;
    PbUnitVisitor visit;
    void *data;
} Listing;

static bool list_unit(const PbHistory *history, void *data, GError **error) {
    const Listing *const listing = data;
    const PbUnitFilter *const filter = listing->filter;
    const PbStanding standing = pb_outcome_standing(&history->outcome);
    if ((filter->standings && !(filter->standings & 1U << standing)) ||
        (filter->failing && !stands_failed_on(&history->outcome, filter->failing)))
        return true;
    g_autofree char *failures = pb_outcome_names(&history->outcome, true);
    g_autofree char *missing = pb_outcome_names(&history->outcome, false);
    PbUnitLine unit = {history,  pb_history_latest(history),
                       standing, failures,
                       missing,  .is_partial = history->outcome.results > 0};
    for (guint i = 0; i < history->runs->len; i++) {
        const PbRun *const run = history->runs->pdata[i];
        unit.bench_errors += run->purpose == PB_FOR_PRODUCTION && !pb_run_is_result(run);
        unit.is_partial &= !pb_run_is_result(run) || run->partial;
    }
    return listing->visit(&unit, listing->data, error);
}

bool pb_units_each(PbStore *store, const PbUnitFilter *filter, PbUnitVisitor visit, void *data,
                   GError **error) {
    PbFilter runs = filter->runs;
    runs.purpose = PB_PURPOSE_NAMES[PB_FOR_PRODUCTION];
    runs.is_brief = true;
    return pb_histories_each(store, &runs, PB_WITH_ITEMS, list_unit,
                             &(Listing){filter, visit, data}, error);
}

json_t *pb_unit_to_json(const PbUnitLine *unit) {
    const PbRun *const run = unit->latest;
    const PbOutcome *const outcome = &unit->history->outcome;
    return json_pack("{ss ss ss ss? ss so si so si sb sb sb ss ss? ss? ss}", "serial", run->serial,
                     "model", run->model, "revision", run->revision, "lot", run->lot, "standing",
                     PB_STANDING_NAMES[unit->standing], "open_failures",
                     pb_names_to_json(unit->open_failures), "attempts", outcome->results,
                     "not_measured", pb_names_to_json(unit->not_measured), "bench_errors",
                     unit->bench_errors, "first_pass",
                     outcome->results > 0 && !outcome->failed_at_first, "partial", unit->is_partial,
                     "simulated", run->simulated, "tested", run->started, "station", run->station,
                     "operator", run->operator_name, "run_id", run->id);
}

const PbItem *pb_unit_latest_item(const PbUnitLine *unit, const char *name) {
    for (guint i = unit->history->runs->len; i-- > 0;) {
        const PbRun *const run = unit->history->runs->pdata[i];
        const PbItem *const item = pb_run_is_result(run) ? pb_run_item(run, name) : NULL;
        if (item && !isnan(item->value))
            return item;
    }
    return NULL;
}

typedef struct {
    GPtrArray *lots;
    GHashTable *by_key;
} Lots;

static void free_lot(void *data) {
    PbLotLine *const lot = data;
    g_free(lot->name);
    g_ptr_array_unref(lot->models);
    g_free(lot->from);
    g_free(lot->to);
    g_free(lot);
}

static char *key_of(const PbRun *run) {
    return g_strconcat(run->simulated ? "s" : "r", run->lot, NULL);
}

static bool add_lots_of(const PbUnitLine *unit, void *data, GError **error) {
    (void)error;
    Lots *const lots = data;
    for (guint i = 0; i < unit->history->runs->len; i++) {
        const PbRun *const run = unit->history->runs->pdata[i];
        g_autofree char *key = key_of(run);
        if (!run->is_selected || g_hash_table_contains(lots->by_key, key))
            continue;
        PbLotLine *const lot = g_new(PbLotLine, 1);
        *lot =
            (PbLotLine){g_strdup(run->lot), run->simulated, g_ptr_array_new_with_free_func(g_free),
                        .from = g_strdup(run->started), .to = g_strdup(run->started)};
        g_ptr_array_add(lots->lots, lot);
        g_hash_table_insert(lots->by_key, g_steal_pointer(&key), lot);
    }
    return true;
}

static void replace_text(char **text, const char *with) {
    g_free(*text);
    *text = g_strdup(with);
}

/* As in `stats`, a unit counts in each lot where it has a result. */
static bool count_in_lot(const PbUnitLine *unit, void *data, GError **error) {
    (void)error;
    PbLotLine *const lot = data;
    bool counts = false;
    for (guint i = 0; i < unit->history->runs->len; i++) {
        const PbRun *const run = unit->history->runs->pdata[i];
        if (!run->is_selected || g_strcmp0(run->lot, lot->name) != 0)
            continue;
        counts |= pb_run_is_result(run) || unit->standing == PB_STANDS_UNTESTED;
        pb_text_add_once(lot->models, "%s", run->model);
        if (strcmp(run->started, lot->from) < 0)
            replace_text(&lot->from, run->started);
        if (strcmp(run->started, lot->to) > 0)
            replace_text(&lot->to, run->started);
    }
    if (counts) {
        pb_yield_add(&lot->yield, &unit->history->outcome);
        lot->standings[unit->standing]++;
    }
    return true;
}

GPtrArray *pb_lots_read(PbStore *store, const PbUnitFilter *filter, GError **error) {
    g_autoptr(GPtrArray) lots = g_ptr_array_new_with_free_func(free_lot);
    g_autoptr(GHashTable) by_key = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    bool is_read = pb_units_each(store, filter, add_lots_of, &(Lots){lots, by_key}, error);
    for (guint i = 0; is_read && i < lots->len; i++) {
        PbLotLine *const lot = lots->pdata[i];
        const PbUnitFilter whole = {
            .runs = {.lot = lot->name,
                     .has_no_lot = !lot->name,
                     .model = filter->runs.model,
                     .revision = filter->runs.revision,
                     .origin = lot->simulated ? PB_ONLY_SIMULATED : PB_ONLY_REAL}};
        is_read = pb_units_each(store, &whole, count_in_lot, lot, error);
    }
    return is_read ? g_steal_pointer(&lots) : NULL;
}

json_t *pb_lot_line_to_json(const PbLotLine *lot) {
    json_t *const json = json_pack("{ss?}", "lot", lot->name);
    json_object_update_new(json, pb_yield_to_json(&lot->yield));
    json_object_update_new(json,
                           json_pack("{sI sI sI sI so sb ss ss}", "passed",
                                     (json_int_t)lot->standings[PB_STANDS_PASSED], "failed",
                                     (json_int_t)lot->standings[PB_STANDS_FAILED], "incomplete",
                                     (json_int_t)lot->standings[PB_STANDS_INCOMPLETE], "untested",
                                     (json_int_t)lot->standings[PB_STANDS_UNTESTED], "models",
                                     pb_json_strings(lot->models), "simulated", lot->simulated,
                                     "from", lot->from, "to", lot->to));
    return json;
}

/* Lots are compared as people read them: L-0l7 is near to l017. */
static char *suggest_lot(const char *lot, const GPtrArray *names) {
    g_autofree char *typed = pb_text_fold(lot);
    g_autoptr(GPtrArray) folded = g_ptr_array_new_null_terminated(names->len + 1, g_free, TRUE);
    for (guint i = 0; i < names->len; i++)
        g_ptr_array_add(folded, pb_text_fold(names->pdata[i]));
    g_autofree char *hint =
        names->len > 0 ? pb_text_suggest(typed, (const char *const *)folded->pdata) : g_strdup("");
    for (guint i = 0; i < names->len; i++) {
        g_autofree char *own =
            g_strdup_printf("Did you mean \"%s\"?", (const char *)folded->pdata[i]);
        if (g_str_equal(hint, own))
            return g_strdup_printf("Did you mean \"%s\"?", (const char *)names->pdata[i]);
    }
    return g_strdup("panelbench lots lists them; also check --db.");
}

bool pb_lot_check_known(PbStore *store, const char *lot, GError **error) {
    bool is_known = false;
    if (!pb_store_has_lot(store, lot, &is_known, error))
        return false;
    if (is_known)
        return true;
    g_autoptr(GPtrArray) names = pb_store_lot_names(store, error);
    if (!names)
        return false;
    g_autofree char *excerpt = pb_text_excerpt(lot);
    g_autofree char *hint = pb_archived_units(store, lot) > 0
                                ? g_strdup("Its units were archived; give --db the archive.")
                                : suggest_lot(lot, names);
    return pb_fail(error, PB_ERROR_INPUT, "%s has no such run of lot %s. %s", pb_store_path(store),
                   excerpt, hint);
}
