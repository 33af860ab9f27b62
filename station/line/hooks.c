#include "station/line/hooks.h"

#include "instruments/links/child.h"
#include "reports/store/line.h"

#include <string.h>

enum { MAX_OUTPUT_BYTES = 1 << 16 };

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

static char *reason_in(const json_t *answer, const GString *output) {
    const char *const stated = json_string_value(json_object_get(answer, "error"));
    g_autofree char *text = g_utf8_make_valid(stated ? stated : output->str, -1);
    return g_strstrip(g_strdelimit(g_utf8_substring(text, 0, MIN(g_utf8_strlen(text, -1), 300)),
                                   "\r\n\t\033", ' '));
}

/* Yes is an exit status of 0, and no "ok":false. What it printed goes to *answer if that is JSON.
 */
static bool run_hook(const PbHooks *hooks, const char *command, const json_t *input,
                     json_t **answer, GError **error) {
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
    *answer = json_loads(output->str, 0, NULL);
    if (status < 0)
        return pb_fail(error, PB_ERROR_TIMEOUT, "it did not end within %s s.",
                       pb_short(hooks->timeout_s).text);
    if (status == 0 && !json_is_false(json_object_get(*answer, "ok")))
        return true;
    g_autofree char *reason = reason_in(*answer, output);
    return *reason ? pb_fail(error, PB_ERROR_REFUSED, "%s", reason)
                   : pb_fail(error, PB_ERROR_REFUSED, "it ended with status %d.", status);
}

bool pb_hook_ask(const PbHooks *hooks, PbRun *run, GError **error) {
    if (!hooks->before)
        return true;
    g_autoptr(json_t) question = json_pack(
        "{ss ss ss ss? ss ss? ss si sb}", "serial", run->serial, "model", run->model, "revision",
        run->revision, "lot", run->lot, "station", run->station, "operator", run->operator_name,
        "plan", run->plan, "attempt", run->attempt, "simulated", run->simulated);
    g_autoptr(json_t) answer = NULL;
    g_autoptr(GError) fault = NULL;
    if (!run_hook(hooks, hooks->before, question, &answer, &fault))
        return pb_fail(error, PB_ERROR_REFUSED, "the hook \"%s\" did not clear it: %s",
                       hooks->before, fault->message);
    pb_conditions_from_json(&run->facts.conditions, json_object_get(answer, "conditions"),
                            run->strings);
    return true;
}

bool pb_hook_deliver(const PbHooks *hooks, const char *station, PbStore *store, GError **error) {
    while (hooks->after) {
        g_autofree char *id = NULL;
        int count = 0;
        if (!pb_store_undelivered(store, station, &id, &count, error))
            return false;
        g_autoptr(PbRun) run = id ? pb_store_run(store, id, PB_WITH_ITEMS, error) : NULL;
        if (!run)
            return !id;
        g_autoptr(json_t) result = pb_run_to_json(run);
        g_autoptr(json_t) answer = NULL;
        if (!run_hook(hooks, hooks->after, result, &answer, error)) {
            g_prefix_error(
                error, "%d result%s kept to be sent again, since the hook \"%s\" failed: ", count,
                count == 1 ? " is" : "s are", hooks->after);
            return false;
        }
        if (!pb_store_mark_delivered(store, id, error))
            return false;
    }
    return true;
}
