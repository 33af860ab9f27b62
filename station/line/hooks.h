/* The programs that join a station to a factory's system. Each gets one line of JSON on its
 * standard input, runs without a shell in the station file's folder, and is killed at its deadline.
 */
#pragma once

#include "reports/store/store.h"
#include "station/setup/rules.h"

/* Asks whether a unit may be tested here. Anything but a clear yes fails with PB_ERROR_REFUSED. The
 * answer's "conditions" go on the run. */
bool pb_hook_ask(const PbHooks *hooks, PbStore *store, PbRun *run,
                 GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Tells the hook of the runs that it has not yet taken, oldest first. One that it refuses holds
 * back no other, but only a few are refused again in one call. Fails with the last refusal: with
 * PB_ERROR_TIMEOUT, and at once, if the hook hung. */
bool pb_hook_deliver(const PbHooks *hooks, const char *station, PbStore *store,
                     GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The same, however many are refused. */
bool pb_hook_deliver_all(const PbHooks *hooks, const char *station, PbStore *store,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;
