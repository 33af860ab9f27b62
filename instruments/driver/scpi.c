#include "instruments/driver/scpi.h"

#include <math.h>
#include <string.h>

enum { MAX_BLOCK_BYTES = 64 << 20, MAX_STALE_LINES = 8, LEAST_PROGRESS_BYTES = 512 };

/* A setting is told at once, if at all. */
static const double KNOWN_QUERY_S = 2;

bool pb_scpi_send(PbDevice *device, GError **error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *command = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    PbExchange exchange;
    return pb_exchange_start(&exchange, device, command, device->timeout_s, error);
}

char *pb_scpi_query(PbDevice *device, const char *query, double extra_s, GError **error) {
    PbExchange exchange;
    return pb_exchange_start(&exchange, device, query, device->timeout_s + extra_s, error)
               ? pb_exchange_line(&exchange, error)
               : NULL;
}

static bool fail_on(PbDevice *device, const char *query, const char *answer, GError **error) {
    PbExchange exchange = {.device = device};
    pb_identity_set(exchange.question, query);
    return pb_exchange_nonsense(&exchange, answer, error);
}

bool pb_scpi_number(PbDevice *device, const char *query, double *value, GError **error) {
    g_autofree char *line = pb_scpi_query(device, query, 0, error);
    if (!line)
        return false;
    *value = pb_field_number(line);
    /* 9.9E37 is SCPI's infinity. */
    return fabs(*value) < 1e30 || fail_on(device, query, line, error);
}

bool pb_scpi_ask_if_known(PbDevice *device, const char *query, char **answer, GError **error) {
    PbExchange exchange;
    g_autoptr(GError) fault = NULL;
    const double wait_s = fmin(device->timeout_s, KNOWN_QUERY_S);
    *answer = pb_exchange_start(&exchange, device, query, wait_s, &fault)
                  ? pb_exchange_line(&exchange, &fault)
                  : NULL;
    if (pb_error_is(fault, PB_ERROR_TIMEOUT))
        return pb_scpi_identify(device, error);
    return !fault || pb_pass_on(error, &fault);
}

bool pb_scpi_fail_kind(const PbDevice *device, const char *kind, GError **error) {
    return pb_fail(error, PB_ERROR_INSTRUMENT,
                   "this is a %s %s, which does not answer as %s does. Check that the addresses "
                   "in the station file are not swapped, and that the driver is its own.",
                   device->identity.maker, device->identity.model, kind);
}

bool pb_scpi_check_kind(PbDevice *device, const char *query, const char *kind, GError **error) {
    g_autofree char *answer = NULL;
    for (int tries = 0; tries < 2 && !answer; tries++)
        if (!pb_scpi_ask_if_known(device, query, &answer, error))
            return false;
    return answer ? pb_scpi_confirm(device, error) : pb_scpi_fail_kind(device, kind, error);
}

int pb_scpi_flag(const char *text) {
    const double number = pb_field_number(text);
    if (number == 1 || g_ascii_strcasecmp(text, "ON") == 0)
        return 1;
    return number == 0 || g_ascii_strcasecmp(text, "OFF") == 0 ? 0 : -1;
}

static bool await(const PbExchange *exchange, size_t size, GError **error) {
    g_autoptr(GError) fault = NULL;
    return pb_channel_await(exchange->device->channel, size, exchange->deadline_us, &fault) ||
           pb_exchange_pass_on(exchange, &fault, error);
}

/* A long block over a slow link outlasts any one time-out. A trickle still ends in one. */
static bool await_in_pieces(PbExchange *exchange, size_t size, GError **error) {
    const GString *const pending = exchange->device->channel->pending;
    while (pending->len < size) {
        if (!await(exchange, MIN(size, pending->len + LEAST_PROGRESS_BYTES), error))
            return false;
        exchange->deadline_us =
            pb_clock_deadline_us(&exchange->device->context->clock, exchange->wait_s);
    }
    return true;
}

bool pb_scpi_block(PbDevice *device, const char *query, GByteArray *into, GError **error) {
    GString *const pending = device->channel->pending;
    PbExchange exchange;
    if (!pb_exchange_start(&exchange, device, query, device->timeout_s, error) ||
        !await(&exchange, 3, error))
        return false;
    g_string_erase(pending, 0, pending->str[0] == '\n'); /* the end of the line before */
    if (pending->str[0] != '#' || pending->str[1] < '1' || pending->str[1] > '9')
        return pb_exchange_nonsense(&exchange, pending->str, error);
    const size_t header = 2 + (size_t)(pending->str[1] - '0');
    if (!await(&exchange, header, error))
        return false;
    g_autofree char *digits = g_strndup(pending->str + 2, header - 2);
    guint64 size = 0;
    if (!g_ascii_string_to_unsigned(digits, 10, 1, MAX_BLOCK_BYTES, &size, NULL))
        return pb_exchange_nonsense(&exchange, pending->str, error);
    if (!await_in_pieces(&exchange, header + size + 1, error))
        return false;
    if (!strchr("\r\n", pending->str[header + size]))
        return pb_exchange_nonsense(&exchange, "a block of the wrong length", error);
    g_byte_array_append(into, (const guint8 *)pending->str + header, (guint)size);
    g_string_erase(pending, 0, (gssize)(header + size + 1));
    return true;
}

static bool parse_identity(const char *line, PbIdentity *identity) {
    g_auto(GStrv) fields = g_strsplit(line, ",", 4);
    if (g_strv_length(fields) != 4 || !isnan(pb_field_number(fields[0])))
        return false;
    pb_identity_set(identity->maker, fields[0]);
    pb_identity_set(identity->model, fields[1]);
    pb_identity_set(identity->serial, fields[2]);
    pb_identity_set(identity->firmware, fields[3]);
    return true;
}

bool pb_scpi_identify(PbDevice *device, GError **error) {
    PbExchange exchange;
    const double quiet_s = device->out_of_step || device->is_recovering ? PB_QUIET_S : 0;
    if (!pb_exchange_drain(device, quiet_s, error) ||
        !pb_exchange_start(&exchange, device, "*IDN?", pb_exchange_patience_s(device), error))
        return false;
    for (int stale = 0;; stale++) {
        g_autofree char *line = pb_exchange_line(&exchange, error);
        if (!line || parse_identity(line, &device->identity))
            return line && pb_exchange_drain(device, quiet_s, error);
        if (stale == MAX_STALE_LINES)
            return pb_exchange_nonsense(&exchange, line, error);
    }
}

bool pb_scpi_confirm(PbDevice *device, GError **error) {
    g_autofree char *line = pb_scpi_query(device, "*IDN?", 0, error);
    PbIdentity unused;
    return line && (parse_identity(line, &unused) || fail_on(device, "*IDN?", line, error));
}
