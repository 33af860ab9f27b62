/* golden add, list and remove. */
#include "station/line/golden.h"
#include "reports/units/history.h"
#include "station/cli/commands/line/commands.h"
#include "station/cli/session.h"
#include "station/cli/text_table.h"
#include "station/line/serial.h"

/* A baseline that is there is only replaced by somebody who answers for it. Otherwise the test is a
 * check against that baseline, which goes to *kept. */
static bool find_kept_baseline(const PbSession *session, const char *scan, PbRun **kept,
                               GError **error) {
    g_autofree char *serial =
        pb_serial_from_scan(scan, session->model, &session->station->rules, error);
    g_autoptr(PbRun) known = NULL;
    if (!serial || !pb_golden_find(session->store, session->station, session->model->name, serial,
                                   &known, error))
        return false;
    if (!known)
        return true;
    const bool is_simulated = pb_engine_is_simulated(session->engine);
    if (is_simulated && !known->simulated)
        return pb_fail(error, PB_ERROR_REFUSED,
                       "%s is a golden unit of the real bench %s, and this bench is simulated. "
                       "Give the simulated station another name, or another --db.",
                       serial, session->station->name);
    if (!pb_golden_may_replace(&session->job) && is_simulated == known->simulated)
        *kept = g_steal_pointer(&known);
    return true;
}

/* A golden unit's scans say PASS and change no standing, so they would hide a failure for good. */
static bool check_stands_good(const PbSession *session, const char *scan, GError **error) {
    g_autofree char *scanned =
        pb_serial_from_scan(scan, session->model, &session->station->rules, error);
    g_autofree char *serial =
        scanned ? pb_history_known_serial(session->store, scanned, error) : NULL;
    g_auto(PbHistory) history = {0};
    if (!serial || !pb_history_read(session->store, serial, session->model->name,
                                    pb_engine_is_simulated(session->engine), &history, error))
        return false;
    g_autofree char *standing = pb_outcome_text(&history.outcome);
    return pb_outcome_standing(&history.outcome) != PB_STANDS_FAILED ||
           pb_fail(error, PB_ERROR_REFUSED,
                   "%s is not made a known good unit: it stands %s. Retest it until it has passed, "
                   "or give --bad. If it is golden already, use golden remove before the retest.",
                   serial, standing);
}

static const char *how_to_replace(const PbJob *job) {
    return job->waivers ? "add golden to --waive" : "give --operator and --reason";
}

static bool check_known(const PbJob *job, const PbRun *run, PbVerdict expected, GError **error) {
    if (run->facts.golden.drift)
        return pb_fail(error, PB_ERROR_NEEDS_REASON,
                       "%s is a golden unit already, and has drifted from its baseline. Mend the "
                       "bench, or to replace the baseline %s.",
                       run->serial, how_to_replace(job));
    return run->verdict == expected ||
           pb_fail(error, PB_ERROR_REFUSED, "%s is not made a golden unit: a known %s one must %s.",
                   run->serial, expected == PB_PASS ? "good" : "bad",
                   expected == PB_PASS ? "PASS (for a bad one, give --bad)" : "FAIL");
}

bool pb_command_golden_add(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    const char *const scan = pb_invocation_text(invocation, "serial");
    g_autoptr(PbRun) kept = NULL;
    if (!pb_session_prepare(&session, invocation, error) ||
        !pb_session_start(&session, invocation, NULL, error) ||
        !find_kept_baseline(&session, scan, &kept, error) ||
        (!kept && !pb_invocation_has(invocation, "bad") &&
         !check_stands_good(&session, scan, error)))
        return false;
    session.engine->job.purpose = kept ? PB_FOR_PRODUCTION : PB_FOR_GOLDEN_BASELINE;
    g_autoptr(PbRun) run = pb_session_test(&session, invocation, scan, false, error);
    if (!run || !check_known(&session.job, run,
                             pb_invocation_has(invocation, "bad") ? PB_FAIL : PB_PASS, error))
        return false;
    if (kept && kept->procedures == run->procedures)
        fprintf(stderr, "It agrees with its baseline, which is kept. To replace that, %s.\n",
                how_to_replace(&session.job));
    else if (!pb_store_set_golden(session.store, run, pb_session_author(&session), error))
        return false;
    fprintf(stderr, "%s is a golden unit of %s. Test it like any other, at least every %s hours.\n",
            run->serial, run->station, pb_short(session.station->rules.golden_every_hours).text);
    invocation->status = PB_EXIT_PASS;
    return true;
}

static bool open_list(PbSession *session, PbInvocation *invocation, GError **error) {
    return pb_session_read_station(session, invocation, error) &&
           pb_session_open_store(session, invocation, PB_STORE_EXISTING, error);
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
        if (!pb_golden_state(session.store, session.station, entry, &state, error))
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

static bool check_not_drifted(const PbSession *session, const char *serial, GError **error) {
    g_autoptr(GArray) entries =
        pb_store_golden(session->store, session->station->name, NULL, error);
    for (guint i = 0; entries && i < entries->len; i++) {
        const PbGoldenEntry *const entry = &g_array_index(entries, PbGoldenEntry, i);
        PbGoldenState state;
        if (!pb_golden_state(session->store, session->station, entry, &state, error))
            return false;
        g_free(state.obstacle);
        if (state.has_drifted && g_ascii_strcasecmp(entry->serial, serial) == 0)
            return pb_fail(error, PB_ERROR_NEEDS_REASON,
                           "%s has drifted, and removing it would let the line run. To do that, "
                           "give --operator and --reason.",
                           entry->serial);
    }
    return entries != NULL;
}

bool pb_command_golden_remove(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    const char *serial = NULL;
    return pb_invocation_label(invocation, "serial", &serial, error) &&
           pb_invocation_job_settings(invocation, &session.job, error) &&
           open_list(&session, invocation, error) &&
           (session.job.reason || check_not_drifted(&session, serial, error)) &&
           pb_store_retire_golden(session.store, session.station->name, serial,
                                  pb_session_author(&session), error);
}
