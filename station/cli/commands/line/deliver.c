#include "station/cli/commands/line/commands.h"
#include "station/cli/session.h"
#include "station/line/hooks.h"

#include <stdio.h>

bool pb_command_deliver(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    if (!pb_session_read_station(&session, invocation, error))
        return false;
    if (!session.station->rules.hooks.after)
        return pb_fail(error, PB_ERROR_INPUT,
                       "the station has no hook to deliver to. Add after = PROGRAM under [hooks].");
    if (!(session.store = pb_invocation_store(invocation, PB_STORE_EXISTING, error)) ||
        !pb_hook_deliver(&session.station->rules.hooks, session.station->name, session.store,
                         error))
        return false;
    fputs("Every result has been delivered.\n", stderr);
    return true;
}
