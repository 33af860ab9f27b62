#include "reports/statistics/population.h"

#include "reports/units/archive.h"
#include "reports/units/history.h"

#include <math.h>
#include <string.h>

const char *const PB_ATTEMPTS_NAMES[] = {"first", "latest", NULL};

typedef struct {
    PbStore *store;
    PbFilter filter;
    PbAttempts attempts;
    GPtrArray *populations;
} Reader;

static void free_unit(void *unit) {
    g_array_unref(((PbUnit *)unit)->findings);
    pb_outcome_clear(&((PbUnit *)unit)->outcome);
    g_free(unit);
}

static void free_population(void *data) {
    PbPopulation *const population = data;
    g_ptr_array_unref(population->units);
    g_array_unref(population->items);
    g_ptr_array_unref(population->untested);
    g_hash_table_unref(population->models);
    g_string_chunk_free(population->strings);
    g_free(population);
}

static const char *keep(PbPopulation *population, const char *text) {
    return g_string_chunk_insert_const(population->strings, text ? text : "");
}

static PbPopulation *population_for(Reader *reader, const PbRun *run) {
    for (guint i = 0; i < reader->populations->len; i++) {
        PbPopulation *const known = reader->populations->pdata[i];
        if (known->simulated == run->simulated &&
            g_str_equal(known->model->revision, run->revision) &&
            g_ascii_strcasecmp(known->model->name, run->model) == 0)
            return known;
    }
    PbPopulation *const population = g_new(PbPopulation, 1);
    *population = (PbPopulation){.simulated = run->simulated,
                                 .units = g_ptr_array_new_with_free_func(free_unit),
                                 .items = g_array_new(FALSE, TRUE, sizeof(PbItemHead)),
                                 .untested = g_ptr_array_new(),
                                 .models = g_hash_table_new_full(g_str_hash, g_str_equal, NULL,
                                                                 (GDestroyNotify)pb_model_free),
                                 .strings = g_string_chunk_new(4096)};
    population->from = population->to = keep(population, run->started);
    g_ptr_array_add(reader->populations, population);
    return population;
}

static bool have_same_points(const PbModel *a, const PbModel *b) {
    bool same = a->point_count == b->point_count;
    for (size_t i = 0; same && i < a->point_count; i++)
        same = pb_place_equal(&a->points[i], &b->points[i]);
    return same;
}

static bool follow_model(PbStore *store, PbPopulation *population, const PbRun *run,
                         GError **error) {
    PbModel *model = g_hash_table_lookup(population->models, run->model_digest);
    if (!model && !(model = pb_store_model(store, run->model_digest, error)))
        return false;
    if (!g_hash_table_contains(population->models, run->model_digest))
        g_hash_table_insert(population->models, (char *)keep(population, run->model_digest), model);
    if (population->model && run->tick < population->model_tick)
        return true;
    if (population->model && model != population->model &&
        !have_same_points(model, population->model)) {
        memset(population->white_sums, 0, sizeof population->white_sums);
        population->white_count = 0;
    }
    population->model_tick = pb_run_is_result(run) ? run->tick : 0;
    population->model = model;
    return true;
}

static bool is_same_limit(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

/* Runs list their items in one order, so the search starts at `hint`. */
static guint place_item(PbPopulation *population, const PbItem *item, guint hint) {
    GArray *const items = population->items;
    for (guint i = 0; i < items->len; i++) {
        const guint index = (hint + i) % items->len;
        if (g_str_equal(g_array_index(items, PbItemHead, index).name, item->name))
            return index;
    }
    const PbItemHead head = {keep(population, item->name), keep(population, item->unit),
                             item->decimals, item->limits, .tick = 0};
    g_array_append_val(items, head);
    return items->len - 1;
}

static void follow_limits(PbPopulation *population, PbItemHead *head, const PbItem *item,
                          int64_t tick) {
    const bool is_same = is_same_limit(head->limits.min, item->limits.min) &&
                         is_same_limit(head->limits.max, item->limits.max) &&
                         g_str_equal(head->unit, item->unit);
    if (!is_same && tick >= head->tick)
        *head = (PbItemHead){head->name,   keep(population, item->unit), item->decimals,
                             item->limits, head->limits_changed,         .tick = head->tick};
    head->limits_changed |= !is_same && head->tick != 0;

    head->tick = MAX(head->tick, tick);
}

static void take_value(PbFinding *finding, const PbRun *run, const PbItem *item) {
    finding->value = item->value;
    finding->station = g_intern_string(run->station ? run->station : "");
    finding->estimate = item->estimate;
    finding->at_least = item->at_least;
    finding->at_most = item->at_most;
}

/* A result from outside the selection gives its verdicts, and no values. */
static void add_result(const Reader *reader, PbPopulation *population, PbUnit *unit,
                       const PbRun *run) {
    const bool is_of_revision = g_str_equal(run->revision, population->model->revision);
    const bool is_selected = run->is_selected && is_of_revision && !run->facts.rejection.code;
    pb_outcome_add(&unit->outcome, run);
    unit->had_whole_plan |= !run->partial;
    unit->had_waiver |= run->facts.waived->len > 0;
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        if (!is_of_revision && !pb_item_fails_run(item, run))
            continue;
        const guint index = place_item(population, item, i);
        if (is_selected)
            follow_limits(population, &g_array_index(population->items, PbItemHead, index), item,
                          run->tick);
        if (item->verdict >= PB_ITEM_ERROR)
            continue;
        g_array_set_size(unit->findings, population->items->len);
        PbFinding *const finding = &g_array_index(unit->findings, PbFinding, index);
        finding->failed_first |= pb_item_fails_run(item, run) && !finding->is_judged;
        if (is_selected && !isnan(item->value) &&
            (!finding->is_judged || reader->attempts == PB_LATEST_ATTEMPTS))
            take_value(finding, run, item);
        finding->is_judged |= is_of_revision;
    }
}

/* `first` is its first result in this population. */
static void add_unit(const Reader *reader, PbPopulation *population, const PbHistory *history,
                     const PbRun *first) {
    PbUnit *const unit = g_new(PbUnit, 1);
    *unit =
        (PbUnit){g_string_chunk_insert(population->strings, first->serial),
                 g_string_chunk_insert(population->strings, first->started),
                 keep(population, first->station),
                 keep(population, first->operator_name),
                 .tick = first->tick,
                 .findings = g_array_sized_new(FALSE, TRUE, sizeof(PbFinding), first->items->len)};
    g_ptr_array_add(population->units, unit);
    for (guint i = 0; i < history->runs->len; i++) {
        const PbRun *const run = history->runs->pdata[i];
        if (pb_run_is_result(run) &&
            (!reader->filter.until || strcmp(run->started, reader->filter.until) <= 0))
            add_result(reader, population, unit, run);
    }
    for (guint i = 0; i < unit->findings->len; i++)
        g_array_index(unit->findings, PbFinding, i).fails_now =
            pb_outcome_fails(&unit->outcome, g_array_index(population->items, PbItemHead, i).name);
}

static void add_whites(PbPopulation *population, const PbRun *run) {
    double cd_m2[PB_MAX_POINTS];
    if (pb_run_whites(run, population->model, cd_m2) < population->model->point_count)
        return;
    for (size_t i = 0; i < population->model->point_count; i++)
        population->white_sums[i] += cd_m2[i];
    population->white_count++;
}

static void count_run(PbPopulation *population, const PbRun *run) {
    if (strcmp(run->started, population->to) > 0)
        population->to = g_string_chunk_insert(population->strings, run->started);
    if (strcmp(run->started, population->from) < 0)
        population->from = g_string_chunk_insert(population->strings, run->started);
    if (pb_run_is_result(run))
        population->results++;
    else
        ++*(run->purpose == PB_FOR_PRODUCTION ? &population->errors : &population->checks);
}

static bool add_history(const PbHistory *history, void *data, GError **error) {
    Reader *const reader = data;
    g_autoptr(GPtrArray) joined = g_ptr_array_new();
    PbProcedures tested = 0;
    for (guint i = 0; i < history->runs->len; i++) {
        const PbRun *const run = history->runs->pdata[i];
        const bool has_first_whites = run->readings->len > 0 && !(tested & PB_ONLY(PB_UNIFORMITY));
        tested |= pb_run_is_result(run) ? run->procedures : 0;
        if (!run->is_selected)
            continue;
        PbPopulation *const population = population_for(reader, run);
        if ((!population->model || pb_run_is_result(run)) &&
            !follow_model(reader->store, population, run, error))
            return false;
        count_run(population, run);
        if (history->outcome.results == 0 && run == pb_history_latest(history))
            g_ptr_array_add(population->untested, (char *)keep(population, run->serial));
        if (pb_run_is_result(run) && has_first_whites)
            add_whites(population, run);
        if (pb_run_is_result(run) && !g_ptr_array_find(joined, population, NULL)) {
            g_ptr_array_add(joined, population);
            add_unit(reader, population, history, run);
        }
    }
    return true;
}

static int first_tested_first(const void *a, const void *b) {
    const int64_t first = (*(const PbUnit *const *)a)->tick;
    const int64_t second = (*(const PbUnit *const *)b)->tick;
    return (first > second) - (first < second);
}

static int real_first(const void *first, const void *second) {
    const PbPopulation *const a = *(const PbPopulation *const *)first;
    const PbPopulation *const b = *(const PbPopulation *const *)second;
    const int by_name = g_ascii_strcasecmp(a->model->name, b->model->name);
    return a->simulated != b->simulated ? a->simulated - b->simulated
           : by_name != 0               ? by_name
                                        : strcmp(a->model->revision, b->model->revision);
}

GPtrArray *pb_populations_read(PbStore *store, const PbFilter *filter, PbAttempts attempts,
                               PbDepth depth, GError **error) {
    g_autoptr(GPtrArray) populations = g_ptr_array_new_with_free_func(free_population);
    Reader reader = {store, *filter, attempts, populations};
    reader.filter.is_brief = true;
    if (!pb_histories_each(store, &reader.filter, depth, add_history, &reader, error))
        return NULL;
    for (guint i = 0; i < populations->len; i++) {
        PbPopulation *const population = populations->pdata[i];
        g_ptr_array_sort(population->units, first_tested_first);
        population->archived =
            filter->lot || !filter->since ? pb_archived_units(store, filter->lot) : 0;
    }
    g_ptr_array_sort(populations, real_first);
    return g_steal_pointer(&populations);
}

const PbFinding *pb_unit_finding(const PbUnit *unit, guint index) {
    static const PbFinding NOTHING;
    return index < unit->findings->len ? &g_array_index(unit->findings, PbFinding, index)
                                       : &NOTHING;
}
