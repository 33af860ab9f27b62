#include "reports/store/line.h"
#include "station/bench/readiness.h"
#include "station/cli/commands/testing/commands.h"
#include "station/cli/session.h"
#include "station/web/server.h"

enum { USUAL_PORT = 8210, MAX_TOKEN_BYTES = 1024 };

/* NULL in *token if there is none. */
static bool read_token(const PbInvocation *invocation, char **token, GError **error) {
    const char *const path = pb_invocation_text(invocation, "token-file");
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
static bool prepare(PbSession *session, PbInvocation *invocation, GError **error) {
    if (pb_invocation_has(invocation, "model")
            ? !pb_session_prepare(session, invocation, error) ||
                  !pb_bench_check_patterns(session->station, session->model, &session->job.plan,
                                           error)
            : !pb_invocation_job_settings(invocation, &session->job, error) ||
                  !pb_session_load_station(session, invocation, error) ||
                  !pb_station_check_measures(session->station, error))
        return false;
    session->station->context.clock.is_virtual &= pb_invocation_has(invocation, "fast");
    int abandoned = 0;
    return pb_session_open_store(session, invocation, PB_STORE_CREATE, error) &&
           pb_store_close_abandoned(session->store, &abandoned, error);
}

/* That of the command line, or with no --model there the one that was last chosen on the page. */
static json_t *first_job(const PbInvocation *invocation, const PbSession *session, GError **error) {
    json_t *fields = NULL;
    if (!pb_invocation_has(invocation, "model") &&
        !pb_store_kept_job(session->store, session->station->name, &fields, error))
        return NULL;
    fields = fields ? fields : json_object();
    if (pb_invocation_has(invocation, "plan") || pb_invocation_has(invocation, "only")) {
        json_object_del(fields, "plan");
        json_object_del(fields, "only");
    }
    for (const char *const *name =
             (const char *const[]){"model", "operator", "lot", "plan", "only", NULL};
         *name; name++)
        if (pb_invocation_has(invocation, *name))
            json_object_set_new(fields, *name, json_string(pb_invocation_text(invocation, *name)));
    return fields;
}

static void start_job(PbOrderQueue *queue, const json_t *fields) {
    json_int_t ticket = 0;
    if (!json_object_get(fields, "model") ||
        !pb_order_queue_submit(queue, PB_ORDER_JOB, fields, &ticket, NULL))
        return;
    g_autoptr(json_t) outcome = pb_order_queue_outcome(queue, ticket, true);
    if (pb_order_field(outcome, "error"))
        fprintf(stderr, "warning: the job must be chosen again: %s\n",
                pb_order_field(outcome, "error"));
}

static bool serve(PbInvocation *invocation, const PbListening *listening,
                  const PbWorkerSetup *setup, const json_t *job, GError **error) {
    GThread *const worker = pb_worker_start(setup);
    PbServer *const server = pb_server_start(listening, setup, error);
    if (server) {
        start_job(setup->queue, job);
        puts(pb_server_url(server));
        fflush(stdout);
        pb_invocation_warn(invocation);
        fprintf(stderr, "Open that in a browser%s. Ctrl-C ends it.\n",
                listening->token ? ", with ?token= and the token after it" : "");
        while (!*invocation->stop)
            g_usleep(1000UL * PB_STOP_POLL_MS);
    }
    pb_order_queue_close(setup->queue);
    g_thread_join(worker);
    pb_shared_state_close(setup->shared);
    if (server)
        pb_server_stop(server);
    return server != NULL;
}

bool pb_command_serve(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {.job = pb_job_of(NULL)};
    g_autofree char *token = NULL;
    int port = USUAL_PORT;
    if (!pb_invocation_integer(invocation, "port", (PbRange){0, G_MAXUINT16}, &port, error) ||
        !read_token(invocation, &token, error) || !prepare(&session, invocation, error))
        return false;
    g_autoptr(json_t) job = first_job(invocation, &session, error);
    if (!job)
        return false;
    g_autofree char *store_path = pb_invocation_store_path(invocation);
    const PbListening listening = {pb_invocation_has(invocation, "listen")
                                       ? pb_invocation_text(invocation, "listen")
                                       : "127.0.0.1",
                                   (unsigned)port, token, store_path};
    PbSharedState *const shared = pb_shared_state_new();
    const PbWorkerSetup setup = {session.station, session.store,
                                 session.job,     pb_invocation_text(invocation, "model"),
                                 shared,          pb_order_queue_new(shared)};
    const bool succeeded = serve(invocation, &listening, &setup, job, error);
    pb_order_queue_free(setup.queue);
    pb_shared_state_free(shared);
    return succeeded;
}
