#include "reports/statistics/summary.h"

#include "common/clock.h"

#include <string.h>

const char *const PB_BREAKDOWN_NAMES[] = {"day", "station", "operator", NULL};

static void clear_item(void *data) {
    PbItemSummary *const item = data;
    g_array_unref(item->values);
    g_array_unref(item->signals);
    g_array_unref(item->stations);
}

static PbItemSummary summarize_item(const PbPopulation *population, guint index, size_t subgroup) {
    PbItemSummary item = {g_array_index(population->items, PbItemHead, index), index,
                          .values = g_array_new(FALSE, FALSE, sizeof(double))};
    g_autofree const char **stations = g_new(const char *, population->units->len + 1);
    for (guint i = 0; i < population->units->len; i++) {
        const PbFinding *const finding = pb_unit_finding(population->units->pdata[i], index);
        item.first_failures += finding->failed_first;
        item.final_failures += finding->fails_now;
        item.estimates += finding->estimate;
        item.lower_bounds += finding->at_least;
        item.upper_bounds += finding->at_most;
        if (!finding->station || finding->at_least || finding->at_most)
            continue;
        stations[item.values->len] = finding->station;
        g_array_append_val(item.values, finding->value);
    }
    const double *const values = (const double *)item.values->data;
    const size_t count = item.values->len;
    item.capability = pb_capability(values, count, item.head.limits, subgroup);
    item.chart_sigma = subgroup == 1 ? item.capability.within
                                     : pb_capability(values, count, item.head.limits, 1).within;
    item.signals = pb_control_signals(values, count, item.capability.mean, item.chart_sigma);
    item.stations = pb_compare_stations(values, stations, count);
    return item;
}

static int by_report_order(const void *a, const void *b) {
    return pb_item_name_compare(((const PbItemSummary *)a)->head.name,
                                ((const PbItemSummary *)b)->head.name);
}

static int commonest_first(const void *a, const void *b) {
    const size_t first = ((const PbCause *)a)->units;
    const size_t second = ((const PbCause *)b)->units;
    return (first < second) - (first > second);
}

static bool failed_an_item(const PbUnit *unit) {
    for (guint i = 0; i < unit->findings->len; i++)
        if (pb_unit_finding(unit, i)->failed_first)
            return true;
    return false;
}

static GArray *rank_causes(const PbSummary *summary) {
    GArray *causes = g_array_new(FALSE, FALSE, sizeof(PbCause));
    for (guint i = 0; i < summary->items->len; i++) {
        const PbItemSummary *const item = &g_array_index(summary->items, PbItemSummary, i);
        if (item->first_failures > 0)
            g_array_append_vals(causes, &(PbCause){item->head.name, item->first_failures}, 1);
    }
    PbCause incomplete = {"not measured", 0};
    for (guint i = 0; i < summary->population->units->len; i++) {
        const PbUnit *const unit = summary->population->units->pdata[i];
        incomplete.units += unit->outcome.failed_at_first && !failed_an_item(unit);
    }
    if (incomplete.units > 0)
        g_array_append_val(causes, incomplete);
    g_array_sort(causes, commonest_first);
    return causes;
}

static void clear_named_yield(void *named) {
    g_free(((PbNamedYield *)named)->name);
}

static int by_name(const void *a, const void *b) {
    return strcmp(((const PbNamedYield *)a)->name, ((const PbNamedYield *)b)->name);
}

static GArray *break_down(const PbPopulation *population, PbBreakdown by) {
    GArray *yields = g_array_new(FALSE, FALSE, sizeof(PbNamedYield));
    g_array_set_clear_func(yields, clear_named_yield);
    g_autoptr(GHashTable) places = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < population->units->len; i++) {
        const PbUnit *const unit = population->units->pdata[i];
        g_autofree char *name =
            by == PB_BY_DAY ? pb_utc_local_day(unit->started)
                            : g_strdup(by == PB_BY_STATION ? unit->station : unit->operator_name);
        void *place = NULL;
        if (!g_hash_table_lookup_extended(places, name, NULL, &place)) {
            place = GUINT_TO_POINTER(yields->len);
            g_hash_table_insert(places, name, place);
            g_array_append_vals(yields, &(PbNamedYield){.name = g_steal_pointer(&name)}, 1);
        }
        pb_yield_add(&g_array_index(yields, PbNamedYield, GPOINTER_TO_UINT(place)).yield,
                     &unit->outcome);
    }
    g_array_sort(yields, by_name);
    return yields;
}

static PbSummary *summarize(GPtrArray *populations, guint index, PbSummaryMethod method) {
    const PbPopulation *const population = populations->pdata[index];
    PbSummary *const summary = g_new(PbSummary, 1);
    *summary =
        (PbSummary){population, method, .items = g_array_new(FALSE, FALSE, sizeof(PbItemSummary)),
                    .populations = g_ptr_array_ref(populations)};
    g_array_set_clear_func(summary->items, clear_item);
    for (guint i = 0; i < population->units->len; i++)
        pb_yield_add(&summary->yield, &((const PbUnit *)population->units->pdata[i])->outcome);
    for (guint i = 0; i < population->items->len; i++) {
        const PbItemSummary item = summarize_item(population, i, method.subgroup);
        g_array_append_val(summary->items, item);
    }
    g_array_sort(summary->items, by_report_order);
    summary->pareto = rank_causes(summary);
    for (guint i = summary->items->len; i-- > 0;)
        if (g_array_index(summary->items, PbItemSummary, i).head.tick == 0)
            g_array_remove_index(summary->items, i);
    for (PbBreakdown by = 0; by < PB_BREAKDOWNS; by++)
        summary->breakdowns[by] = break_down(population, by);
    return summary;
}

static void free_summary(void *data) {
    PbSummary *const summary = data;
    g_array_unref(summary->items);
    g_array_unref(summary->pareto);
    for (PbBreakdown by = 0; by < PB_BREAKDOWNS; by++)
        g_array_unref(summary->breakdowns[by]);
    g_ptr_array_unref(summary->populations);
    g_free(summary);
}

GPtrArray *pb_summaries_read(PbStore *store, const PbFilter *filter, PbSummaryMethod method,
                             PbDepth depth, GError **error) {
    g_autoptr(GPtrArray) populations =
        pb_populations_read(store, filter, method.attempts, depth, error);
    if (!populations)
        return NULL;
    GPtrArray *summaries = g_ptr_array_new_with_free_func(free_summary);
    for (guint i = 0; i < populations->len; i++)
        g_ptr_array_add(summaries, summarize(populations, i, method));
    return summaries;
}

const PbItemSummary *pb_summary_item(const PbSummary *summary, const char *name) {
    for (guint i = 0; i < summary->items->len; i++)
        if (g_str_equal(g_array_index(summary->items, PbItemSummary, i).head.name, name))
            return &g_array_index(summary->items, PbItemSummary, i);
    return NULL;
}
