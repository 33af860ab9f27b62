#include "instruments/emulators/server.h"

#include "instruments/links/descriptor.h"

#include <errno.h>
#include <pty.h>
#include <unistd.h>

static PbEmulatorPort *new_port(int read_fd, int write_fd, int held_fd, PbClock *clock) {
    PbEmulatorPort *const port = g_new0(PbEmulatorPort, 1);
    port->link = &pb_descriptor_link_new(sizeof(PbDescriptorLink), read_fd, write_fd, clock)->link;
    port->held_fd = held_fd;
    return port;
}

PbEmulatorPort *pb_emulator_port_open(PbClock *clock, GError **error) {
    struct termios raw = {.c_cflag = CREAD | CLOCAL};
    cfmakeraw(&raw);
    cfsetspeed(&raw, B38400);
    int ours = -1;
    int theirs = -1;
    if (openpty(&ours, &theirs, NULL, &raw, NULL) != 0) {
        g_set_error(error, PB_ERROR, PB_ERROR_GONE,
                    "cannot make a pseudo-terminal (%s). Check that /dev/pts is mounted.",
                    g_strerror(errno));
        return NULL;
    }
    PbEmulatorPort *const port = new_port(ours, ours, theirs, clock);
    port->address = g_strconcat("serial:", ttyname(theirs), NULL);
    return port;
}

PbEmulatorPort *pb_emulator_port_standard(PbClock *clock) {
    return new_port(dup(STDIN_FILENO), dup(STDOUT_FILENO), -1, clock);
}

void pb_emulator_port_free(PbEmulatorPort *port) {
    port->link->close(port->link);
    if (port->held_fd >= 0)
        close(port->held_fd);
    g_free(port->address);
    g_free(port);
}

void pb_emulator_serve(PbEmulator *emulator, PbEmulatorPort *port, bool is_paced) {
    PbLink *const link = port->link;
    g_autoptr(GString) input = g_string_new(NULL);
    while (link->read(link, input, G_MAXINT64 / 2, NULL)) {
        emulator->busy_s = 0;
        pb_emulator_feed(emulator, input->str, input->len);
        if (is_paced)
            pb_clock_sleep_s(link->clock, emulator->busy_s);
        /* An answer that nobody fetches is lost, as on a real line. */
        link->write(link, emulator->output->str, emulator->output->len,
                    pb_clock_deadline_us(link->clock, 10), NULL);
        g_string_truncate(input, 0);
        g_string_truncate(emulator->output, 0);
    }
}
