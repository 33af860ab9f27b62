#include "instruments/driver/exchange.h"

#include "common/text/number.h"
#include "common/text/text.h"

#include <math.h>
#include <string.h>

enum { MAX_LINE_BYTES = 4096 };

double pb_exchange_patience_s(const PbDevice *device) {
    return device->out_of_step || device->is_recovering ? fmin(device->timeout_s / 2, 2)
                                                        : device->timeout_s;
}

double pb_exchange_parting_s(const PbDevice *device) {
    return fmin(device->timeout_s / 2, 0.5);
}

bool pb_exchange_pass_on(const PbExchange *exchange, GError **fault, GError **error) {
    if (!pb_error_is(*fault, PB_ERROR_TIMEOUT))
        return pb_pass_on(error, fault);
    const PbDevice *const device = exchange->device;
    const PbSerialSettings *const port = &device->address.serial;
    g_autofree char *remedy = NULL;
    if (device->command)
        remedy = g_strdup("Check that it flushes each answer, or raise timeout_s");
    else if (device->address.scheme == PB_ADDRESS_SERIAL)
        remedy = g_strdup_printf("Check its power and cable, and that it is set to %d baud, %d%c%d",
                                 port->baud, port->data_bits, port->parity, port->stop_bits);
    return pb_fail(error, PB_ERROR_TIMEOUT, "no answer to %s within the time-out of %s s. %s.",
                   exchange->question, pb_short(exchange->wait_s).text,
                   remedy ? remedy : "Check its power and cable");
}

bool pb_exchange_start_raw(PbExchange *exchange, PbDevice *device, const char *bytes, double gap_s,
                           double wait_s, GError **error) {
    PbLink *const link = device->channel->link;
    const size_t size = strlen(bytes);
    *exchange = (PbExchange){.device = device,
                             .wait_s = wait_s,
                             .deadline_us =
                                 pb_clock_deadline_us(link->clock, wait_s + gap_s * (double)size),
                             .max_line_bytes = MAX_LINE_BYTES};
    pb_identity_set(exchange->question, bytes);
    g_autoptr(GError) fault = NULL;
    const size_t piece = gap_s > 0 ? 1 : size;
    for (size_t at = 0; at < size; at += piece) {
        pb_clock_sleep_s(link->clock, gap_s);
        if (!link->write(link, bytes + at, piece, exchange->deadline_us, &fault))
            return pb_exchange_pass_on(exchange, &fault, error);
    }
    return true;
}

bool pb_exchange_start(PbExchange *exchange, PbDevice *device, const char *question, double wait_s,
                       GError **error) {
    g_autofree char *line = g_strconcat(question, device->driver->line_end, NULL);
    return pb_exchange_start_raw(exchange, device, line, 0, wait_s, error);
}

static char *finish_line(const PbExchange *exchange, char *line, GError **fault, GError **error) {
    if (line)
        return g_strstrip(line);
    pb_exchange_pass_on(exchange, fault, error);
    return NULL;
}

char *pb_exchange_line(const PbExchange *exchange, GError **error) {
    g_autoptr(GError) fault = NULL;
    char *const line = pb_channel_read_line(exchange->device->channel, exchange->max_line_bytes,
                                            exchange->deadline_us, &fault);
    return finish_line(exchange, line, &fault, error);
}

char *pb_exchange_any_line(const PbExchange *exchange, GError **error) {
    g_autoptr(GError) fault = NULL;
    char *const line = pb_channel_read_any_line(exchange->device->channel, exchange->max_line_bytes,
                                                exchange->deadline_us, &fault);
    return finish_line(exchange, line, &fault, error);
}

bool pb_exchange_nonsense(const PbExchange *exchange, const char *answer, GError **error) {
    g_autofree char *excerpt = pb_text_excerpt(answer);
    return pb_fail(
        error, PB_ERROR_PROTOCOL, "\"%s\" is no answer to %s. %s.", excerpt, exchange->question,
        exchange->device->command
            ? "It must write one JSON object a line, with \"ok\" and the fields asked for"
            : "Check the cable, and that the driver is the one for this instrument");
}

bool pb_exchange_drain(PbDevice *device, double quiet_s, GError **error) {
    return pb_channel_drain(device->channel, quiet_s, NULL, error);
}

static bool expect_silence_for(PbDevice *device, double seconds, GError **error) {
    bool had_text = false;
    return pb_channel_drain(device->channel, seconds, &had_text, error) &&
           (!had_text || pb_fail(error, PB_ERROR_PROTOCOL,
                                 "it says more than it was asked. Check that it is not set to "
                                 "measure continuously."));
}

bool pb_exchange_expect_silence(PbDevice *device, GError **error) {
    return expect_silence_for(device, PB_QUIET_S, error);
}

bool pb_exchange_check_echo(const PbExchange *exchange, const char *line, GError **error) {
    PbDevice *const device = exchange->device;
    const int64_t left_us = exchange->deadline_us - pb_clock_now_us(&device->context->clock);
    const double taken_s = exchange->wait_s - (double)left_us / G_USEC_PER_SEC;
    g_autofree char *start = g_strndup(line, 1024); /* a record's noise shows by then */
    const guint hash = g_str_hash(start);
    const double usual_s = device->last_reading_s;
    if (hash == device->last_reading_hash && taken_s < usual_s / 2)
        return expect_silence_for(device, fmin(2 * usual_s, exchange->wait_s), error);
    device->last_reading_hash = hash;
    device->last_reading_s = taken_s;
    return true;
}

bool pb_exchange_outwait(PbDevice *device, GError **error) {
    return pb_exchange_drain(device, device->timeout_s, error);
}

void pb_sample_remark(PbMeterSample *sample, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *words = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (*sample->remark)
        g_strlcat(sample->remark, "; ", sizeof sample->remark);
    g_strlcat(sample->remark, words, sizeof sample->remark);
}

void pb_sample_flag_under_range(PbMeterSample *sample, const char *code) {
    sample->is_under_range = true;
    pb_sample_remark(sample, PB_UNDER_RANGE_REMARK " (%s)", code);
}

bool pb_light_agrees(PbLight light, PbXyz xyz) {
    const double sum = xyz.X + xyz.Y + xyz.Z;
    /* Near black, too few digits are left of X, Y and Z to tell x and y from them. */
    const double slack = 0.0015 + 0.002 / fabs(sum);
    return fabs(light.luminance_cd_m2 - xyz.Y) <= 0.002 * fabs(xyz.Y) + 0.001 &&
           (fabs(sum) < 0.01 ||
            (fabs(light.xy.x - xyz.X / sum) <= slack && fabs(light.xy.y - xyz.Y / sum) <= slack));
}

double pb_field_number(const char *field) {
    field += strspn(field, " ");
    const size_t length = strspn(field, "0123456789+-.eE");
    char *end = NULL;
    const double value = g_ascii_strtod(field, &end);
    const bool is_whole = length > 0 && end == field + length && end[strspn(end, " ")] == '\0';
    return is_whole && isfinite(value) ? value : NAN;
}

void pb_identity_set(char field[48], const char *text) {
    g_strlcpy(field, text + strspn(text, " "), 48);
    const char *valid_end = NULL;
    g_utf8_validate(field, -1, &valid_end);
    field[valid_end - field] = '\0';
    g_strchomp(field);
}
