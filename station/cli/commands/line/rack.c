/* rack add, list and remove. */
#include "station/line/rack.h"
#include "station/cli/commands/line/commands.h"
#include "station/cli/session.h"
#include "station/cli/text_table.h"
#include "station/line/serial.h"

#include <math.h>

static bool print_rack(const PbInvocation *invocation, const PbSession *session, const char *serial,
                       GError **error) {
    g_autoptr(GArray) rack = pb_store_rack(session->store, serial, error);
    g_autoptr(PbTextTable) table = pb_text_table_new("lll");
    for (guint i = 0; rack && i < rack->len; i++) {
        const PbRacked *const racked = &g_array_index(rack, PbRacked, i);
        const PbRackTime time = pb_rack_time(&session->station->rules, racked);
        const double lit_min = time.lit_s / 60;
        const double left_min = fmax(racked->warmup_min - lit_min, 0);
        g_autofree char *state = time.doubt ? g_strconcat("scan it in again: ", time.doubt, NULL)
                                 : left_min > 0
                                     ? g_strdup_printf("due in %.0f min", ceil(left_min))
                                     : g_strdup_printf("due: lit for %.0f min", floor(lit_min));
        pb_text_table_row(table, racked->serial, racked->model, state);
        if (pb_invocation_has(invocation, "json"))
            pb_print_json(json_pack("{ss ss ss sb sf ss?}", "serial", racked->serial, "model",
                                    racked->model, "lit", racked->lit, "due", left_min == 0,
                                    "left_min", pb_round(left_min, 2), "doubt", time.doubt));
    }
    if (!pb_invocation_has(invocation, "json"))
        pb_text_table_print(table, stdout, "");
    if (rack && rack->len == 0)
        fputs("The rack is empty.\n", stderr);
    fflush(stdout);
    return rack != NULL;
}

static bool add_scan(PbInvocation *invocation, const PbSession *session, const char *scan,
                     GError **error) {
    g_autoptr(GError) fault = NULL;
    g_autofree char *serial =
        pb_serial_from_scan(scan, session->model, &session->station->rules, &fault);
    if (serial)
        return pb_store_rack_add(session->store, serial, session->model, error) &&
               print_rack(invocation, session, serial, error);
    pb_print_wrapped(stderr, "", fault->message);
    invocation->status = PB_EXIT_USAGE;
    return true;
}

bool pb_command_rack_add(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    if (!(session.model = pb_invocation_job(invocation, NULL, &session.job, error)) ||
        !pb_session_read_station(&session, invocation, error) ||
        !(session.store = pb_invocation_store(invocation, PB_STORE_CREATE, error)))
        return false;
    if (invocation->operand)
        return add_scan(invocation, &session, invocation->operand, error);
    for (;;) {
        g_autofree char *scan =
            pb_terminal_scan(&session.terminal, "Scan a panel as it is lit (Ctrl-D ends): ");
        if (!scan || !add_scan(invocation, &session, scan, error))
            return !scan;
    }
}

bool pb_command_rack_list(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    return pb_session_read_station(&session, invocation, error) &&
           (session.store = pb_invocation_store(invocation, PB_STORE_EXISTING, error)) &&
           print_rack(invocation, &session, NULL, error);
}

bool pb_command_rack_remove(PbInvocation *invocation, GError **error) {
    g_autoptr(PbStore) store = pb_invocation_store(invocation, PB_STORE_EXISTING, error);
    g_autoptr(GArray) rack = store ? pb_store_rack(store, invocation->operand, error) : NULL;
    if (rack && rack->len == 0)
        return pb_fail(error, PB_ERROR_INPUT, "%s is not in the rack. See panelbench rack list.",
                       invocation->operand);
    return rack && pb_store_rack_remove(store, invocation->operand, error);
}
