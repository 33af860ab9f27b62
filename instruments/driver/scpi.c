#include "instruments/driver/scpi.h"

#include <math.h>
#include <string.h>

enum { MAX_BLOCK_BYTES = 64 << 20, MAX_STALE_LINES = 8 };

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

static bool await(const PbExchange *exchange, size_t size, GError **error) {
    g_autoptr(GError) fault = NULL;
    return pb_channel_await(exchange->device->channel, size, exchange->deadline_us, &fault) ||
           pb_exchange_pass_on(exchange, &fault, error);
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
    if (!await(&exchange, header + size + 1, error))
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
