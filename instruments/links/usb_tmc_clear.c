#include "instruments/links/usb_tmc_clear.h"

enum {
    INITIATE_ABORT_BULK_IN = 3,
    CHECK_ABORT_BULK_IN_STATUS = 4,
    INITIATE_CLEAR = 5,
    CHECK_CLEAR_STATUS = 6
};
enum { STATUS_SUCCESS = 1, STATUS_PENDING = 2, HAS_QUEUED_BYTES = 1 };
enum { CONTROL_MS = 500, DISCARD_MS = 50, MAX_POLLS = 20 };

typedef struct {
    guint8 recipient, request;
    guint16 value, index, size;
} Request;

/* The first byte of the answer, which is its status; 0 if there is none. */
static guint8 ask(PbUsbPipes *pipes, Request request, guint8 answer[8]) {
    const guint8 type = LIBUSB_ENDPOINT_IN | LIBUSB_REQUEST_TYPE_CLASS | request.recipient;
    return libusb_control_transfer(pipes->handle, type, request.request, request.value,
                                   request.index, answer, request.size, CONTROL_MS) > 0
               ? answer[0]
               : 0;
}

/* Reads up to the short packet that ends a transfer. */
static void discard_input(PbUsbPipes *pipes) {
    guint8 bytes[16384];
    int received = sizeof bytes;
    for (int i = 0; i < MAX_POLLS && received == sizeof bytes; i++)
        if (libusb_bulk_transfer(pipes->handle, pipes->in, bytes, sizeof bytes, &received,
                                 DISCARD_MS) != 0)
            return;
}

static void await_completion(PbUsbPipes *pipes, Request check) {
    guint8 answer[8] = {0};
    for (int i = 0; i < MAX_POLLS && ask(pipes, check, answer) == STATUS_PENDING; i++) {
        if (answer[1] & HAS_QUEUED_BYTES)
            discard_input(pipes);
        else
            pb_clock_sleep_s(pipes->link.clock, DISCARD_MS / 1000.0);
    }
}

void pb_usb_tmc_clear(PbUsbPipes *pipes, guint8 open_tag) {
    const guint16 interface = (guint16)pipes->interface;
    const Request abort = {LIBUSB_RECIPIENT_ENDPOINT, INITIATE_ABORT_BULK_IN, open_tag, pipes->in,
                           2};
    const Request clear = {LIBUSB_RECIPIENT_INTERFACE, INITIATE_CLEAR, 0, interface, 1};
    guint8 answer[8] = {0};
    if (open_tag != 0 && ask(pipes, abort, answer) == STATUS_SUCCESS) {
        discard_input(pipes);
        await_completion(pipes, (Request){LIBUSB_RECIPIENT_ENDPOINT, CHECK_ABORT_BULK_IN_STATUS, 0,
                                          pipes->in, 8});
    }
    if (ask(pipes, clear, answer) == STATUS_SUCCESS)
        await_completion(
            pipes, (Request){LIBUSB_RECIPIENT_INTERFACE, CHECK_CLEAR_STATUS, 0, interface, 2});
    libusb_clear_halt(pipes->handle, pipes->out);
    libusb_clear_halt(pipes->handle, pipes->in);
    pipes->is_halted = false;
}
