/* supervisor add, list and remove. */
#include "common/text/text.h"
#include "station/cli/commands/line/commands.h"
#include "station/cli/session.h"
#include "station/cli/text_table.h"
#include "station/line/supervisors.h"

#include <math.h>

static bool prepare(PbSession *session, PbInvocation *invocation, GError **error) {
    return pb_text_check_label("name", invocation->operand, error) &&
           pb_invocation_job_settings(invocation, &session->job, error);
}

/* Never from an option, which every account could read in the list of processes. */
static bool read_pin(PbTerminal *terminal, char **pin, GError **error) {
    *pin = pb_terminal_ask_secret(terminal, "PIN: ");
    if (!*pin)
        return pb_fail(error, PB_ERROR_INPUT,
                       "no PIN was given. Type it, or give it as a line on standard input.");
    g_autofree char *again = pb_terminal_has_person(terminal)
                                 ? pb_terminal_ask_secret(terminal, "The same PIN again: ")
                                 : g_strdup(*pin);
    return g_strcmp0(*pin, again) == 0 ||
           pb_fail(error, PB_ERROR_INPUT, "the two PINs differ. Try again.");
}

bool pb_command_supervisor_add(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    g_autofree char *pin = NULL;
    pb_invocation_catch_signals(invocation);
    session.terminal = pb_terminal_make(invocation->stop, false);
    if (!prepare(&session, invocation, error) || !read_pin(&session.terminal, &pin, error) ||
        !(session.store = pb_invocation_store(invocation, PB_STORE_CREATE, error)) ||
        !pb_supervisor_set(session.store, invocation->operand, g_strstrip(pin),
                           pb_session_author(&session), error))
        return false;
    fprintf(
        stderr,
        "%s is a supervisor. On the page and the API, overruling now needs a supervisor's PIN.\n",
        invocation->operand);
    return true;
}

bool pb_command_supervisor_list(PbInvocation *invocation, GError **error) {
    g_autoptr(PbStore) store = pb_invocation_store(invocation, PB_STORE_EXISTING, error);
    g_autoptr(GArray) all = store ? pb_store_supervisors(store, NULL, error) : NULL;
    g_autoptr(PbTextTable) table = pb_text_table_new("lrl");
    pb_text_table_row(table, "name", "wrong tries", "state");
    for (guint i = 0; all && i < all->len; i++) {
        const PbSupervisor *const supervisor = &g_array_index(all, PbSupervisor, i);
        const double locked_min = ceil(pb_supervisor_locked_s(supervisor) / 60);
        g_autofree char *state = locked_min > 0
                                     ? g_strdup_printf("locked out for %.0f min", locked_min)
                                     : g_strdup("ok");
        pb_text_table_row(table, supervisor->name, pb_short(supervisor->wrong_tries).text, state);
        if (pb_invocation_has(invocation, "json"))
            pb_print_json(json_pack("{ss si sb}", "name", supervisor->name, "wrong_tries",
                                    supervisor->wrong_tries, "locked", locked_min > 0));
    }
    if (all && all->len == 0)
        fputs("There are no supervisors, so anybody at the page may overrule.\n", stderr);
    else if (all && !pb_invocation_has(invocation, "json"))
        pb_text_table_print(table, stdout, "");
    return all != NULL;
}

bool pb_command_supervisor_remove(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    if (!prepare(&session, invocation, error) ||
        !(session.store = pb_invocation_store(invocation, PB_STORE_EXISTING, error)))
        return false;
    g_autoptr(GArray) found = pb_store_supervisors(session.store, invocation->operand, error);
    if (found && found->len == 0)
        return pb_fail(error, PB_ERROR_INPUT,
                       "%s is no supervisor. See panelbench supervisor list.", invocation->operand);
    return found && pb_store_set_supervisor(session.store, invocation->operand, NULL,
                                            pb_session_author(&session), error);
}
