#include "reports/statistics/gauge_runs.h"

#include "common/error.h"
#include "reports/statistics/summary_text.h"

#include <math.h>

typedef struct {
    bool by_station;
    const char *only_item;
    PbRun *first;
    GPtrArray *gauges;
} Study;

static void study_clear(Study *study) {
    g_clear_pointer(&study->first, pb_run_free);
    g_clear_pointer(&study->gauges, g_ptr_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Study, study_clear)

static PbGauge *gauge_for(GPtrArray *gauges, const PbItem *item) {
    for (guint i = 0; i < gauges->len; i++)
        if (g_str_equal(((const PbGauge *)gauges->pdata[i])->name, item->name))
            return gauges->pdata[i];
    g_ptr_array_add(gauges,
                    pb_gauge_new(item->name, item->unit, item->limits.max - item->limits.min));
    return gauges->pdata[gauges->len - 1];
}

static bool add_run(PbRun **visited, void *data, GError **error) {
    Study *const study = data;
    const PbRun *const run = *visited;
    if (run->error || (run->purpose != PB_FOR_PRODUCTION && run->purpose != PB_FOR_GAUGE_STUDY))
        return true;
    study->first = study->first ? study->first : g_steal_pointer(visited);
    if (run->simulated != study->first->simulated ||
        !g_str_equal(run->revision, study->first->revision) ||
        g_ascii_strcasecmp(run->model, study->first->model) != 0)
        return pb_fail(error, PB_ERROR_INPUT,
                       "these runs mix models, revisions, or real and simulated panels. Choose one "
                       "study with --lot or --model NAME@REVISION.");
    const char *const appraiser = study->by_station ? run->station : run->operator_name;
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        if (!isnan(item->value) && !item->at_least && !item->at_most &&
            (!study->only_item || g_ascii_strcasecmp(item->name, study->only_item) == 0))
            pb_gauge_add(gauge_for(study->gauges, item), run->serial,
                         appraiser ? appraiser : "(none)", item->value);
    }
    return true;
}

GPtrArray *pb_gauges_from_store(PbStore *store, const PbFilter *filter, bool by_station,
                                const char *only_item, char **title, GError **error) {
    g_auto(Study) study = {by_station, only_item, .gauges = pb_gauges_new()};
    PbFilter chosen = *filter;
    chosen.purpose = PB_PURPOSE_NAMES[PB_FOR_GAUGE_STUDY];
    if (!pb_store_each(store, &chosen, PB_WITH_ITEMS, add_run, &study, error) ||
        (!study.first && !pb_store_each(store, filter, PB_WITH_ITEMS, add_run, &study, error)))
        return NULL;
    if (!study.first || study.gauges->len == 0) {
        g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                    "no run has %s. Check --lot and --column; panelbench batch --study makes the "
                    "runs of a study.",
                    only_item ? "such an item" : "a value");
        return NULL;
    }
    for (guint i = 0; i < study.gauges->len; i++)
        if (!pb_gauge_analyze(study.gauges->pdata[i], error))
            return NULL;
    g_autoptr(PbModel) model = pb_store_model(store, study.first->model_digest, error);
    *title = model ? pb_population_title(model, study.first->simulated) : NULL;
    return model ? g_steal_pointer(&study.gauges) : NULL;
}
