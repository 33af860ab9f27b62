#include "instruments/emulators/server.h"

#include "instruments/links/descriptor.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <pty.h>
#include <unistd.h>

static const int64_t NEVER_US = G_MAXINT64 / 2;

static PbLink *link_of(int read_fd, int write_fd, PbClock *clock) {
    return &pb_descriptor_link_new(sizeof(PbDescriptorLink), read_fd, write_fd, clock)->link;
}

static bool open_terminal(PbEmulatorPort *port) {
    struct termios raw = {.c_cflag = CREAD | CLOCAL};
    cfmakeraw(&raw);
    cfsetspeed(&raw, B38400);
    int ours = -1;
    if (openpty(&ours, &port->held_fd, NULL, &raw, NULL) != 0)
        return false;
    port->link = link_of(ours, ours, port->clock);
    port->address = g_strconcat("serial:", ttyname(port->held_fd), NULL);
    return true;
}

static bool open_socket(PbEmulatorPort *port) {
    struct sockaddr_in place = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof place;
    port->held_fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (bind(port->held_fd, (struct sockaddr *)&place, size) != 0 ||
        listen(port->held_fd, 1) != 0 ||
        getsockname(port->held_fd, (struct sockaddr *)&place, &size) != 0)
        return false;
    port->address = g_strdup_printf("tcp:127.0.0.1:%u", ntohs(place.sin_port));
    return true;
}

PbEmulatorPort *pb_emulator_port_open(const PbDriver *driver, PbClock *clock, GError **error) {
    g_autoptr(PbEmulatorPort) port = g_new(PbEmulatorPort, 1);
    *port = (PbEmulatorPort){.clock = clock, .held_fd = -1};
    if (driver->wire == PB_WIRE_PROGRAM)
        port->link = link_of(dup(STDIN_FILENO), dup(STDOUT_FILENO), clock);
    if (port->link ||
        (driver->emulator->is_on_the_network ? open_socket(port) : open_terminal(port)))
        return g_steal_pointer(&port);
    g_set_error(error, PB_ERROR, PB_ERROR_GONE, "cannot make a port for the emulator (%s).",
                g_strerror(errno));
    return NULL;
}

void pb_emulator_port_free(PbEmulatorPort *port) {
    if (port->link)
        port->link->close(port->link);
    if (port->held_fd >= 0)
        close(port->held_fd);
    g_free(port->address);
    g_free(port);
}

static void serve_link(PbEmulator *emulator, PbLink *link, bool is_paced) {
    g_autoptr(GString) input = g_string_new(NULL);
    if (emulator->kind->greet)
        emulator->kind->greet(emulator);
    do {
        emulator->busy_s = 0;
        pb_emulator_feed(emulator, input->str, input->len);
        if (is_paced)
            pb_clock_sleep_s(link->clock, emulator->busy_s);
        /* An answer that nobody fetches is lost, as on a real line. */
        link->write(link, emulator->output->str, emulator->output->len,
                    pb_clock_deadline_us(link->clock, 10), NULL);
        g_string_truncate(input, 0);
        g_string_truncate(emulator->output, 0);
    } while (link->read(link, input, NEVER_US, NULL));
}

void pb_emulator_serve(PbEmulator *emulator, PbEmulatorPort *port, bool is_paced) {
    if (port->link)
        serve_link(emulator, port->link, is_paced);
    while (!port->link && pb_descriptor_wait(port->held_fd, POLLIN, port->clock, NEVER_US, NULL)) {
        const int client = accept4(port->held_fd, NULL, NULL, SOCK_CLOEXEC);
        if (client < 0)
            continue;
        setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        PbLink *const link = link_of(client, client, port->clock);
        serve_link(emulator, link, is_paced);
        link->close(link);
    }
}
