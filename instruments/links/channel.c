#include "instruments/links/channel.h"

#include "common/text/text.h"

#include <string.h>

/* More than the longest reply that an instrument could still be sending, and its time. */
enum { MAX_DRAINED_BYTES = 4 << 20, MAX_DRAIN_S = 10 };

typedef struct {
    PbChannel channel;
    bool after_cr; /* an LF that comes next belongs to the last line */
} Lines;

PbChannel *pb_channel_new(PbLink *link) {
    Lines *const lines = g_new(Lines, 1);
    *lines = (Lines){.channel = {link, g_string_new(NULL)}};
    return &lines->channel;
}

void pb_channel_free(PbChannel *channel) {
    channel->link->close(channel->link);
    g_string_free(channel->pending, TRUE);
    g_free(channel);
}

static bool fail_endless(GError **error) {
    return pb_fail(error, PB_ERROR_PROTOCOL,
                   "the answer does not end. Check that the address and the driver are this "
                   "instrument's, and switch it off and on.");
}

static bool fail_damaged(const char *line, GError **error) {
    g_autofree char *excerpt = pb_text_excerpt(line);
    return pb_fail(error, PB_ERROR_PROTOCOL,
                   "unreadable bytes came back (\"%s\"). Check the baud rate, the parity and the "
                   "cable.",
                   excerpt);
}

static bool is_clean(const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        if (g_ascii_iscntrl(bytes[i]) && bytes[i] != '\t')
            return false;
    return g_utf8_validate_len(bytes, size, NULL);
}

static size_t find_line_end(const GString *pending, size_t from) {
    while (from < pending->len && pending->str[from] != '\r' && pending->str[from] != '\n')
        from++;
    return from;
}

/* Input that never stops must not outlast the deadline either. */
static bool read_more(PbChannel *channel, int64_t deadline_us, bool *is_late, GError **error) {
    if (*is_late)
        return pb_link_timed_out(error);
    *is_late = pb_clock_now_us(channel->link->clock) > deadline_us;
    return channel->link->read(channel->link, channel->pending, deadline_us, error);
}

static bool fail_unfinished(const GString *pending, GError **fault, GError **error) {
    if (pending->len == 0 || !pb_error_is(*fault, PB_ERROR_TIMEOUT))
        return pb_pass_on(error, fault);
    if (!is_clean(pending->str, pending->len))
        return fail_damaged(pending->str, error);
    g_autofree char *excerpt = pb_text_excerpt(pending->str);
    return pb_fail(error, PB_ERROR_PROTOCOL,
                   "the answer broke off after \"%s\". Check the cable and the line ending.",
                   excerpt);
}

static bool await_line(Lines *lines, size_t max_bytes, int64_t deadline_us, size_t *length,
                       GError **error) {
    GString *const pending = lines->channel.pending;
    g_autoptr(GError) fault = NULL;
    bool is_late = false;
    *length = 0;
    do {
        if (lines->after_cr && pending->len > 0) {
            g_string_erase(pending, 0, pending->str[0] == '\n');
            lines->after_cr = false;
        }
        *length = find_line_end(pending, *length);
        if (*length > max_bytes)
            return fail_endless(error);
        if (*length < pending->len)
            return true;
    } while (read_more(&lines->channel, deadline_us, &is_late, &fault));
    return fail_unfinished(pending, &fault, error);
}

char *pb_channel_read_any_line(PbChannel *channel, size_t max_bytes, int64_t deadline_us,
                               GError **error) {
    Lines *const lines = (Lines *)channel;
    size_t length = 0;
    if (!await_line(lines, max_bytes, deadline_us, &length, error))
        return NULL;
    g_autofree char *line = g_strndup(channel->pending->str, length);
    const bool clean = is_clean(channel->pending->str, length);
    lines->after_cr = channel->pending->str[length] == '\r';
    g_string_erase(channel->pending, 0, (gssize)length + 1);
    return clean || fail_damaged(line, error) ? g_steal_pointer(&line) : NULL;
}

char *pb_channel_read_line(PbChannel *channel, size_t max_bytes, int64_t deadline_us,
                           GError **error) {
    for (int empty_lines = 0; empty_lines < 100; empty_lines++) {
        char *const line = pb_channel_read_any_line(channel, max_bytes, deadline_us, error);
        if (!line || *line)
            return line;
        g_free(line);
    }
    fail_endless(error);
    return NULL;
}

bool pb_channel_await(PbChannel *channel, size_t size, int64_t deadline_us, GError **error) {
    bool is_late = false;
    while (channel->pending->len < size)
        if (!read_more(channel, deadline_us, &is_late, error))
            return false;
    return true;
}

bool pb_channel_drain(PbChannel *channel, double quiet_s, bool *had_text, GError **error) {
    PbLink *const link = channel->link;
    GString *const pending = channel->pending;
    const int64_t give_up_us = pb_clock_deadline_us(link->clock, MAX_DRAIN_S + 2 * quiet_s);
    g_autoptr(GError) fault = NULL;
    size_t drained = 0;
    bool text = false;
    do {
        text = text || strspn(pending->str, " \t\r\n") < pending->len;
        drained += pending->len;
        g_string_truncate(pending, 0);
        if (drained > MAX_DRAINED_BYTES || pb_clock_now_us(link->clock) > give_up_us)
            return fail_endless(error);
    } while (link->read(link, pending, pb_clock_deadline_us(link->clock, quiet_s), &fault));
    if (had_text)
        *had_text = text;
    return pb_error_is(fault, PB_ERROR_TIMEOUT) || pb_pass_on(error, &fault);
}
