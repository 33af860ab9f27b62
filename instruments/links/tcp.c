#include "instruments/links/tcp.h"

#include "instruments/links/descriptor.h"

#include <fcntl.h>
#include <gio/gio.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

typedef struct {
    GSocketConnection *connection;
    GError *fault;
} Attempt;

static void on_connected(GObject *client, GAsyncResult *result, void *data) {
    Attempt *const attempt = data;
    attempt->connection =
        g_socket_client_connect_to_host_finish(G_SOCKET_CLIENT(client), result, &attempt->fault);
}

/* Done in the background, so that looking the name up keeps to the deadline too. */
static Attempt connect_to(const char *target, const PbClock *clock, int64_t deadline_us) {
    g_autoptr(GMainContext) context = g_main_context_new();
    g_autoptr(GSocketClient) client = g_socket_client_new();
    g_autoptr(GCancellable) cancel = g_cancellable_new();
    Attempt attempt = {0};
    g_socket_client_set_enable_proxy(client, FALSE);
    g_main_context_push_thread_default(context);
    g_socket_client_connect_to_host_async(client, target, 0, cancel, on_connected, &attempt);
    while (!attempt.connection && !attempt.fault) {
        if (pb_clock_now_us(clock) > deadline_us || !pb_clock_check_stop(clock, NULL))
            g_cancellable_cancel(cancel);
        if (!g_main_context_iteration(context, FALSE))
            g_usleep(1000);
    }
    g_main_context_pop_thread_default(context);
    return attempt;
}

PbLink *pb_tcp_open(const char *target, PbClock *clock, double timeout_s, GError **error) {
    const Attempt attempt = connect_to(target, clock, pb_clock_deadline_us(clock, timeout_s));
    g_autoptr(GSocketConnection) connection = attempt.connection;
    g_autoptr(GError) fault = attempt.fault;
    if (!connection) {
        const bool is_late = g_error_matches(fault, G_IO_ERROR, G_IO_ERROR_CANCELLED);
        if (pb_clock_check_stop(clock, error))
            g_set_error(error, PB_ERROR, PB_ERROR_GONE,
                        "%s. Check the address and port, the network cable, and that the "
                        "instrument's socket server is on.",
                        is_late ? "no connection within the time-out" : fault->message);
        return NULL;
    }
    GSocket *const socket = g_socket_connection_get_socket(connection);
    g_socket_set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1, NULL);
    const int fd = fcntl(g_socket_get_fd(socket), F_DUPFD_CLOEXEC, 0);
    return &pb_descriptor_link_new(sizeof(PbDescriptorLink), fd, fd, clock)->link;
}
