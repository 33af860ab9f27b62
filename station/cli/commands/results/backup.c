#include "reports/store/line.h"
#include "station/cli/commands/results/commands.h"

#include <stdio.h>

bool pb_command_backup(PbInvocation *invocation, GError **error) {
    const char *const path = pb_invocation_text(invocation, "out");
    g_autoptr(PbStore) store = pb_invocation_store(invocation, PB_STORE_TO_COPY, error);
    if (!store || !pb_store_backup(store, path, error))
        return false;
    fprintf(stderr, "Wrote %s.\n", path);
    return true;
}
