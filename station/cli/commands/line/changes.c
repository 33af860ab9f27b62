#include "common/clock.h"
#include "reports/store/line.h"
#include "station/cli/commands/line/commands.h"
#include "station/cli/text_table.h"

static const char *cell(const json_t *change, const char *key) {
    const char *const text = json_string_value(json_object_get(change, key));
    return text ? text : "-";
}

bool pb_command_changes(PbInvocation *invocation, GError **error) {
    g_autoptr(PbStore) store = pb_invocation_store(invocation, PB_STORE_EXISTING, error);
    g_autoptr(json_t) changes = store ? pb_store_changes(store, error) : NULL;
    g_autoptr(PbTextTable) table = pb_text_table_new("llllll");
    pb_text_table_row(table, "when", "what", "subject", "operator", "account", "reason");
    for (size_t i = 0; i < json_array_size(changes); i++) {
        json_t *const change = json_array_get(changes, i);
        g_autofree char *when = pb_utc_readable(cell(change, "made"));
        pb_text_table_row(table, when, cell(change, "action"), cell(change, "subject"),
                          cell(change, "operator"), cell(change, "account"),
                          cell(change, "reason"));
        if (pb_invocation_has(invocation, "json"))
            pb_print_json(json_incref(change));
    }
    if (changes && !pb_invocation_has(invocation, "json"))
        pb_text_table_print(table, stdout, "");
    return changes != NULL;
}
