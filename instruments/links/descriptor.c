#include "instruments/links/descriptor.h"

#include <errno.h>
#include <glib-unix.h>
#include <poll.h>
#include <unistd.h>

bool pb_descriptor_wait(int fd, short events, const PbClock *clock, int64_t deadline_us,
                        GError **error) {
    while (pb_clock_check_stop(clock, error)) {
        const int64_t left_ms = (deadline_us - pb_clock_now_us(clock) + 999) / 1000;
        struct pollfd watched = {.fd = fd, .events = events};
        if (poll(&watched, 1, (int)CLAMP(left_ms, 0, PB_STOP_POLL_MS)) > 0)
            return true;
        if (left_ms <= 0)
            return pb_link_timed_out(error);
    }
    return false;
}

static bool fail_gone(GError **error) {
    return pb_fail(error, PB_ERROR_GONE,
                   "the connection was lost. Check the instrument's cable and power.");
}

static bool may_try_again(ssize_t result) {
    return result < 0 && (errno == EAGAIN || errno == EINTR);
}

static bool write_all(PbLink *link, const char *bytes, size_t size, int64_t deadline_us,
                      GError **error) {
    const int fd = ((PbDescriptorLink *)link)->write_fd;
    for (size_t done = 0; done < size;) {
        if (!pb_descriptor_wait(fd, POLLOUT, link->clock, deadline_us, error))
            return false;
        const ssize_t written = write(fd, bytes + done, size - done);
        if (written > 0)
            done += (size_t)written;
        else if (!may_try_again(written))
            return fail_gone(error);
        else if (pb_clock_now_us(link->clock) > deadline_us)
            return pb_link_timed_out(error);
    }
    return true;
}

static bool read_some(PbLink *link, GString *into, int64_t deadline_us, GError **error) {
    const int fd = ((PbDescriptorLink *)link)->read_fd;
    char buffer[1 << 16];
    do {
        if (!pb_descriptor_wait(fd, POLLIN, link->clock, deadline_us, error))
            return false;
        const ssize_t size = read(fd, buffer, sizeof buffer);
        if (size > 0) {
            g_string_append_len(into, buffer, size);
            return true;
        }
        if (!may_try_again(size))
            return fail_gone(error);
    } while (pb_clock_now_us(link->clock) <= deadline_us);
    return pb_link_timed_out(error);
}

void pb_descriptor_link_close(PbLink *link) {
    PbDescriptorLink *const self = (PbDescriptorLink *)link;
    if (self->write_fd != self->read_fd && self->write_fd >= 0)
        close(self->write_fd);
    close(self->read_fd);
    g_free(self);
}

PbDescriptorLink *pb_descriptor_link_new(size_t size, int read_fd, int write_fd, PbClock *clock) {
    PbDescriptorLink *const self = g_malloc0(size);
    *self = (PbDescriptorLink){
        {write_all, read_some, pb_descriptor_link_close, clock}, read_fd, write_fd};
    g_unix_set_fd_nonblocking(read_fd, TRUE, NULL);
    g_unix_set_fd_nonblocking(write_fd, TRUE, NULL);
    return self;
}
