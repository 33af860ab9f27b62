#include "station/line/hooks.h"

#include "instruments/links/child.h"
#include "reports/line_state/outbox.h"
#include "reports/units/history.h"
#include "station/line/hook_answer.h"

#include <string.h>

enum { MAX_OUTPUT_BYTES = 1 << 18 };

/* What a backlog may cost each unit: after that many refusals the rest wait for their turn. */
enum { REFUSALS_A_ROUND = 3 };

/* Its exit status, or -1 if it has not ended in time. It need not read its input. */
static int converse(PbLink *child, const char *line, int64_t deadline_us, GString *output) {
    child->write(child, line, strlen(line), deadline_us, NULL);
    pb_child_finish(child, 0);
    while (output->len < MAX_OUTPUT_BYTES && pb_clock_now_us(child->clock) < deadline_us) {
        /* A program that it leaves running may hold its output open. */
        const bool has_ended = pb_child_finish(child, 0) >= 0;
        g_autoptr(GError) fault = NULL;
        if (!child->read(child, output, pb_clock_deadline_us(child->clock, has_ended ? 0 : 0.02),
                         &fault) &&
            (has_ended || !pb_error_is(fault, PB_ERROR_TIMEOUT)))
            break;
    }
    return pb_child_finish(child, deadline_us);
}

/* Yes is an exit status of 0, and nothing printed that objects. */
static bool run_hook(const PbHooks *hooks, const char *command, const json_t *input,
                     PbHookAnswer *answer, GError **error) {
    PbClock clock = {0};
    PbLink *const child = pb_child_open(command, hooks->folder, &clock, error);
    if (!child)
        return false;
    g_autofree char *text = pb_json_text(input);
    g_autofree char *line = g_strconcat(text, "\n", NULL);
    g_autoptr(GString) output = g_string_new(NULL);
    const int status =
        converse(child, line, pb_clock_deadline_us(&clock, hooks->timeout_s), output);
    child->close(child);
    if (output->len >= MAX_OUTPUT_BYTES)
        return pb_fail(error, PB_ERROR_REFUSED,
                       "it printed more than %d KiB. Send its log to standard error.",
                       MAX_OUTPUT_BYTES / 1024);
    if (status < 0)
        return pb_fail(error, PB_ERROR_TIMEOUT, "it did not end within %s s.",
                       pb_short(hooks->timeout_s).text);
    *answer = pb_hook_answer_read(output, input);
    if (status == 0 && !answer->objects)
        return true;
    return *answer->reason ? pb_fail(error, PB_ERROR_REFUSED, "%s", answer->reason)
                           : pb_fail(error, PB_ERROR_REFUSED, "it ended with status %d.", status);
}

bool pb_hook_ask(const PbHooks *hooks, PbStore *store, PbRun *run, GError **error) {
    if (!hooks->before)
        return true;
    g_auto(PbHistory) history = {0};
    if (!pb_history_of_run(store, run, &history, error))
        return false;
    g_autofree char *failures = pb_outcome_names(&history.outcome, true);
    g_autoptr(json_t) question = json_pack(
        "{ss ss ss ss? ss ss? ss si sb ss? so}", "serial", run->serial, "model", run->model,
        "revision", run->revision, "lot", run->lot, "station", run->station, "operator",
        run->operator_name, "plan", run->plan, "attempt", run->attempt, "simulated", run->simulated,
        "standing", PB_STANDING_NAMES[pb_outcome_standing(&history.outcome)], "open_failures",
        pb_names_to_json(failures));
    g_auto(PbHookAnswer) answer = {0};
    g_autoptr(GError) fault = NULL;
    if (!run_hook(hooks, hooks->before, question, &answer, &fault))
        return pb_fail(error, PB_ERROR_REFUSED, "the hook \"%s\" did not clear it: %s",
                       hooks->before, fault->message);
    pb_conditions_from_json(&run->facts.conditions, answer.conditions, run->strings);
    return true;
}

/* One pass over the results that wait. */
typedef struct {
    const PbHooks *hooks;
    PbStore *store;
    GError *refusal; /* the latest */
    int refusals, taken;
} Delivery;

/* After a hook has hung, nothing more is offered. Fails only if the store does. */
static bool offer(Delivery *delivery, const PbUndelivered *waiting, GError **error) {
    if (pb_error_is(delivery->refusal, PB_ERROR_TIMEOUT))
        return true;
    g_autoptr(PbRun) run = pb_store_run(delivery->store, waiting->id, PB_WITH_ITEMS, error);
    if (!run)
        return false;
    g_autoptr(json_t) result = pb_run_to_json(run);
    g_auto(PbHookAnswer) answer = {0};
    GError *refusal = NULL;
    if (run_hook(delivery->hooks, delivery->hooks->after, result, &answer, &refusal)) {
        delivery->taken++;
        return pb_store_mark_delivered(delivery->store, waiting->id, error);
    }
    g_clear_error(&delivery->refusal);
    delivery->refusal = refusal;
    delivery->refusals++;
    return pb_store_mark_refused(delivery->store, waiting->id, refusal, error);
}

static int by_last_try(const void *a, const void *b) {
    const PbUndelivered *const first = *(const PbUndelivered *const *)a;
    const PbUndelivered *const second = *(const PbUndelivered *const *)b;
    return first->hung != second->hung ? first->hung - second->hung
                                       : g_strcmp0(first->tried, second->tried);
}

/* Oldest first, which keeps the order after an outage. A new result is always offered. Those that
 * were passed over follow if the hook proves to be working, longest untried first. */
static bool offer_all(Delivery *delivery, const GPtrArray *ours, int most_refusals,
                      GError **error) {
    g_autoptr(GPtrArray) passed_over = g_ptr_array_new();
    for (guint i = 0; i < ours->len; i++) {
        const PbUndelivered *const waiting = ours->pdata[i];
        if (waiting->hung || (waiting->tried && delivery->refusals >= most_refusals))
            g_ptr_array_add(passed_over, ours->pdata[i]);
        else if (!offer(delivery, waiting, error))
            return false;
    }
    if (delivery->taken == 0 && delivery->refusals >= most_refusals)
        return true;
    g_ptr_array_sort(passed_over, by_last_try);
    delivery->refusals = 0;
    for (guint i = 0; i < passed_over->len && delivery->refusals < most_refusals; i++)
        if (!offer(delivery, passed_over->pdata[i], error))
            return false;
    return true;
}

static bool deliver(const PbHooks *hooks, const char *station, PbStore *store, int most_refusals,
                    GError **error) {
    if (!hooks->after)
        return true;
    g_autoptr(GArray) all = pb_store_undelivered(store, station, error);
    g_autoptr(GPtrArray) ours = g_ptr_array_new();
    for (guint i = 0; all && i < all->len; i++)
        if (g_array_index(all, PbUndelivered, i).is_ours)
            g_ptr_array_add(ours, &g_array_index(all, PbUndelivered, i));
    Delivery delivery = {.hooks = hooks, .store = store};
    const bool is_stored = all && offer_all(&delivery, ours, most_refusals, error);
    g_autoptr(GError) refusal = delivery.refusal;
    if (!is_stored || !refusal)
        return is_stored;
    const int left = (int)ours->len - delivery.taken;
    g_prefix_error(&refusal,
                   "%d result%s kept to be sent again, since the hook \"%s\" failed: ", left,
                   left == 1 ? " is" : "s are", hooks->after);
    return pb_pass_on(error, &refusal);
}

bool pb_hook_deliver(const PbHooks *hooks, const char *station, PbStore *store, GError **error) {
    return deliver(hooks, station, store, REFUSALS_A_ROUND, error);
}

bool pb_hook_deliver_all(const PbHooks *hooks, const char *station, PbStore *store,
                         GError **error) {
    return deliver(hooks, station, store, G_MAXINT, error);
}
