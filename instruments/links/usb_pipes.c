#include "instruments/links/usb_pipes.h"

bool pb_usb_fail(int code, GError **error) {
    if (code == LIBUSB_ERROR_TIMEOUT)
        return pb_link_timed_out(error);
    if (code == LIBUSB_ERROR_ACCESS)
        return pb_fail(error, PB_ERROR_NO_ACCESS,
                       "this user may not open the device. Install the udev rule "
                       "70-panelbench.rules, and plug it in again.");
    if (code == LIBUSB_ERROR_BUSY)
        return pb_fail(error, PB_ERROR_BUSY, "another program has the device. Close it.");
    if (code == LIBUSB_ERROR_NOT_FOUND)
        return pb_fail(error, PB_ERROR_GONE,
                       "there is no such USB device. Check its cable and power; `panelbench "
                       "instruments list` shows the ids of those that are there.");
    return pb_fail(error, PB_ERROR_GONE,
                   "the connection was lost (%s). Check the instrument's cable and power.",
                   libusb_error_name(code));
}

/* For libusb, a time-out of 0 is none at all. */
static unsigned milliseconds_left(const PbUsbPipes *pipes, int64_t deadline_us, int64_t most) {
    const int64_t left_ms = (deadline_us - pb_clock_now_us(pipes->link.clock)) / 1000;
    return (unsigned)CLAMP(left_ms, 1, most);
}

bool pb_usb_send(PbUsbPipes *pipes, GByteArray *bytes, int64_t deadline_us, GError **error) {
    int sent = 0;
    if (!pb_clock_check_stop(pipes->link.clock, error))
        return false;
    const int code = libusb_bulk_transfer(pipes->handle, pipes->out, bytes->data, (int)bytes->len,
                                          &sent, milliseconds_left(pipes, deadline_us, 5000));
    pipes->is_halted = code == LIBUSB_ERROR_PIPE;
    return code == 0 || pb_usb_fail(code, error);
}

bool pb_usb_receive(PbUsbPipes *pipes, GByteArray *into, guint size, int64_t deadline_us,
                    GError **error) {
    const guint before = into->len;
    do {
        int received = 0;
        if (!pb_clock_check_stop(pipes->link.clock, error))
            return false;
        g_byte_array_set_size(into, before + size);
        const int code = libusb_bulk_transfer(
            pipes->handle, pipes->in, into->data + before, (int)size, &received,
            milliseconds_left(pipes, deadline_us, 5 * PB_STOP_POLL_MS));
        g_byte_array_set_size(into, before + (guint)received);
        pipes->is_halted = code == LIBUSB_ERROR_PIPE;
        if (code != 0 && code != LIBUSB_ERROR_TIMEOUT)
            return pb_usb_fail(code, error);
    } while (into->len == before && pb_clock_now_us(pipes->link.clock) < deadline_us);
    return into->len > before || pb_link_timed_out(error);
}

void pb_usb_release(PbUsbPipes *pipes) {
    if (pipes->handle) {
        libusb_release_interface(pipes->handle, pipes->interface);
        libusb_close(pipes->handle);
    }
    libusb_exit(pipes->context);
}

void pb_usb_close(PbLink *link) {
    pb_usb_release((PbUsbPipes *)link);
    g_free(link);
}
