/* golden add, list and remove. */
#include "station/line/golden.h"
#include "station/cli/commands/line/commands.h"
#include "station/cli/session.h"
#include "station/cli/text_table.h"

bool pb_command_golden_add(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    const PbVerdict expected = pb_invocation_has(invocation, "bad") ? PB_FAIL : PB_PASS;
    if (!pb_session_prepare(&session, invocation, error))
        return false;
    session.job.purpose = PB_FOR_GOLDEN_BASELINE;
    g_autoptr(PbRun) run =
        pb_session_start(&session, invocation, NULL, error)
            ? pb_session_test(&session, invocation, pb_invocation_text(invocation, "serial"), false,
                              error)
            : NULL;
    if (!run)
        return false;
    if (run->verdict != expected)
        return pb_fail(error, PB_ERROR_REFUSED,
                       "%s is not made a golden unit: a known %s one must %s.", run->serial,
                       expected == PB_PASS ? "good" : "bad",
                       expected == PB_PASS ? "PASS (for a bad one, give --bad)" : "FAIL");
    if (!pb_store_set_golden(session.store, run, error))
        return false;
    fprintf(stderr, "%s is a golden unit of %s. Test it like any other, at least every %s hours.\n",
            run->serial, run->station, pb_short(session.station->rules.golden_every_hours).text);
    invocation->status = PB_EXIT_PASS;
    return true;
}

static bool open_list(PbSession *session, PbInvocation *invocation, GError **error) {
    return pb_session_read_station(session, invocation, error) &&
           (session->store = pb_invocation_store(invocation, PB_STORE_EXISTING, error));
}

bool pb_command_golden_list(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    g_autoptr(GArray) entries =
        open_list(&session, invocation, error)
            ? pb_store_golden(session.store, session.station->name, NULL, error)
            : NULL;
    g_autoptr(PbTextTable) table = pb_text_table_new("lllrl");
    pb_text_table_row(table, "serial", "model", "known", "hours ago", "state");
    for (guint i = 0; entries && i < entries->len; i++) {
        const PbGoldenEntry *const entry = &g_array_index(entries, PbGoldenEntry, i);
        PbGoldenState state;
        if (!pb_golden_state(session.store, &session.station->rules, entry, &state, error))
            return false;
        g_autofree char *obstacle = state.obstacle;
        const char *const known = state.is_good ? "good" : "bad";
        pb_text_table_row(table, entry->serial, entry->model, known, pb_fixed(state.hours, 1).text,
                          obstacle ? obstacle : "ok");
        if (pb_invocation_has(invocation, "json"))
            pb_print_json(json_pack("{ss ss ss sf sb ss?}", "serial", entry->serial, "model",
                                    entry->model, "known", known, "hours_ago",
                                    pb_round(state.hours, 3), "ok", !obstacle, "obstacle",
                                    obstacle));
    }
    if (entries && !pb_invocation_has(invocation, "json"))
        pb_text_table_print(table, stdout, "");
    return entries != NULL;
}

bool pb_command_golden_remove(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    return open_list(&session, invocation, error) &&
           pb_store_retire_golden(session.store, session.station->name,
                                  pb_invocation_text(invocation, "serial"), error);
}
