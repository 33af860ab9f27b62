#include "reports/statistics/population.h"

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
    g_free(unit);
}

static void free_population(void *data) {
    PbPopulation *const population = data;
    g_ptr_array_unref(population->units);
    g_array_unref(population->items);
    g_hash_table_unref(population->by_serial);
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
                                 .by_serial = g_hash_table_new(g_str_hash, g_str_equal),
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

static bool follow_model(PbStore *store, PbPopulation *population, const char *digest,
                         GError **error) {
    PbModel *model = g_hash_table_lookup(population->models, digest);
    if (!model && !(model = pb_store_model(store, digest, error)))
        return false;
    if (!g_hash_table_contains(population->models, digest))
        g_hash_table_insert(population->models, (char *)keep(population, digest), model);
    if (population->model && model != population->model &&
        !have_same_points(model, population->model)) {
        memset(population->white_sums, 0, sizeof population->white_sums);
        population->white_count = 0;
    }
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
                             item->decimals, item->limits, false};
    g_array_append_val(items, head);
    return items->len - 1;
}

static void follow_limits(PbPopulation *population, PbItemHead *head, const PbItem *item) {
    if (is_same_limit(head->limits.min, item->limits.min) &&
        is_same_limit(head->limits.max, item->limits.max) && g_str_equal(head->unit, item->unit))
        return;
    *head =
        (PbItemHead){head->name, keep(population, item->unit), item->decimals, item->limits, true};
}

/* An earlier run from outside the selection gives its verdicts, and no values. */
static void add_result(const Reader *reader, PbPopulation *population, PbUnit *unit,
                       const PbRun *run, bool is_selected) {
    const char *const station = g_intern_string(run->station ? run->station : "");
    pb_outcome_add(&unit->outcome, run);
    unit->had_whole_plan |= !run->partial;
    unit->had_waiver |= run->facts.waived->len > 0;
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        const guint index = place_item(population, item, i);
        if (is_selected)
            follow_limits(population, &g_array_index(population->items, PbItemHead, index), item);
        if (item->verdict >= PB_ITEM_ERROR)
            continue;
        g_array_set_size(unit->findings, population->items->len);
        PbFinding *const finding = &g_array_index(unit->findings, PbFinding, index);
        finding->fails_now = pb_item_fails_run(item, run);
        finding->failed_first |= finding->fails_now && !finding->is_judged;
        if (is_selected && !isnan(item->value) &&
            (!finding->is_judged || reader->attempts == PB_LATEST_ATTEMPTS)) {
            finding->value = item->value;
            finding->station = station;
            finding->estimate = item->estimate;
            finding->at_least = item->at_least;
        }
        finding->is_judged = true;
    }
}

static bool add_history(const Reader *reader, PbPopulation *population, PbUnit *unit,
                        const PbRun *run, GError **error) {
    const PbFilter before = {.serial = run->serial,
                             .lot = reader->filter.lot,
                             .model = run->model,
                             .revision = run->revision,
                             .origin = run->simulated ? PB_ONLY_SIMULATED : PB_ONLY_REAL,
                             .only_results = true};
    g_autoptr(GPtrArray) runs = pb_store_runs(reader->store, &before, PB_WITH_ITEMS, error);
    for (guint i = 0; runs && i < runs->len; i++)
        if (strcmp(((const PbRun *)runs->pdata[i])->started, reader->filter.since) < 0)
            add_result(reader, population, unit, runs->pdata[i], false);
    return runs != NULL;
}

static PbUnit *add_unit(PbPopulation *population, const PbRun *run) {
    PbUnit *const unit = g_new(PbUnit, 1);
    *unit =
        (PbUnit){g_string_chunk_insert(population->strings, run->serial),
                 g_string_chunk_insert(population->strings, run->started),
                 keep(population, run->station), keep(population, run->operator_name),
                 .findings = g_array_sized_new(FALSE, TRUE, sizeof(PbFinding), run->items->len)};
    g_ptr_array_add(population->units, unit);
    g_hash_table_insert(population->by_serial, (char *)unit->serial, unit);
    return unit;
}

static void add_whites(PbPopulation *population, const PbRun *run) {
    double cd_m2[PB_MAX_POINTS];
    if (pb_run_whites(run, population->model, cd_m2) < population->model->point_count)
        return;
    for (size_t i = 0; i < population->model->point_count; i++)
        population->white_sums[i] += cd_m2[i];
    population->white_count++;
}

static bool add_run(PbRun **visited, void *data, GError **error) {
    Reader *const reader = data;
    const PbRun *const run = *visited;
    PbPopulation *const population = population_for(reader, run);
    if ((!population->model || pb_run_is_result(run)) &&
        !follow_model(reader->store, population, run->model_digest, error))
        return false;
    if (strcmp(run->started, population->to) > 0)
        population->to = g_string_chunk_insert(population->strings, run->started);
    if (!pb_run_is_result(run)) {
        ++*(run->purpose == PB_FOR_PRODUCTION ? &population->errors : &population->checks);
        return true;
    }
    PbUnit *unit = g_hash_table_lookup(population->by_serial, run->serial);
    if (!unit) {
        unit = add_unit(population, run);
        if (run->attempt > 1 && reader->filter.since &&
            !add_history(reader, population, unit, run, error))
            return false;
    }
    if (run->readings->len > 0 && !(unit->outcome.tested & PB_ONLY(PB_UNIFORMITY)))
        add_whites(population, run);
    add_result(reader, population, unit, run, true);
    population->results++;
    return true;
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
    if (!pb_store_each(store, &reader.filter, depth, add_run, &reader, error))
        return NULL;
    g_ptr_array_sort(populations, real_first);
    return g_steal_pointer(&populations);
}

const PbFinding *pb_unit_finding(const PbUnit *unit, guint index) {
    static const PbFinding NOTHING;
    return index < unit->findings->len ? &g_array_index(unit->findings, PbFinding, index)
                                       : &NOTHING;
}
