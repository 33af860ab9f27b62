#include "station/cli/session.h"

#include "common/process.h"
#include "common/text/ini_value.h"
#include "limits/library.h"
#include "station/bench/readiness.h"
#include "station/cli/run_text.h"
#include "station/cli/text_table.h"
#include "station/engine/dead_panel.h"
#include "station/line/serial.h"

#include <stdlib.h>

bool pb_invocation_job_settings(const PbInvocation *invocation, PbJob *job, GError **error) {
    const char *waivers = NULL;
    job->account = pb_process_account();
    job->purpose = pb_invocation_has(invocation, "study") ? PB_FOR_GAUGE_STUDY : PB_FOR_PRODUCTION;
    if (!pb_invocation_label(invocation, "lot", &job->lot, error) ||
        !pb_invocation_label(invocation, "operator", &job->operator_name, error) ||
        !pb_invocation_label(invocation, "reason", &job->reason, error) ||
        !pb_invocation_label(invocation, "waive", &waivers, error) ||
        (waivers && !pb_names_to_mask(waivers, "rule", PB_WAIVER_NAMES, &job->waivers, error)))
        return false;
    if ((waivers || job->reason) && !(job->reason && job->operator_name))
        return pb_fail(error, PB_ERROR_INPUT,
                       "a retest or a waiver goes on record with a name and a reason. Give "
                       "--operator and --reason.");
    return pb_invocation_number(invocation, "temperature", (PbRange){-60, 120}, &job->temperature_c,
                                error) &&
           pb_invocation_number(invocation, "lamp-ma", (PbRange){0, 9000}, &job->lamp_ma, error);
}

PbModel *pb_invocation_job(PbInvocation *invocation, const char *fallback_model, PbJob *job,
                           GError **error) {
    const char *const name = pb_invocation_has(invocation, "model")
                                 ? pb_invocation_text(invocation, "model")
                                 : fallback_model;
    g_autoptr(PbModel) model = pb_library_find(name, &invocation->decoding, error);
    const char *plan = NULL;
    const char *only = NULL;
    *job = pb_job_of(model);
    const bool is_sound = model && pb_invocation_job_settings(invocation, job, error) &&
                          pb_invocation_label(invocation, "plan", &plan, error) &&
                          pb_invocation_label(invocation, "only", &only, error) &&
                          pb_plan_choose(model, plan, only, &job->plan, error);
    return is_sound ? g_steal_pointer(&model) : NULL;
}

bool pb_invocation_simulation(const PbInvocation *invocation, PbSimulation *simulation,
                              GError **error) {
    const char *defects = NULL;
    int seed = (int)simulation->seed;
    if (!pb_invocation_integer(invocation, "seed", (PbRange){0, 2e9}, &seed, error) ||
        !pb_invocation_number(invocation, "defect-rate", (PbRange){0, 1}, &simulation->defect_rate,
                              error) ||
        !pb_invocation_label(invocation, "defect", &defects, error))
        return false;
    simulation->seed = (unsigned)seed;
    const char *lies = NULL;
    if (!pb_invocation_label(invocation, "lie", &lies, error) ||
        (lies && !pb_names_to_mask(lies, "lie", PB_LIE_NAMES, &simulation->lies.lies, error)) ||
        !pb_invocation_integer(invocation, "lie-from", (PbRange){0, 1e6}, &simulation->lies.from,
                               error))
        return false;
    return !defects ||
           pb_names_to_mask(defects, "defect", PB_DEFECT_NAMES, &simulation->defects, error);
}

void pb_session_clear(PbSession *session) {
    g_clear_pointer(&session->engine, pb_engine_free);
    g_clear_pointer(&session->station, pb_station_free);
    g_clear_pointer(&session->lock, pb_bench_lock_free);
    g_clear_pointer(&session->trace, pb_trace_free);
    g_clear_pointer(&session->store, pb_store_close);
    g_clear_pointer(&session->model, pb_model_free);
    pb_terminal_clear(&session->terminal);
}

static PbLink *trace_link(PbLink *link, const PbDevice *device, void *trace) {
    return pb_trace_link(trace, link, PB_ROLE_NAMES[device->role]);
}

static bool start_trace(PbSession *session, const PbInvocation *invocation, GError **error) {
    if (!pb_invocation_has(invocation, "trace"))
        return true;
    g_autofree char *path = g_canonicalize_filename(pb_invocation_text(invocation, "trace"), NULL);
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++)
        if (session->station->devices[role] &&
            g_str_equal(session->station->devices[role]->address.target, path))
            return pb_fail(error, PB_ERROR_INPUT,
                           "the station itself uses %s. Give --trace another file.", path);
    session->station->context.wrap_link = trace_link;
    session->station->context.wrap_data = session->trace = pb_trace_open(path, error);
    return session->trace != NULL;
}

static const char *station_path(const PbInvocation *invocation) {
    return pb_invocation_has(invocation, "station") ? pb_invocation_text(invocation, "station")
                                                    : "sim";
}

bool pb_session_read_station(PbSession *session, PbInvocation *invocation, GError **error) {
    pb_invocation_catch_signals(invocation);
    session->terminal = pb_terminal_make(
        invocation->stop, g_strcmp0(pb_invocation_text(invocation, "serials"), "-") == 0);
    PbStation *const station = session->station = pb_station_load(
        station_path(invocation), &invocation->decoding, &session->terminal.ui, error);
    if (!station)
        return false;
    const bool asks_for_simulation =
        pb_invocation_has(invocation, "defect") || pb_invocation_has(invocation, "defect-rate") ||
        pb_invocation_has(invocation, "seed") || pb_invocation_has(invocation, "lie");
    if (asks_for_simulation && !pb_station_is_simulated(station))
        return pb_fail(
            error, PB_ERROR_INPUT,
            "--defect, --defect-rate, --lie and --seed need a simulated bench. Use --station sim.");
    station->context.clock.stop = invocation->stop;
    station->context.clock.is_virtual &= !pb_invocation_has(invocation, "paced");
    return pb_invocation_simulation(invocation, &station->simulation, error);
}

bool pb_session_load_station(PbSession *session, PbInvocation *invocation, GError **error) {
    return pb_session_read_station(session, invocation, error) &&
           (session->lock =
                pb_bench_lock_take(session->station, station_path(invocation), error)) &&
           start_trace(session, invocation, error);
}

bool pb_session_prepare(PbSession *session, PbInvocation *invocation, GError **error) {
    return (session->model = pb_invocation_job(invocation, NULL, &session->job, error)) &&
           pb_session_load_station(session, invocation, error) &&
           pb_station_check_measures(session->station, error);
}

bool pb_session_open_store(PbSession *session, const PbInvocation *invocation, PbStoreMode mode,
                           GError **error) {
    session->store = session->store ? session->store : pb_invocation_store(invocation, mode, error);
    const char *const path = station_path(invocation);
    g_autofree char *file = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? realpath(path, NULL) : NULL;
    return session->store &&
           (!file || pb_store_name_station(session->store, file, session->station->name,
                                           pb_station_is_simulated(session->station), error));
}

PbAuthor pb_session_author(const PbSession *session) {
    return (PbAuthor){session->job.operator_name, session->job.account, session->job.reason};
}

static void deliver(PbSession *session) {
    g_autoptr(GError) fault = NULL;
    if (!pb_engine_deliver(session->engine, &fault))
        pb_print_wrapped(stderr, "warning: ", fault->message);
}

/* Before the first placement, and not after the last. */
static void warn_if_none_can_pass(const PbSession *session) {
    g_autofree char *notice =
        pb_bench_incomplete_notice(session->station, session->model, &session->job.plan);
    if (notice)
        pb_print_wrapped(stderr, "warning: ", notice);
}

bool pb_session_start(PbSession *session, PbInvocation *invocation, GArray *schedule,
                      GError **error) {
    const PbPlan plan = schedule ? (PbPlan){0} : session->job.plan;
    const bool is_open = pb_bench_check_patterns(session->station, session->model, &plan, error) &&
                         pb_session_open_store(session, invocation, PB_STORE_CREATE, error);
    session->engine = pb_engine_new(session->station, session->store, &session->job, schedule);
    int abandoned = 0;
    if (!is_open || !pb_store_close_abandoned(session->store, &abandoned, error))
        return false;
    pb_invocation_warn(invocation);
    if (!schedule)
        warn_if_none_can_pass(session);
    if (abandoned > 0)
        fprintf(stderr, "Runs that a crash had left open were closed as interrupted: %d.\n",
                abandoned);
    deliver(session);
    return true;
}

static bool is_confirmed_dead(PbSession *session, const PbRun *run) {
    return pb_run_saw_no_light(run) && !session->station->unattended &&
           pb_terminal_has_person(&session->terminal) &&
           pb_terminal_confirm(&session->terminal,
                               "The bench sees no light. If the panel is connected and stays dark, "
                               "press D to fail it as dead. Any other key leaves it untested.",
                               'd');
}

PbRun *pb_session_test(PbSession *session, PbInvocation *invocation, const char *serial,
                       bool is_brief, GError **error) {
    if (session->terminal.has_scanned &&
        !pb_scan_check_against_job(serial, &session->engine->job, &session->station->rules, error))
        return NULL;
    g_autoptr(PbRun) run = pb_engine_test(session->engine, serial, error);
    pb_terminal_wipe(&session->terminal);
    if (!run)
        return NULL;
    pb_terminal_ignore_scans(&session->terminal);
    if (is_confirmed_dead(session, run)) {
        g_autoptr(PbRun) dark = g_steal_pointer(&run);
        const PbJob *const job = &session->engine->job;
        if (!(run = pb_engine_confirm_dead(session->engine, dark,
                                           job->operator_name ? job->operator_name : job->account,
                                           error)))
            return NULL;
    }
    pb_announce_run(invocation, run, is_brief);
    /* A line has no room for them, and they are the same for a whole lot. */
    for (guint i = 0; is_brief && i < run->warnings->len; i++)
        if (pb_terminal_is_news(&session->terminal, run->warnings->pdata[i]))
            pb_print_wrapped(stderr, "warning: ", run->warnings->pdata[i]);
    deliver(session);
    return g_steal_pointer(&run);
}
