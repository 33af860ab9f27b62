#include "station/engine/rejudge.h"
#include "limits/library.h"
#include "reports/statistics/summary_text.h"
#include "reports/units/history.h"
#include "station/cli/commands/results/commands.h"
#include "station/cli/text_table.h"

enum { BEFORE, AFTER };

typedef struct {
    char *serial;
    PbOutcome outcomes[2];
    GString *changes; /* in its latest result */
} Unit;

typedef struct {
    PbStore *store;
    const PbModel *model;
    PbModel *stored_model; /* of the last run seen */
    GPtrArray *units;
} Review;

static void free_unit(void *data) {
    Unit *const unit = data;
    g_free(unit->serial);
    pb_outcome_clear(&unit->outcomes[BEFORE]);
    pb_outcome_clear(&unit->outcomes[AFTER]);
    g_string_free(unit->changes, TRUE);
    g_free(unit);
}

static void list_changes(const PbRun *run, const PbRun *again, GString *changes) {
    g_string_truncate(changes, 0);
    for (guint i = 0; i < again->items->len; i++) {
        const PbItem *const item = &g_array_index(again->items, PbItem, i);
        const PbItem *const stored = pb_run_item(run, item->name);
        if (stored ? stored->verdict != item->verdict
                   : item->verdict != PB_ITEM_PASS && item->verdict != PB_ITEM_INFO)
            g_string_append_printf(changes, "%s%s %s %s", changes->len > 0 ? ", " : "", item->name,
                                   pb_item_texts(item).value.text,
                                   PB_ITEM_VERDICT_NAMES[item->verdict]);
    }
}

static PbRun *judge_again(Review *review, const PbRun *run, GError **error) {
    if (!review->stored_model || !g_str_equal(review->stored_model->digest, run->model_digest)) {
        g_clear_pointer(&review->stored_model, pb_model_free);
        if (!(review->stored_model = pb_store_model(review->store, run->model_digest, error)))
            return NULL;
    }
    PbRun *const again = pb_rejudge(run, review->stored_model, review->model);
    again->facts.retest.by = pb_run_keep(again, run->facts.retest.by);
    return again;
}

/* A rejection stands under any limits. */
static bool review_unit(const PbHistory *history, void *data, GError **error) {
    Review *const review = data;
    Unit *const unit = g_new(Unit, 1);
    *unit = (Unit){g_strdup(pb_history_latest(history)->serial), .changes = g_string_new(NULL)};
    g_ptr_array_add(review->units, unit);
    for (guint i = 0; i < history->runs->len; i++) {
        const PbRun *const run = history->runs->pdata[i];
        if (!pb_run_is_result(run))
            continue;
        g_autoptr(PbRun) again = NULL;
        if (!run->facts.rejection.code && !(again = judge_again(review, run, error)))
            return false;
        pb_outcome_add(&unit->outcomes[BEFORE], run);
        pb_outcome_add(&unit->outcomes[AFTER], again ? again : run);
        list_changes(run, again ? again : run, unit->changes);
    }
    return true;
}

static void print_review(const PbInvocation *invocation, const Review *review, bool simulated) {
    PbYield yields[2] = {{0}, {0}};
    g_autoptr(json_t) changed = json_array();
    g_autoptr(PbTextTable) table = pb_text_table_new("llll");
    for (guint i = 0; i < review->units->len; i++) {
        const Unit *const unit = review->units->pdata[i];
        const char *verdicts[2];
        for (size_t side = BEFORE; side <= AFTER; side++) {
            pb_yield_add(&yields[side], &unit->outcomes[side]);
            verdicts[side] = PB_VERDICT_NAMES[pb_outcome_verdict(&unit->outcomes[side])];
        }
        if (verdicts[BEFORE] == verdicts[AFTER])
            continue;
        g_autofree char *arrow = g_strconcat("-> ", verdicts[AFTER], NULL);
        pb_text_table_row(table, unit->serial, verdicts[BEFORE], arrow, unit->changes->str);
        json_array_append_new(changed, json_pack("{ss ss ss ss}", "serial", unit->serial, "before",
                                                 verdicts[BEFORE], "after", verdicts[AFTER],
                                                 "items", unit->changes->str));
    }
    if (pb_invocation_has(invocation, "json")) {
        pb_print_json(json_pack("{ss ss sb si so so sO}", "model", review->model->name, "revision",
                                review->model->revision, "simulated", simulated, "units",
                                review->units->len, "before", pb_yield_to_json(&yields[BEFORE]),
                                "after", pb_yield_to_json(&yields[AFTER]), "changed", changed));
        return;
    }
    printf("%u%s units under %s revision %s. Nothing in the store has changed.\n",
           review->units->len, simulated ? " SIMULATED" : "", review->model->name,
           review->model->revision);
    printf("First-pass yield %s -> %s\nFinal yield      %s -> %s\nUnits that change: "
           "%zu\n",
           pb_percent_text(pb_yield_first_pass(&yields[BEFORE])).text,
           pb_percent_text(pb_yield_first_pass(&yields[AFTER])).text,
           pb_percent_text(pb_yield_final(&yields[BEFORE])).text,
           pb_percent_text(pb_yield_final(&yields[AFTER])).text, json_array_size(changed));
    pb_text_table_print(table, stdout, "  ");
}

bool pb_command_rejudge(PbInvocation *invocation, GError **error) {
    PbFilter filter;
    g_autoptr(PbModel) model =
        pb_library_find(pb_invocation_text(invocation, "model"), &invocation->decoding, error);
    g_autoptr(PbStore) store = model && pb_invocation_filter(invocation, &filter, error)
                                   ? pb_invocation_store(invocation, PB_STORE_TO_READ, error)
                                   : NULL;
    if (!store)
        return false;
    filter.model = pb_invocation_has(invocation, "tested-as")
                       ? pb_invocation_text(invocation, "tested-as")
                       : model->name;
    filter.revision = NULL;
    filter.only_results = true;
    g_autoptr(GPtrArray) units = g_ptr_array_new_with_free_func(free_unit);
    Review review = {store, model, NULL, units};
    bool is_read = true;
    /* Simulated runs are taken only where there is no real one. */
    for (PbOrigin origin = PB_ONLY_REAL; is_read && units->len == 0 && origin <= PB_ONLY_SIMULATED;
         origin++) {
        filter.origin = origin;
        is_read = pb_histories_each(store, &filter, PB_WITH_TRACES, review_unit, &review, error);
    }
    g_clear_pointer(&review.stored_model, pb_model_free);
    if (is_read && units->len == 0 && filter.lot && !pb_lot_check_known(store, filter.lot, error))
        return false;
    if (is_read && units->len == 0)
        return pb_fail(error, PB_ERROR_INPUT,
                       "no result of %s matches. Check --lot, and give --tested-as if the model "
                       "had another name.",
                       filter.model);
    if (is_read)
        print_review(invocation, &review, filter.origin == PB_ONLY_SIMULATED);
    return is_read;
}
