#include "instruments/links/usb_tmc.h"

#include "instruments/links/usb_tmc_clear.h"

#include <string.h>

enum { HEADER_BYTES = 12, MESSAGE_OUT = 1, REQUEST_IN = 2, END_OF_MESSAGE = 1 };
enum { MAX_TRANSFER_BYTES = 1 << 18, PACKET_MULTIPLE = 1024 };

typedef struct {
    PbUsbPipes pipes;
    guint8 tag;
    bool is_due;       /* a query was sent, and its reply has not ended */
    bool is_requested; /* a request with `tag` is out */
    const char *const *queries;
    GString *last; /* the last message */
} Tmc;

static GByteArray *new_message(Tmc *self, guint8 kind, guint32 size) {
    self->tag = (guint8)(self->tag % 255 + 1);
    guint8 header[HEADER_BYTES] = {kind, self->tag, (guint8)~self->tag, [8] = kind == MESSAGE_OUT};
    const guint32 little_endian = GUINT32_TO_LE(size);
    memcpy(header + 4, &little_endian, sizeof little_endian);
    return g_byte_array_append(g_byte_array_new(), header, HEADER_BYTES);
}

/* A second request while one is open would halt Bulk-IN. */
static void give_up_reply(Tmc *self) {
    if (self->is_due || self->pipes.is_halted)
        pb_usb_tmc_clear(&self->pipes, self->is_requested ? self->tag : 0);
    self->is_due = self->is_requested = false;
}

static bool send_last(Tmc *self, int64_t deadline_us, GError **error) {
    const GString *const text = self->last;
    give_up_reply(self);
    g_autoptr(GByteArray) message = new_message(self, MESSAGE_OUT, (guint32)text->len);
    g_byte_array_append(message, (const guint8 *)text->str, (guint)text->len);
    g_byte_array_append(message, (const guint8[3]){0}, (guint)(-text->len % 4));
    self->is_due = memchr(text->str, '?', text->len) ||
                   (self->queries && g_strv_contains(self->queries, text->str));
    return pb_usb_send(&self->pipes, message,
                       MAX(deadline_us, pb_clock_deadline_us(self->pipes.link.clock, 0.1)), error);
}

static bool write_message(PbLink *link, const char *bytes, size_t size, int64_t deadline_us,
                          GError **error) {
    Tmc *const self = (Tmc *)link;
    g_autoptr(GError) fault = NULL;
    g_string_append_len(g_string_truncate(self->last, 0), bytes, (gssize)size);
    if (send_last(self, deadline_us, &fault))
        return true;
    return self->pipes.is_halted ? send_last(self, deadline_us, error) : pb_pass_on(error, &fault);
}

static guint32 size_in(const GByteArray *transfer) {
    guint32 little_endian = 0;
    memcpy(&little_endian, transfer->data + 4, sizeof little_endian);
    return GUINT32_FROM_LE(little_endian);
}

/* One with another tag answers a request that was given up. */
static bool receive_transfer(Tmc *self, GByteArray *transfer, int64_t deadline_us, GError **error) {
    const guint room = MAX_TRANSFER_BYTES + PACKET_MULTIPLE;
    do {
        g_byte_array_set_size(transfer, 0);
        if (!pb_usb_receive(&self->pipes, transfer, room, deadline_us, error))
            return false;
        if (transfer->len >= HEADER_BYTES && transfer->data[0] == REQUEST_IN &&
            transfer->data[1] == self->tag && (transfer->data[1] ^ transfer->data[2]) == 0xFF &&
            size_in(transfer) <= MAX_TRANSFER_BYTES) {
            while (transfer->len < HEADER_BYTES + size_in(transfer))
                if (!pb_usb_receive(&self->pipes, transfer, room, deadline_us, error))
                    return false;
            return true;
        }
    } while (pb_clock_now_us(self->pipes.link.clock) < deadline_us);
    return pb_link_timed_out(error);
}

static bool fetch_reply(Tmc *self, GString *into, int64_t deadline_us, GError **error) {
    if (!self->is_requested) {
        g_autoptr(GByteArray) request = new_message(self, REQUEST_IN, MAX_TRANSFER_BYTES);
        if (!(self->is_requested = pb_usb_send(&self->pipes, request, deadline_us, error)))
            return false;
    }
    g_autoptr(GByteArray) transfer = g_byte_array_new();
    if (!receive_transfer(self, transfer, deadline_us, error))
        return false;
    self->is_requested = false;
    self->is_due = !(transfer->data[8] & END_OF_MESSAGE);
    g_string_append_len(into, (const char *)transfer->data + HEADER_BYTES, size_in(transfer));
    return true;
}

static bool read_message(PbLink *link, GString *into, int64_t deadline_us, GError **error) {
    Tmc *const self = (Tmc *)link;
    g_autoptr(GError) fault = NULL;
    /* To ask for a reply that is not due is an error to the instrument. */
    if (!self->is_due)
        return pb_clock_wait_until(link->clock, deadline_us, error) && pb_link_timed_out(error);
    if (fetch_reply(self, into, deadline_us, &fault))
        return true;
    if (!self->pipes.is_halted)
        return pb_pass_on(error, &fault);
    /* A program that was killed may have left a request open. Clearing loses the query. */
    return send_last(self, deadline_us, error) && fetch_reply(self, into, deadline_us, error);
}

static void close_link(PbLink *link) {
    give_up_reply((Tmc *)link);
    g_string_free(((Tmc *)link)->last, TRUE);
    pb_usb_close(link);
}

PbLink *pb_usb_tmc_link(PbUsbPipes pipes, const char *const *queries) {
    Tmc *const self = g_new(Tmc, 1);
    *self = (Tmc){.pipes = pipes, .queries = queries, .last = g_string_new(NULL)};
    self->pipes.link = (PbLink){write_message, read_message, close_link, pipes.link.clock};
    return &self->pipes.link;
}
