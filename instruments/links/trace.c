#include "instruments/links/trace.h"

#include "common/text/number.h"
#include "common/text/text_file.h"

#include <errno.h>
#include <string.h>

enum { MAX_TRACE_BYTES = 512 << 20 };

PbTrace *pb_trace_open(const char *path, GError **error) {
    FILE *const file = fopen(path, "we");
    if (!file) {
        g_set_error(error, PB_ERROR, PB_ERROR_OUTPUT, "cannot write the trace %s (%s).", path,
                    g_strerror(errno));
        return NULL;
    }
    fputs("# panelbench trace: seconds, role, > sent or < received or ! event\n", file);
    PbTrace *const trace = g_new(PbTrace, 1);
    *trace = (PbTrace){file, -1};
    return trace;
}

void pb_trace_free(PbTrace *trace) {
    fclose(trace->file);
    g_free(trace);
}

/* g_strescape() would stop at a NUL. A space at the end is written
 * out, since editors strip it. */
static char *escape(const char *bytes, size_t size) {
    GString *text = g_string_sized_new(size);
    for (size_t i = 0; i < size; i++) {
        const char byte = bytes[i];
        if (byte == '\r' || byte == '\n')
            g_string_append(text, byte == '\r' ? "\\r" : "\\n");
        else if (!g_ascii_isprint(byte) || byte == '\\' || (byte == ' ' && i + 1 == size))
            g_string_append_printf(text, "\\x%02x", (unsigned char)byte);
        else
            g_string_append_c(text, byte);
    }
    return g_string_free(text, FALSE);
}

static GString *unescape(const char *text) {
    GString *bytes = g_string_new(NULL);
    for (const char *at = text; *at; at++) {
        if (at[0] == '\\' && (at[1] == 'r' || at[1] == 'n')) {
            g_string_append_c(bytes, *++at == 'r' ? '\r' : '\n');
        } else if (at[0] == '\\' && at[1] == 'x' && g_ascii_isxdigit(at[2]) &&
                   g_ascii_isxdigit(at[3])) {
            g_string_append_c(
                bytes, (char)(16 * g_ascii_xdigit_value(at[2]) + g_ascii_xdigit_value(at[3])));
            at += 3;
        } else {
            g_string_append_c(bytes, *at);
        }
    }
    return bytes;
}

typedef struct {
    PbLink link;
    PbLink *inner;
    PbTrace *trace;
    const char *role;
} TraceLink;

static void note(const TraceLink *self, char sign, const char *bytes, size_t size) {
    g_autofree char *text = escape(bytes, size);
    const double seconds =
        (double)(pb_clock_now_us(self->link.clock) - self->trace->start_us) / 1e6;
    fprintf(self->trace->file, "%s %s %c %s\n", pb_fixed(seconds, 6).text, self->role, sign, text);
    fflush(self->trace->file);
}

static void note_event(const TraceLink *self, const char *event) {
    note(self, '!', event, strlen(event));
}

static bool write_traced(PbLink *link, const char *bytes, size_t size, int64_t deadline_us,
                         GError **error) {
    const TraceLink *const self = (TraceLink *)link;
    note(self, '>', bytes, size);
    const bool written = self->inner->write(self->inner, bytes, size, deadline_us, error);
    if (!written)
        note_event(self, "lost");
    return written;
}

static bool read_traced(PbLink *link, GString *into, int64_t deadline_us, GError **error) {
    const TraceLink *const self = (TraceLink *)link;
    const size_t before = into->len;
    const bool waits = deadline_us > pb_clock_now_us(link->clock);
    g_autoptr(GError) fault = NULL;
    if (self->inner->read(self->inner, into, deadline_us, &fault))
        note(self, '<', into->str + before, into->len - before);
    else if (waits || !pb_error_is(fault, PB_ERROR_TIMEOUT))
        note_event(self, pb_error_is(fault, PB_ERROR_TIMEOUT) ? "silence" : "lost");
    return !fault || pb_pass_on(error, &fault);
}

static void close_traced(PbLink *link) {
    TraceLink *const self = (TraceLink *)link;
    note_event(self, "close");
    self->inner->close(self->inner);
    g_free(self);
}

PbLink *pb_trace_link(PbTrace *trace, PbLink *link, const char *role) {
    TraceLink *const self = g_new(TraceLink, 1);
    *self = (TraceLink){{write_traced, read_traced, close_traced, link->clock}, link, trace, role};
    if (trace->start_us < 0)
        trace->start_us = pb_clock_now_us(link->clock);
    note_event(self, "open");
    return &self->link;
}

typedef struct {
    unsigned line;
    char sign;
    GString *bytes;
} Event;

struct PbReplay {
    GArray *events;
    guint next;
};

static void clear_event(void *event) {
    g_string_free(((Event *)event)->bytes, TRUE);
}

void pb_replay_free(PbReplay *replay) {
    g_array_unref(replay->events);
    g_free(replay);
}

static void add_events(PbReplay *replay, GBytes *text, const char *role) {
    g_autofree char *whole = g_strndup(g_bytes_get_data(text, NULL), g_bytes_get_size(text));
    char *rest = whole;
    for (unsigned number = 1; rest; number++) {
        g_auto(GStrv) parts = g_strsplit(g_strchomp(strsep(&rest, "\n")), " ", 4);
        if (g_strv_length(parts) == 4 && parts[0][0] != '#' && g_str_equal(parts[1], role))
            g_array_append_vals(replay->events, &(Event){number, parts[2][0], unescape(parts[3])},
                                1);
    }
}

PbReplay *pb_replay_load(const char *path, const char *role, GError **error) {
    g_autoptr(GError) fault = NULL;
    g_autoptr(GBytes) text = pb_text_file_load(path, MAX_TRACE_BYTES, NULL, &fault);
    PbReplay *const replay = g_new(PbReplay, 1);
    *replay = (PbReplay){g_array_new(FALSE, FALSE, sizeof(Event)), 0};
    g_array_set_clear_func(replay->events, clear_event);
    if (text)
        add_events(replay, text, role);
    if (replay->events->len > 0)
        return replay;
    pb_replay_free(replay);
    g_set_error(error, PB_ERROR, PB_ERROR_GONE, "%s",
                fault ? fault->message
                      : "the file has nothing of this role. Record it with --trace.");
    return NULL;
}

typedef struct {
    PbLink link;
    PbReplay *replay;
} ReplayLink;

static const Event *peek(const PbReplay *replay) {
    return replay->next < replay->events->len ? &g_array_index(replay->events, Event, replay->next)
                                              : NULL;
}

static bool take_event(PbReplay *replay, const char *name) {
    const Event *const event = peek(replay);
    const bool is_next = event && event->sign == '!' && g_str_equal(event->bytes->str, name);
    replay->next += is_next;
    return is_next;
}

static bool fail_lost(GError **error) {
    return pb_fail(error, PB_ERROR_GONE, "the connection was lost, as in the trace.");
}

static bool write_replayed(PbLink *link, const char *bytes, size_t size, int64_t deadline_us,
                           GError **error) {
    (void)deadline_us;
    PbReplay *const replay = ((ReplayLink *)link)->replay;
    while (take_event(replay, "silence"))
        continue;
    const Event *const event = peek(replay);
    if (event && event->sign == '>' && event->bytes->len == size &&
        memcmp(event->bytes->str, bytes, size) == 0) {
        replay->next++;
        return !take_event(replay, "lost") || fail_lost(error);
    }
    g_autofree char *sent = escape(bytes, MIN(size, 60));
    if (!event)
        return pb_fail(error, PB_ERROR_INSTRUMENT, "the trace ends before \"%s\" is sent.", sent);
    g_autofree char *recorded = escape(event->bytes->str, MIN(event->bytes->len, 60));
    return pb_fail(
        error, PB_ERROR_INSTRUMENT,
        "\"%s\" is sent where line %u of the trace has \"%s\". Use the model, plan and settings "
        "that it was recorded with.",
        sent, event->line, recorded);
}

static bool read_replayed(PbLink *link, GString *into, int64_t deadline_us, GError **error) {
    PbReplay *const replay = ((ReplayLink *)link)->replay;
    const Event *const event = peek(replay);
    if (event && event->sign == '<') {
        g_string_append_len(into, event->bytes->str, (gssize)event->bytes->len);
        replay->next++;
        return true;
    }
    if (take_event(replay, "lost"))
        return fail_lost(error);
    if (deadline_us > pb_clock_now_us(link->clock))
        take_event(replay, "silence");
    if (link->clock->is_virtual)
        pb_clock_sleep_until(link->clock, deadline_us);
    return pb_link_timed_out(error);
}

static void close_replayed(PbLink *link) {
    g_free(link);
}

PbLink *pb_replay_link(PbReplay *replay, PbClock *clock) {
    const guint start = replay->next;
    while (peek(replay) && !take_event(replay, "open"))
        replay->next++;
    /* A trace that was written by hand need have no events. */
    if (!peek(replay) && start == 0)
        replay->next = 0;
    ReplayLink *const self = g_new(ReplayLink, 1);
    *self = (ReplayLink){{write_replayed, read_replayed, close_replayed, clock}, replay};
    return &self->link;
}
