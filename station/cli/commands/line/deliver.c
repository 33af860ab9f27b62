#include "reports/line_state/outbox.h"
#include "station/cli/commands/line/commands.h"
#include "station/cli/session.h"
#include "station/line/hooks.h"

#include <stdio.h>

/* Results of another name may be this bench's own, from before it was renamed or its file moved. */
static bool report_waiting(PbStore *store, const char *station, GError **error) {
    g_autoptr(GArray) all = pb_store_undelivered(store, station, error);
    const char *other = NULL;
    int others = 0;
    for (guint i = 0; all && i < all->len; i++) {
        const PbUndelivered *const waiting = &g_array_index(all, PbUndelivered, i);
        if (waiting->is_ours)
            fprintf(stderr, "%s, run %s: %s\n", waiting->serial, waiting->id,
                    waiting->refusal ? waiting->refusal : "not tried yet");
        else if (!other)
            other = waiting->station;
        others += other && g_strcmp0(waiting->station, other) == 0;
    }
    return all && (!other ||
                   pb_fail(error, PB_ERROR_REFUSED,
                           "results of the station \"%s\" still wait: %d. Deliver them with that "
                           "station's file, or give --at \"%s\" if this bench had that name.",
                           other, others, other));
}

static bool give_up(const PbSession *session, const PbInvocation *invocation, GError **error) {
    const char *id = NULL;
    if (!session->job.reason)
        return pb_fail(error, PB_ERROR_INPUT,
                       "giving up on a result goes on record. Give --operator and --reason.");
    return pb_invocation_label(invocation, "give-up", &id, error) &&
           pb_store_drop_undelivered(session->store, id, pb_session_author(session), error);
}

bool pb_command_deliver(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    if (!pb_invocation_job_settings(invocation, &session.job, error) ||
        !pb_session_read_station(&session, invocation, error))
        return false;
    const PbHooks *const hooks = &session.station->rules.hooks;
    if (!hooks->after)
        return pb_fail(error, PB_ERROR_INPUT,
                       "the station has no hook to deliver to. Add after = PROGRAM under [hooks].");
    const char *name = session.station->name;
    if (!pb_invocation_label(invocation, "at", &name, error) ||
        !pb_session_open_store(&session, invocation, PB_STORE_EXISTING, error))
        return false;
    if (pb_invocation_has(invocation, "give-up"))
        return give_up(&session, invocation, error);
    const bool is_taken = pb_hook_deliver_all(hooks, name, session.store, error);
    if (!report_waiting(session.store, name, is_taken ? error : NULL) || !is_taken)
        return false;
    fputs("Every result has been delivered.\n", stderr);
    return true;
}
