#include "station/web/server.h"

#include "common/embedded.h"
#include "station/web/access.h"
#include "station/web/events.h"
#include "station/web/orders.h"
#include "station/web/queries.h"

#include <fcntl.h>
#include <gio/gio.h>

enum {
    MAX_BODY_BYTES = 16 * 1024,
    MAX_HEAD_BYTES = 32 * 1024,
    MAX_CONNECTIONS = 128,
    IDLE_S = 30,
    LEAST_TOKEN = 16
};

struct PbServer {
    struct MHD_Daemon *daemon;
    char *url;
    PbAccess access;
    const PbWorkerSetup *setup;
    PbQueries *queries;
    GStrv files;
    atomic_int streams;
};

static bool answer_file(const PbServer *server, const char *path, PbReply *reply) {
    static const char *const TYPES[][2] = {{".html", "text/html; charset=utf-8"},
                                           {".css", "text/css"},
                                           {".js", "text/javascript"},
                                           {".svg", "image/svg+xml"}};
    g_autofree char *name =
        g_strconcat("station/web/page", g_str_equal(path, "/") ? "/index.html" : path, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(TYPES); i++) {
        if (!g_str_has_suffix(name, TYPES[i][0]) ||
            !g_strv_contains((const char *const *)server->files, name))
            continue;
        g_autoptr(GBytes) file = pb_embedded_file(name);
        *reply = pb_reply_bytes(MHD_HTTP_OK, TYPES[i][1], g_bytes_get_data(file, NULL),
                                g_bytes_get_size(file));
        return true;
    }
    return false;
}

static PbReply route(PbServer *server, const PbRequest *request) {
    PbReply reply;
    const bool reads = g_str_equal(request->method, "GET") || g_str_equal(request->method, "HEAD");
    if (pb_orders_answer(server->setup->queue, request, &reply) ||
        (reads && (pb_events_answer(server->setup->shared, &server->streams, request, &reply) ||
                   pb_queries_answer(server->queries, request, &reply) ||
                   answer_file(server, request->path, &reply))))
        return reply;
    return pb_reply_problem(MHD_HTTP_NOT_FOUND, "input",
                            "there is no such route for that method. See the API's manual.");
}

static enum MHD_Result send_reply(struct MHD_Connection *connection, PbReply reply) {
    pb_access_add_headers(reply);
    const enum MHD_Result result = MHD_queue_response(connection, reply.status, reply.response);
    MHD_destroy_response(reply.response);
    return result;
}

/* Called once for the headers, once for each piece of the body, and once at its end. */
static enum MHD_Result on_request(void *data, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *piece,
                                  size_t *piece_size, void **kept) {
    (void)version;
    PbServer *const server = data;
    GString *const body = *kept;
    const PbRequest request = {connection, method, path, body ? body->str : "",
                               body ? body->len : 0};
    if (!body) {
        const char *const length = pb_request_header(&request, "Content-Length");
        PbReply reply;
        if (!pb_access_admits(&server->access, &request, &reply))
            return send_reply(connection, reply);
        if (length && g_ascii_strtoull(length, NULL, 10) > MAX_BODY_BYTES)
            return send_reply(connection, pb_reply_problem(MHD_HTTP_CONTENT_TOO_LARGE, "input",
                                                           "a body has at most 16 KiB."));
        *kept = g_string_new(NULL);
        return MHD_YES;
    }
    if (*piece_size == 0)
        return send_reply(connection, route(server, &request));
    g_string_append_len(body, piece, (gssize)*piece_size);
    *piece_size = 0;
    return body->len <= MAX_BODY_BYTES ? MHD_YES : MHD_NO;
}

static void on_end(void *data, struct MHD_Connection *connection, void **kept,
                   enum MHD_RequestTerminationCode why) {
    (void)data;
    (void)connection;
    (void)why;
    if (*kept)
        g_string_free(g_steal_pointer(kept), TRUE);
}

static bool check_token(const PbAccess *access, const char *address, GError **error) {
    if (!access->token)
        return access->is_loopback || pb_fail(error, PB_ERROR_INPUT,
                                              "others can reach %s, so it needs a token. Give "
                                              "--token-file a file with a long random word.",
                                              address);
    const size_t length = strlen(access->token);
    return (length >= LEAST_TOKEN &&
            strspn(access->token, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_.") == length) ||
           pb_fail(error, PB_ERROR_INPUT,
                   "a token has at least %d letters, digits, dots, hyphens or underscores. "
                   "/proc/sys/kernel/random/uuid gives one.",
                   LEAST_TOKEN);
}

/* A listening descriptor, or -1. */
static int listen_at(PbServer *server, const PbListening *listening, GError **error) {
    g_autoptr(GInetAddress) address = g_inet_address_new_from_string(
        g_str_equal(listening->address, "localhost") ? "127.0.0.1" : listening->address);
    if (!address) {
        g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                    "--listen takes an IP address of this computer, or 0.0.0.0 for all of them.");
        return -1;
    }
    server->access = (PbAccess){g_inet_address_get_is_loopback(address), listening->token};
    if (!check_token(&server->access, listening->address, error))
        return -1;
    g_autoptr(GError) fault = NULL;
    g_autoptr(GSocketAddress) wanted = g_inet_socket_address_new(address, (guint16)listening->port);
    g_autoptr(GSocket) socket = g_socket_new(g_inet_address_get_family(address),
                                             G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, &fault);
    if (socket)
        g_socket_set_listen_backlog(socket, MAX_CONNECTIONS);
    g_autoptr(GSocketAddress) bound =
        socket && g_socket_bind(socket, wanted, TRUE, &fault) && g_socket_listen(socket, &fault)
            ? g_socket_get_local_address(socket, &fault)
            : NULL;
    if (!bound) {
        g_set_error(error, PB_ERROR, PB_ERROR_INPUT, "%s. Choose another --port or --listen.",
                    fault->message);
        return -1;
    }
    g_autofree char *host = g_inet_address_to_string(address);
    server->url =
        g_uri_join(G_URI_FLAGS_NONE, "http", NULL, host,
                   g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(bound)), "/", NULL, NULL);
    return fcntl(g_socket_get_fd(socket), F_DUPFD_CLOEXEC, 3);
}

PbServer *pb_server_start(const PbListening *listening, const PbWorkerSetup *setup,
                          GError **error) {
    PbServer *const server = g_new(PbServer, 1);
    *server = (PbServer){.setup = setup,
                         .queries = pb_queries_new(setup, listening->store_path),
                         .files = pb_embedded_list("station/web/page")};
    const int socket = listen_at(server, listening, error);
    if (socket >= 0)
        server->daemon = MHD_start_daemon(
            MHD_USE_THREAD_PER_CONNECTION | MHD_USE_INTERNAL_POLLING_THREAD | MHD_USE_POLL |
                MHD_USE_ITC,
            0, NULL, NULL, on_request, server, MHD_OPTION_LISTEN_SOCKET, socket,
            MHD_OPTION_CONNECTION_LIMIT, (unsigned)MAX_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT,
            (unsigned)IDLE_S, MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)MAX_HEAD_BYTES,
            MHD_OPTION_NOTIFY_COMPLETED, on_end, NULL, MHD_OPTION_END);
    if (server->daemon)
        return server;
    if (socket >= 0)
        g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                    "the server did not start. Check the limits on threads and open files.");
    pb_server_stop(server);
    return NULL;
}

const char *pb_server_url(const PbServer *server) {
    return server->url;
}

void pb_server_stop(PbServer *server) {
    pb_queries_close(server->queries);
    if (server->daemon)
        MHD_stop_daemon(server->daemon);
    pb_queries_free(server->queries);
    g_strfreev(server->files);
    g_free(server->url);
    g_free(server);
}
