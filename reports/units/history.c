#include "reports/units/history.h"

#include "reports/records/serial_key.h"

void pb_history_clear(PbHistory *history) {
    g_clear_pointer(&history->runs, g_ptr_array_unref);
    pb_outcome_clear(&history->outcome);
    *history = (PbHistory){0};
}

bool pb_history_read(PbStore *store, const char *serial, const char *model, bool simulated,
                     PbHistory *history, GError **error) {
    const PbFilter filter = {
        .serial = serial, .model = model, .origin = simulated ? PB_ONLY_SIMULATED : PB_ONLY_REAL};
    *history = (PbHistory){.runs = pb_store_runs(store, &filter, PB_WITH_ITEMS, error)};
    for (guint i = 0; history->runs && i < history->runs->len; i++)
        pb_outcome_add(&history->outcome, history->runs->pdata[i]);
    return history->runs != NULL;
}

const PbRun *pb_history_latest(const PbHistory *history) {
    const PbRun *latest = NULL;
    for (guint i = 0; i < history->runs->len; i++) {
        const PbRun *const run = history->runs->pdata[i];
        if (run->is_selected && run->purpose == PB_FOR_PRODUCTION &&
            (!latest || pb_run_is_result(run) || !pb_run_is_result(latest)))
            latest = run;
    }
    return latest;
}

typedef struct {
    PbHistory history;
    bool is_selected;
    PbHistoryVisitor visit;
    void *data;
} Gatherer;

static bool hand_over(Gatherer *gatherer, GError **error) {
    const bool goes_on =
        !gatherer->is_selected || gatherer->visit(&gatherer->history, gatherer->data, error);
    pb_history_clear(&gatherer->history);
    gatherer->is_selected = false;
    return goes_on;
}

static bool are_of_one_unit(const PbRun *a, const PbRun *b) {
    g_autofree char *first = pb_serial_key(a->serial);
    g_autofree char *second = pb_serial_key(b->serial);
    return g_str_equal(first, second) && a->simulated == b->simulated &&
           g_ascii_strcasecmp(a->model, b->model) == 0;
}

static bool gather(PbRun **run, void *data, GError **error) {
    Gatherer *const gatherer = data;
    PbHistory *const history = &gatherer->history;
    if (history->runs && !are_of_one_unit(history->runs->pdata[0], *run) &&
        !hand_over(gatherer, error))
        return false;
    if (!history->runs)
        history->runs = g_ptr_array_new_with_free_func((GDestroyNotify)pb_run_free);
    gatherer->is_selected |= (*run)->is_selected;
    pb_outcome_add(&history->outcome, *run);
    g_ptr_array_add(history->runs, g_steal_pointer(run));
    return true;
}

bool pb_histories_each(PbStore *store, const PbFilter *filter, PbDepth depth,
                       PbHistoryVisitor visit, void *data, GError **error) {
    Gatherer gatherer = {.visit = visit, .data = data};
    const bool is_read = pb_store_each_by_unit(store, filter, depth, gather, &gatherer, error) &&
                         hand_over(&gatherer, error);
    pb_history_clear(&gatherer.history);
    return is_read;
}

char *pb_history_known_serial(PbStore *store, const char *serial, GError **error) {
    if (g_str_is_ascii(serial))
        return g_strdup(serial);
    g_autofree char *capitals = pb_serial_plain_capitals(serial);
    g_autofree char *small = g_utf8_strdown(capitals, -1);
    const char *const spellings[] = {serial, capitals, small};
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++) {
        g_autoptr(GPtrArray) runs = pb_store_runs(
            store, &(PbFilter){.serial = spellings[i], .with_void = true}, PB_WITHOUT_ITEMS, error);
        if (!runs)
            return NULL;
        if (runs->len > 0)
            return g_strdup(i == 0 ? serial : ((const PbRun *)runs->pdata[0])->serial);
    }
    return g_strdup(serial);
}
