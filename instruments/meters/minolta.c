#include "instruments/meters/minolta.h"

#include <math.h>
#include <string.h>

enum { MAX_STALE_LINES = 16 };
enum {
    FLAG_OTHER_PROBE = 1,
    FLAG_DRIFT = 2,
    FLAG_UNDER_RANGE = 4,
    FLAG_NO_PERIOD = 8,
    FLAG_BATTERY = 64
};

typedef struct {
    int code;
    PbErrorCode kind;
    const char *cause, *remedy;
    const char *remedy_with_ring; /* where a probe that is closed by hand needs another */
} Meaning;

static const Meaning MEANINGS[] = {
    {10, PB_ERROR_INSTRUMENT, "the command was not accepted",
     "Check the station file's settings against the meter's model", NULL},
    {15, PB_ERROR_INSTRUMENT, "the meter is in hold mode", "Release HOLD on its panel", NULL},
    {20, PB_ERROR_INSTRUMENT, "the external sync signal is missing or out of range",
     "Connect it, or set sync = internal", NULL},
    {21, PB_ERROR_INSTRUMENT, "light reached the probe while zeroing",
     "Its shutter did not close: try again, or have it serviced",
     "Turn its ring to 0-CAL and try again"},
    {22, PB_ERROR_OVER_RANGE, "the light is over the probe's range",
     "Check the backlight's setting, or use a probe for high luminance", NULL},
    {23, PB_ERROR_NEEDS_ZERO, "its zero has an offset", "Zero it again with the probe closed",
     NULL},
    {24, PB_ERROR_INSTRUMENT, "this colour has no colour temperature",
     "Take the meter out of its T duv display mode", NULL},
    {31, PB_ERROR_INSTRUMENT, "its memory has a fault", "Switch it off and on, or have it serviced",
     NULL},
    {32, PB_ERROR_INSTRUMENT, "its memory has a fault", "Switch it off and on, or have it serviced",
     NULL},
    {99, PB_ERROR_INSTRUMENT, "its firmware has a fault",
     "Switch it off and on, or have it serviced", NULL},
    {50, PB_ERROR_OVER_RANGE, "the flicker is over 100 %",
     "Check that the pattern is steady and that the backlight is not pulsed", NULL},
    {51, PB_ERROR_INSTRUMENT, "the sync rate is too fast for flicker",
     "Lower the refresh rate or the sync setting", NULL},
    {52, PB_ERROR_UNDER_RANGE, "it is too dark for flicker",
     "Check that the pattern is shown and that the probe faces the panel",
     "Check that the pattern is shown and the probe's ring is at MEAS"},
    {53, PB_ERROR_INSTRUMENT, "this probe has no flicker function",
     "Use a flicker probe or a [waveform] detector, or leave flicker out of the plan", NULL},
    {0},
};

bool pb_ca_parse_reply(const char *line, PbCaReply *reply) {
    const bool is_error = g_str_has_prefix(line, "ER");
    if ((!is_error && !g_str_has_prefix(line, "OK")) || !g_ascii_isdigit(line[2]) ||
        !g_ascii_isdigit(line[3]) || (line[4] != '\0' && (is_error || line[4] != ',')))
        return false;
    *reply = (PbCaReply){is_error, 10 * (line[2] - '0') + line[3] - '0', line[4] ? line + 5 : NULL};
    return true;
}

/* What follows "P1 ", or NULL. */
static const char *after_probe(const char *data, int probe) {
    return data[0] == 'P' && data[1] == '0' + probe && data[2] == ' ' ? data + 3 : NULL;
}

static double parse_coordinate(const char *field) {
    const size_t width = strlen(field);
    const size_t padding = strspn(field, " ");
    if (padding == width || padding + strspn(field + padding, "0123456789") != width)
        return NAN;
    return pb_field_number(field) / pow(10, (double)width);
}

/* The point moves with the size. */
static double parse_decimal(const char *field) {
    const bool is_plain = field[strspn(field, " -0123456789.")] == '\0';
    return is_plain && strchr(field, '.') ? pb_field_number(field) : NAN;
}

/* From 1000 cd/m2 the point would come last. It may be left out, or a space may stand for it. */
static double parse_luminance(const char *field, size_t digits) {
    const char *const whole = field + (field[0] == ' ');
    if (whole[0] != '0' && strlen(whole) == digits && strspn(whole, "0123456789") == digits)
        return pb_field_number(field);
    return strlen(field) == digits + 1 ? parse_decimal(field) : NAN;
}

bool pb_ca210_parse_light(const char *data, int probe, PbLight *light, bool *is_coarse) {
    const char *const values = after_probe(data, probe);
    g_auto(GStrv) fields = g_strsplit(values ? values : "", ";", 4);
    if (g_strv_length(fields) != 3)
        return false;
    const size_t digits = strlen(fields[0]);
    const PbLight parsed = {parse_luminance(fields[2], digits),
                            {parse_coordinate(fields[0]), parse_coordinate(fields[1])}};
    if ((digits != 3 && digits != 4) || strlen(fields[1]) != digits ||
        isnan(parsed.luminance_cd_m2 + parsed.xy.x + parsed.xy.y))
        return false;
    *light = parsed;
    *is_coarse = digits == 3;
    return true;
}

bool pb_ca210_parse_fma(const char *data, int probe, double *percent) {
    const char *const value = after_probe(data, probe);
    *percent = value && strlen(value) <= 6 ? parse_decimal(value) : NAN;
    return !isnan(*percent);
}

static bool fail_with(const PbDevice *device, int code, const char *command, GError **error) {
    if (code == 10 && g_str_has_prefix(command, "MES"))
        return pb_fail(error, PB_ERROR_NEEDS_ZERO,
                       "the measurement was not accepted, as before a first zeroing (ER10). Zero "
                       "the meter, and check that its probe is plugged in.");
    const Meaning *known = MEANINGS;
    while (known->code != 0 && known->code != code)
        known++;
    if (known->code == 0)
        return pb_fail(error, PB_ERROR_INSTRUMENT,
                       "%s gave the error ER%02d. Look it up in the meter's manual.", command,
                       code);
    const bool has_ring = device->driver->meter->zeroing == PB_ZEROING_BY_HAND;
    return pb_fail(error, (int)known->kind, "%s (ER%02d to %s). %s.", known->cause, code, command,
                   has_ring && known->remedy_with_ring ? known->remedy_with_ring : known->remedy);
}

void pb_ca_take_flags(int flags, PbMeterSample *sample) {
    static const struct {
        int flag;
        const char *words;
    } WARNINGS[] = {
        {FLAG_UNDER_RANGE, PB_UNDER_RANGE_REMARK},
        {FLAG_OTHER_PROBE, "this is not the probe that the channel was calibrated with"},
        {FLAG_DRIFT, "the temperature has drifted since zeroing"},
        {FLAG_NO_PERIOD, "no periodic signal"},
        {FLAG_BATTERY, "low battery"},
        {~(FLAG_UNDER_RANGE | FLAG_OTHER_PROBE | FLAG_DRIFT | FLAG_NO_PERIOD | FLAG_BATTERY),
         "an unknown flag"},
    };
    g_autoptr(GString) words = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(WARNINGS); i++)
        if (flags & WARNINGS[i].flag)
            g_string_append_printf(words, "%s%s", words->len ? "; " : "", WARNINGS[i].words);
    if (flags != 0)
        pb_sample_remark(sample, "%s (OK%02d)", words->str, flags);
    sample->wants_zero = flags & FLAG_DRIFT;
    sample->is_under_range = flags & FLAG_UNDER_RANGE;
}

/* A reply of the other shape answers some earlier question, and is passed over. */
static char *await_reply(PbDevice *device, const char *command, double wait_s, bool with_data,
                         PbCaReply *reply, GError **error) {
    PbExchange exchange;
    if (!pb_exchange_drain(device, 0, error) ||
        !pb_exchange_start(&exchange, device, command, wait_s, error))
        return NULL;
    for (int stale = 0;; stale++) {
        g_autofree char *line = pb_exchange_line(&exchange, error);
        if (!line)
            return NULL;
        if (!pb_ca_parse_reply(line, reply) || stale == MAX_STALE_LINES) {
            pb_exchange_nonsense(&exchange, line, error);
            return NULL;
        }
        if (reply->is_error || (reply->data != NULL) == with_data)
            return g_steal_pointer(&line);
    }
}

bool pb_ca_command(PbDevice *device, const char *command, double wait_s, GError **error) {
    PbCaReply reply = {0};
    g_autofree char *line = await_reply(device, command, wait_s, false, &reply, error);
    return line && (!reply.is_error || fail_with(device, reply.code, command, error));
}

char *pb_ca_query(PbDevice *device, const char *command, double wait_s, int *flags,
                  GError **error) {
    PbCaReply reply = {0};
    g_autofree char *line = await_reply(device, command, wait_s, true, &reply, error);
    if (!line || (reply.is_error && !fail_with(device, reply.code, command, error)))
        return NULL;
    *flags = reply.code;
    return g_strdup(reply.data);
}

/* The first command after power-on may be ignored, or be spoilt by half an older one, and a USB
 * link has four ways to try. All tries together keep to the time-out. */
bool pb_ca_resynchronize(PbDevice *device, GError **error) {
    const int tries = device->address.scheme == PB_ADDRESS_USB ? 4 : 2;
    const double patience_s = pb_exchange_patience_s(device);
    const double brief_s = fmin(patience_s / tries, 1.5);
    g_autoptr(GError) fault = NULL;
    for (int i = 1; i <= tries; i++) {
        const bool was_noisy = fault && !pb_error_is(fault, PB_ERROR_TIMEOUT);
        g_clear_error(&fault);
        if ((!was_noisy || pb_exchange_drain(device, PB_QUIET_S, &fault)) &&
            pb_ca_command(device, "COM,1", i < tries ? brief_s : patience_s - (tries - 1) * brief_s,
                          &fault))
            return (i == 1 && !device->out_of_step) || pb_exchange_drain(device, PB_QUIET_S, error);
        if (pb_error_is(fault, PB_ERROR_GONE) || pb_error_is(fault, PB_ERROR_ABORTED))
            break;
    }
    return pb_exchange_pass_on(
        &(PbExchange){.device = device, .question = "COM,1", .wait_s = patience_s}, &fault, error);
}

bool pb_ca_set(PbDevice *device, const char *name, int value, GError **error) {
    g_autofree char *command = g_strdup_printf("%s,%d", name, value);
    return pb_ca_command(device, command, device->timeout_s, error);
}

bool pb_ca_ask_if_known(PbDevice *device, const char *command, char **data, GError **error) {
    g_autoptr(GError) fault = NULL;
    int flags = 0;
    *data = pb_ca_query(device, command, fmin(device->timeout_s, 0.5), &flags, &fault);
    device->out_of_step = !*data && fault->code != PB_ERROR_INSTRUMENT;
    const bool in_step = !device->out_of_step || pb_ca_resynchronize(device, error);
    device->out_of_step = false;
    return in_step;
}

bool pb_ca_fence(PbDevice *device, GError **error) {
    return pb_ca_command(device, "COM,1", device->timeout_s, error);
}

void pb_ca_stop(PbDevice *device) {
    const bool released G_GNUC_UNUSED =
        pb_ca_command(device, "COM,0", pb_exchange_parting_s(device), NULL);
}
