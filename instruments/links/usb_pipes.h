/* A claimed pair of bulk endpoints, for the two kinds of USB link. */
#pragma once

#include "instruments/links/link.h"

#include <libusb.h>

typedef struct {
    PbLink link;
    libusb_context *context;
    libusb_device_handle *handle;
    int interface;
    unsigned char out, in;
    bool is_halted; /* the last transfer found its endpoint so */
} PbUsbPipes;

/* These fail as a link does. The second appends one transfer of at most `size` bytes. */
bool pb_usb_send(PbUsbPipes *pipes, GByteArray *bytes, int64_t deadline_us, GError **error);
bool pb_usb_receive(PbUsbPipes *pipes, GByteArray *into, guint size, int64_t deadline_us,
                    GError **error);

/* The link's `close`. */
void pb_usb_close(PbLink *link);

/* Gives the interface and the device back, for pipes that no link has taken over. */
void pb_usb_release(PbUsbPipes *pipes);

/* Puts one of libusb's codes in our words. Is false. */
bool pb_usb_fail(int code, GError **error);
