#include "station/cli/session.h"

#include "common/ini_value.h"
#include "limits/library.h"
#include "reports/store/line.h"
#include "station/cli/grid.h"
#include "station/cli/run_text.h"

bool pb_call_circumstances(const PbCall *call, PbJob *job, GError **error) {
    const char *waivers = NULL;
    job->purpose = pb_call_has(call, "study") ? PB_FOR_GAUGE_STUDY : PB_FOR_PRODUCTION;
    if (!pb_call_label(call, "lot", &job->lot, error) ||
        !pb_call_label(call, "operator", &job->operator_name, error) ||
        !pb_call_label(call, "reason", &job->reason, error) ||
        !pb_call_label(call, "waive", &waivers, error) ||
        (waivers && !pb_names_to_mask(waivers, "rule", PB_WAIVER_NAMES, &job->waivers, error)))
        return false;
    if ((waivers || job->reason) && !(job->reason && job->operator_name))
        return pb_fail(error, PB_ERROR_INPUT,
                       "a retest or a waiver goes on record with a name and a reason. Give "
                       "--operator and --reason.");
    return pb_call_number(call, "temperature", (PbRange){-60, 120}, &job->temperature_c, error) &&
           pb_call_number(call, "lamp-ma", (PbRange){0, 9000}, &job->lamp_ma, error);
}

PbModel *pb_call_job(PbCall *call, const char *fallback_model, PbJob *job, GError **error) {
    const char *const name =
        pb_call_has(call, "model") ? pb_call_text(call, "model") : fallback_model;
    g_autoptr(PbModel) model = pb_library_find(name, &call->decoding, error);
    const char *plan = NULL;
    const char *only = NULL;
    *job = pb_job_of(model);
    const bool is_sound = model && pb_call_circumstances(call, job, error) &&
                          pb_call_label(call, "plan", &plan, error) &&
                          pb_call_label(call, "only", &only, error) &&
                          pb_plan_choose(model, plan, only, &job->plan, error);
    return is_sound ? g_steal_pointer(&model) : NULL;
}

bool pb_call_simulation(const PbCall *call, PbSimulation *simulation, GError **error) {
    const char *defects = NULL;
    int seed = (int)simulation->seed;
    if (!pb_call_integer(call, "seed", (PbRange){0, 2e9}, &seed, error) ||
        !pb_call_number(call, "defect-rate", (PbRange){0, 1}, &simulation->defect_rate, error) ||
        !pb_call_label(call, "defect", &defects, error))
        return false;
    simulation->seed = (unsigned)seed;
    return !defects ||
           pb_names_to_mask(defects, "defect", PB_DEFECT_NAMES, &simulation->defects, error);
}

void pb_session_clear(PbSession *session) {
    g_clear_pointer(&session->engine, pb_engine_free);
    g_clear_pointer(&session->station, pb_station_free);
    g_clear_pointer(&session->trace, pb_trace_free);
    g_clear_pointer(&session->store, pb_store_close);
    g_clear_pointer(&session->model, pb_model_free);
    pb_terminal_clear(&session->terminal);
}

static PbLink *trace_link(PbLink *link, const PbDevice *device, void *trace) {
    return pb_trace_link(trace, link, PB_ROLE_NAMES[device->role]);
}

static bool start_trace(PbSession *session, const PbCall *call, GError **error) {
    if (!pb_call_has(call, "trace"))
        return true;
    g_autofree char *path = g_canonicalize_filename(pb_call_text(call, "trace"), NULL);
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++)
        if (session->station->devices[role] &&
            g_str_equal(session->station->devices[role]->address.target, path))
            return pb_fail(error, PB_ERROR_INPUT,
                           "the station itself uses %s. Give --trace another file.", path);
    session->station->surroundings.wrap_link = trace_link;
    session->station->surroundings.wrap_data = session->trace = pb_trace_open(path, error);
    return session->trace != NULL;
}

bool pb_session_load_station(PbSession *session, PbCall *call, GError **error) {
    const char *const path = pb_call_has(call, "station") ? pb_call_text(call, "station") : "sim";
    pb_call_catch_signals(call);
    session->terminal =
        pb_terminal_make(call->stop, g_strcmp0(pb_call_text(call, "serials"), "-") == 0);
    PbStation *const station = session->station =
        pb_station_load(path, &call->decoding, &session->terminal.front, error);
    if (!station)
        return false;
    const bool asks_for_simulation = pb_call_has(call, "defect") ||
                                     pb_call_has(call, "defect-rate") || pb_call_has(call, "seed");
    if (asks_for_simulation && !pb_station_is_simulated(station))
        return pb_fail(
            error, PB_ERROR_INPUT,
            "--defect, --defect-rate and --seed need a simulated bench. Use --station sim.");
    station->surroundings.clock.stop = call->stop;
    station->surroundings.clock.is_virtual &= !pb_call_has(call, "paced");
    return pb_call_simulation(call, &station->simulation, error) &&
           start_trace(session, call, error);
}

bool pb_session_prepare(PbSession *session, PbCall *call, GError **error) {
    return (session->model = pb_call_job(call, NULL, &session->job, error)) &&
           pb_session_load_station(session, call, error) &&
           pb_station_check_measures(session->station, error);
}

static void deliver(PbSession *session) {
    g_autoptr(GError) fault = NULL;
    if (!pb_engine_deliver(session->engine, &fault))
        pb_print_wrapped(stderr, "warning: ", fault->message);
}

bool pb_session_start(PbSession *session, PbCall *call, GArray *schedule, GError **error) {
    session->store = session->store ? session->store : pb_call_store(call, PB_STORE_CREATE, error);
    session->engine = pb_engine_new(session->station, session->store, &session->job, schedule);
    int abandoned = 0;
    if (!session->store || !pb_store_close_abandoned(session->store, &abandoned, error))
        return false;
    pb_call_warn(call);
    if (abandoned > 0)
        fprintf(stderr, "Runs that a crash had left open were closed as interrupted: %d.\n",
                abandoned);
    deliver(session);
    return true;
}

PbRun *pb_session_test(PbSession *session, PbCall *call, const char *serial, bool is_brief,
                       GError **error) {
    PbRun *const run = pb_engine_test(session->engine, serial, error);
    pb_terminal_wipe(&session->terminal);
    if (!run)
        return NULL;
    pb_announce_run(call, run, is_brief);
    /* A line has no room for them, and they are the same for a whole lot. */
    for (guint i = 0; is_brief && i < run->warnings->len; i++)
        if (pb_terminal_is_news(&session->terminal, run->warnings->pdata[i]))
            pb_print_wrapped(stderr, "warning: ", run->warnings->pdata[i]);
    deliver(session);
    return run;
}
