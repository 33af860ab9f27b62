#include "tests/support/sabotage.h"

#include "instruments/emulators/emulator.h"

const char *const FAULT_NAMES[] = {"late",         "lost",    "cut short", "doubled",
                                   "echoed later", "garbled", "endless",   "an error code",
                                   "replugged",    "gone"};

typedef struct {
    PbLink link;
    PbLink *inner;
    const PbDevice *device;
    Sabotage *sabotage;
    int64_t silent_until_us;
    GString *echo;
    bool echo_is_due, is_endless, is_dead;
} Saboteur;

static const char *error_code_of(const PbDevice *device) {
    static const char *const CODES[][2] = {{"ca210", "ER22\r"},
                                           {"ca410", "ER31\r"},
                                           {"cs1000", "ER11\n"},
                                           {"sr3", "OK\r\nE001\r\nEND\r\n"},
                                           {"bm7", "E014\r\n"},
                                           {"bm5", "D1TFRAR3UCF4\r"},
                                           {"text", "-0008\r\n"},
                                           {"grbl", "ALARM:1\r\n"},
                                           {"command", "{\"ok\":false,\"error\":\"jammed\"}\n"}};
    for (size_t i = 0; i < G_N_ELEMENTS(CODES); i++)
        if (g_str_equal(CODES[i][0], device->driver->name))
            return CODES[i][1];
    return "-113,\"Undefined header\"\n";
}

/* The reply is what the emulator has added to its output from `start` on. */
static void spoil(Saboteur *self, GString *output, size_t start) {
    Sabotage *sabotage = self->sabotage;
    size_t size = output->len - start;
    g_autoptr(GString) reply = g_string_new_len(output->str + start, (gssize)size);
    Fault fault = sabotage->fault;
    sabotage->victim = self->device;
    if (fault == LATE)
        self->silent_until_us =
            pb_clock_deadline_us(self->link.clock, 1.1 * self->device->timeout_s + 1);
    if (fault == LOST || fault == ERROR_CODE || fault == ENDLESS || fault == CUT_SHORT)
        g_string_truncate(output, start + (fault == CUT_SHORT ? size / 2 : 0));
    if (fault == ERROR_CODE)
        g_string_append(output, error_code_of(self->device));
    if (fault == DOUBLED || fault == ECHOED_LATER)
        g_string_append_len(fault == DOUBLED ? output : self->echo, reply->str, (gssize)size);
    /* As a parity error does it, or worse. Within a binary block it is the link's job to prevent.
     */
    if (fault == GARBLED)
        output->str[start + (size_t)sabotage->at * 7 % (reply->str[0] == '#' ? 11 : size)] =
            "\0?\xE9"[sabotage->at % 3];
    self->is_endless = fault == ENDLESS;
    self->is_dead = fault == REPLUGGED || fault == GONE;
}

static bool fail_gone(GError **error) {
    return pb_fail(error, PB_ERROR_GONE, "the connection was lost.");
}

static bool write_through(PbLink *link, const char *bytes, size_t size, int64_t deadline_us,
                          GError **error) {
    Saboteur *self = (Saboteur *)link;
    GString *output = self->device->emulator->output;
    size_t start = output->len;
    if (self->is_dead)
        return fail_gone(error);
    self->echo_is_due = self->echo->len > 0;
    if (!self->inner->write(self->inner, bytes, size, deadline_us, error))
        return false;
    if (output->len > start && (self->sabotage->roles & 1U << self->device->role) &&
        self->sabotage->replies++ == self->sabotage->at)
        spoil(self, output, start);
    return true;
}

static bool read_through(PbLink *link, GString *into, int64_t deadline_us, GError **error) {
    Saboteur *self = (Saboteur *)link;
    if (self->is_dead)
        return fail_gone(error);
    if (self->is_endless) {
        pb_clock_sleep_s(link->clock, 0.05);
        g_string_append(into, self->sabotage->at % 2 ? "OK00\rOK\r\nok\n1\n" : "1111111111111111");
        return true;
    }
    if (self->echo_is_due) {
        g_string_append_len(into, self->echo->str, (gssize)self->echo->len);
        g_string_truncate(self->echo, 0);
        self->echo_is_due = false;
        return true;
    }
    pb_clock_sleep_until(link->clock, MIN(self->silent_until_us, deadline_us));
    if (pb_clock_now_us(link->clock) < self->silent_until_us)
        return pb_link_timed_out(error);
    return self->inner->read(self->inner, into, deadline_us, error);
}

static void close_through(PbLink *link) {
    Saboteur *self = (Saboteur *)link;
    self->inner->close(self->inner);
    g_string_free(self->echo, TRUE);
    g_free(self);
}

PbLink *sabotage_link(PbLink *link, const PbDevice *device, void *data) {
    Sabotage *sabotage = data;
    Saboteur *self = g_new(Saboteur, 1);
    *self = (Saboteur){{write_through, read_through, close_through, link->clock},
                       link,
                       device,
                       sabotage,
                       .echo = g_string_new(NULL),
                       .is_dead = sabotage->fault == GONE && sabotage->victim == device};
    return &self->link;
}
