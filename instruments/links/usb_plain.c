#include "instruments/links/usb_plain.h"

#include <string.h>

enum { PACKET_BYTES = 64 };

typedef struct {
    PbUsbPipes pipes;
    bool has_answered;
    unsigned unanswered; /* commands, until then */
    bool pads;
} Plain;

/* Some meters are said to need commands padded with NULs, and some to need a reset after power-on.
 * Until this one answers, each command tries the next of: plain, padded, plain after a reset. */
static void try_next_way(Plain *self) {
    self->pads = self->unanswered % 2 == 1;
    if (self->unanswered++ == 2 && libusb_reset_device(self->pipes.handle) == 0)
        pb_clock_sleep_s(self->pipes.link.clock, 1.5);
}

static bool write_packet(PbLink *link, const char *bytes, size_t size, int64_t deadline_us,
                         GError **error) {
    Plain *const self = (Plain *)link;
    if (!self->has_answered)
        try_next_way(self);
    g_autoptr(GByteArray) packet =
        g_byte_array_append(g_byte_array_new(), (const guint8 *)bytes, (guint)size);
    while (self->pads && packet->len % PACKET_BYTES != 0)
        g_byte_array_append(packet, (const guint8 *)"", 1);
    return pb_usb_send(&self->pipes, packet,
                       MAX(deadline_us, pb_clock_deadline_us(link->clock, 0.1)), error);
}

/* A reply ends at its CR or at a NUL. What follows in its packet is padding. */
static bool read_packet(PbLink *link, GString *into, int64_t deadline_us, GError **error) {
    Plain *const self = (Plain *)link;
    g_autoptr(GByteArray) packet = g_byte_array_new();
    if (!pb_usb_receive(&self->pipes, packet, PACKET_BYTES, deadline_us, error))
        return false;
    self->has_answered = true;
    g_autofree char *text = g_strndup((const char *)packet->data, packet->len);
    const size_t length = strcspn(text, "\r");
    g_string_append_len(into, text, (gssize)length);
    if (length < packet->len)
        g_string_append_c(into, '\r');
    return true;
}

PbLink *pb_usb_plain_link(PbUsbPipes pipes) {
    Plain *const self = g_new(Plain, 1);
    *self = (Plain){.pipes = pipes};
    self->pipes.link = (PbLink){write_packet, read_packet, pb_usb_close, pipes.link.clock};
    return &self->pipes.link;
}
