#include "reports/store/line.h"
#include "station/cli/commands.h"
#include "station/cli/session.h"
#include "station/web/server.h"

enum { USUAL_PORT = 8210, MAX_TOKEN_BYTES = 1024 };

/* NULL in *token if there is none. */
static bool read_token(const PbCall *call, char **token, GError **error) {
    const char *const path = pb_call_text(call, "token-file");
    const char *const inherited = g_getenv("PANELBENCH_TOKEN");
    g_autoptr(GBytes) text = path ? pb_text_file_load(path, MAX_TOKEN_BYTES, NULL, error) : NULL;
    if (text)
        *token = g_strstrip(g_strdup_printf("%.*s", (int)g_bytes_get_size(text),
                                            (const char *)g_bytes_get_data(text, NULL)));
    else if (!path && inherited && *inherited)
        *token = g_strdup(inherited);
    return text || !path;
}

/* A job on the command line is checked here, so that a slip ends the program as any other does. */
static bool prepare(PbSession *session, PbCall *call, GError **error) {
    if (pb_call_has(call, "model") ? !pb_session_prepare(session, call, error)
                                   : !pb_call_circumstances(call, &session->job, error) ||
                                         !pb_session_load_station(session, call, error) ||
                                         !pb_station_check_measures(session->station, error))
        return false;
    session->station->surroundings.clock.is_virtual &= pb_call_has(call, "fast");
    int abandoned = 0;
    return (session->store = pb_call_store(call, PB_STORE_CREATE, error)) &&
           pb_store_close_abandoned(session->store, &abandoned, error);
}

static void start_given_job(const PbCall *call, PbDesk *desk) {
    g_autoptr(json_t) fields = json_object();
    for (const char *const *name =
             (const char *const[]){"model", "operator", "lot", "plan", "only", NULL};
         *name; name++)
        if (pb_call_has(call, *name))
            json_object_set_new(fields, *name, json_string(pb_call_text(call, *name)));
    json_int_t ticket = 0;
    if (json_object_get(fields, "model") &&
        pb_desk_submit(desk, PB_ORDER_JOB, fields, &ticket, NULL))
        json_decref(pb_desk_outcome(desk, ticket, true));
}

static bool serve(PbCall *call, const PbListening *listening, const PbWorkplace *workplace,
                  GError **error) {
    GThread *const worker = pb_worker_start(workplace);
    PbServer *const server = pb_server_start(listening, workplace, error);
    if (server) {
        start_given_job(call, workplace->desk);
        puts(pb_server_url(server));
        fflush(stdout);
        pb_call_warn(call);
        fprintf(stderr, "Open that in a browser%s. Ctrl-C ends it.\n",
                listening->token ? ", with ?token= and the token after it" : "");
        while (!*call->stop)
            g_usleep(1000UL * PB_STOP_POLL_MS);
    }
    pb_desk_close(workplace->desk);
    g_thread_join(worker);
    pb_board_close(workplace->board);
    if (server)
        pb_server_stop(server);
    return server != NULL;
}

bool pb_command_serve(PbCall *call, GError **error) {
    g_auto(PbSession) session = {.job = pb_job_of(NULL)};
    g_autofree char *token = NULL;
    int port = USUAL_PORT;
    if (!pb_call_integer(call, "port", (PbRange){0, G_MAXUINT16}, &port, error) ||
        !read_token(call, &token, error) || !prepare(&session, call, error))
        return false;
    g_autofree char *store_path = pb_call_store_path(call);
    const PbListening listening = {pb_call_has(call, "listen") ? pb_call_text(call, "listen")
                                                               : "127.0.0.1",
                                   (unsigned)port, token, store_path};
    PbBoard *const board = pb_board_new();
    const PbWorkplace workplace = {session.station, session.store,
                                   session.job,     pb_call_text(call, "model"),
                                   board,           pb_desk_new(board)};
    const bool succeeded = serve(call, &listening, &workplace, error);
    pb_desk_free(workplace.desk);
    pb_board_free(board);
    return succeeded;
}
