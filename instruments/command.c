/* Any program that answers a line of JSON with a line of JSON. docs/command-driver.md has the
 * protocol. */
#include "common/json.h"
#include "common/text/ini_value.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "instruments/driver/exchange.h"
#include "instruments/emulators/kinds.h"

#include <math.h>

enum { MAX_ANSWER_BYTES = 1 << 16, MAX_CAPTURE_BYTES = 64 << 20 };

static const double MAX_SAMPLE = 1e30;

typedef struct {
    PbExchange exchange;
    char *line;
    json_t *json;
    GArray *samples; /* of float, if they were taken out before the rest was parsed */
} Answer;

static void answer_clear(Answer *answer) {
    g_free(answer->line);
    json_decref(answer->json);
    g_clear_pointer(&answer->samples, g_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Answer, answer_clear)

static bool fail_on(const Answer *answer, GError **error) {
    return pb_exchange_nonsense(&answer->exchange, answer->line, error);
}

static bool check_ok(const Answer *answer, GError **error) {
    const json_t *const ok = json_object_get(answer->json, "ok");
    if (!json_is_false(ok))
        return json_is_true(ok) || fail_on(answer, error);
    const char *const cause = json_string_value(json_object_get(answer->json, "error"));
    g_autofree char *text = g_utf8_substring(cause ? cause : "no reason given", 0,
                                             cause ? MIN(g_utf8_strlen(cause, -1), 300) : 15);
    return pb_fail(error, PB_ERROR_INSTRUMENT, "%s failed: %s. Mend that and test again.",
                   answer->exchange.question, g_strdelimit(text, "\r\n\t\033", ' '));
}

/* Reads up to the bracket that ends a list of plain numbers. NULL if it is anything else. */
static const char *scan_numbers(const char *at, GArray *samples) {
    for (char separator = ','; separator == ','; separator = *at++) {
        char word[32];
        size_t length = 0;
        for (at += *at == ' '; *at > ',' && *at != ']' && length < sizeof word - 1; at++)
            word[length++] = *at;
        word[length] = '\0';
        PbNumber number;
        if (!pb_number_scan(word, &number) || fabs(number.value) >= MAX_SAMPLE ||
            (!number.decimal_mark && memchr(word, '.', length)))
            return NULL;
        g_array_append_vals(samples, &(float){(float)number.value}, 1);
    }
    return at[-1] == ']' ? at - 1 : NULL;
}

/* Jansson would make an object of each sample, which is half of all the work on a unit
 * (docs/performance.md). So it gets the line without them, where they are written the usual way. */
static bool parse_around_samples(Answer *answer) {
    static const char KEY[] = "\"samples\":";
    const char *start = strstr(answer->line, KEY);
    if (!start)
        return false;
    start += strlen(KEY) + (start[strlen(KEY)] == ' ');
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(float));
    const char *const end = *start == '[' ? scan_numbers(start + 1, samples) : NULL;
    /* An escape could hide a second key of that name. */
    if (!end || strstr(end, "\"samples\"") || strchr(answer->line, '\\'))
        return false;
    g_autofree char *head = g_strndup(answer->line, (size_t)(start + 1 - answer->line));
    g_autofree char *rest = g_strconcat(head, end, NULL);
    answer->json = json_loads(rest, JSON_DECODE_INT_AS_REAL, NULL);
    const json_t *const emptied = json_object_get(answer->json, "samples");
    if (json_is_array(emptied) && json_array_size(emptied) == 0)
        answer->samples = g_steal_pointer(&samples);
    return true;
}

/* Takes the request over. A capture has its `seconds` on top of the time-out. */
static bool request(PbDevice *device, json_t *json, Answer *answer, GError **error) {
    g_autoptr(json_t) owned = json;
    g_autofree char *text = pb_json_text(owned);
    const double seconds = json_number_value(json_object_get(owned, "seconds"));
    bool had_text = false;
    if (!pb_channel_drain(device->channel, 0, &had_text, error) ||
        !pb_exchange_start(&answer->exchange, device, text, device->timeout_s + seconds, error))
        return false;
    g_snprintf(answer->exchange.question, sizeof answer->exchange.question, "\"%s\"",
               json_string_value(json_object_get(owned, "op")));
    if (had_text)
        return pb_exchange_nonsense(&answer->exchange, "a line that came before it", error);
    answer->exchange.max_line_bytes = seconds > 0 ? MAX_CAPTURE_BYTES : MAX_ANSWER_BYTES;
    if (!(answer->line = pb_exchange_line(&answer->exchange, error)))
        return false;
    if (!parse_around_samples(answer))
        answer->json = json_loads(answer->line, JSON_DECODE_INT_AS_REAL, NULL);
    const bool is_reading = device->role <= PB_ROLE_WAVEFORM;
    return check_ok(answer, error) &&
           (!is_reading || pb_exchange_check_echo(&answer->exchange, answer->line, error));
}

static bool order(PbDevice *device, json_t *json, GError **error) {
    g_auto(Answer) answer = {0};
    return request(device, json, &answer, error);
}

static void take_identity(char *field, const Answer *answer, const char *key) {
    const json_t *const value = json_object_get(answer->json, key);
    if (json_is_number(value))
        g_snprintf(field, sizeof((PbIdentity){0}).serial, "%.0f", json_number_value(value));
    else
        pb_identity_set(field, json_is_string(value) ? json_string_value(value) : "");
}

static bool start(PbDevice *device, GError **error) {
    const PbRole role = device->role == PB_ROLE_SECOND_METER ? PB_ROLE_METER : device->role;
    g_auto(Answer) answer = {0};
    if (!request(device, json_pack("{ss ss}", "op", "hello", "role", PB_ROLE_NAMES[role]), &answer,
                 error))
        return false;
    take_identity(device->identity.model, &answer, "model");
    take_identity(device->identity.serial, &answer, "serial");
    pb_device_record_all(device, json_object_get(answer.json, "settings"));
    return true;
}

static bool show(PbDevice *device, const PbPattern *pattern, PbPixels pixels, GError **error) {
    (void)pixels;
    return order(device,
                 json_pack("{ss so so}", "op", "show", "refresh_hz",
                           pb_json_number(pattern->refresh_hz), "pattern",
                           pb_pattern_to_json(pattern)),
                 error);
}

/* The state is whether the program knows the request "video". */
static void configure(PbDevice *device, PbIni *ini, const char *section) {
    if (device->role == PB_ROLE_PATTERN)
        *(bool *)device->state = pb_ini_flag(ini, pb_ini_get(ini, section, "switches_video", NULL));
}

static bool can_switch(const PbDevice *device) {
    return *(const bool *)device->state;
}

static bool switch_video(PbDevice *device, bool on, GError **error) {
    return order(device, json_pack("{ss sb}", "op", "video", "on", on), error);
}

static bool move(PbDevice *device, const PbTarget *target, GError **error) {
    return order(device,
                 json_pack("{ss sf sf sf sf}", "op", "move", "x", target->x, "y", target->y, "x_mm",
                           pb_round(target->x_mm, 2), "y_mm", pb_round(target->y_mm, 2)),
                 error);
}

static bool aim(PbDevice *device, const PbPlace *place, GError **error) {
    return order(device,
                 json_pack("{ss sf sf}", "op", "aim", "theta_deg", place->theta_deg, "phi_deg",
                           place->phi_deg),
                 error);
}

static bool read_light(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error) {
    (void)refresh_hz;
    g_auto(Answer) answer = {0};
    PbXyz xyz;
    if (!request(device, json_pack("{ss}", "op", "read"), &answer, error))
        return false;
    const char *const range = json_string_value(json_object_get(answer.json, "range"));
    if (g_strcmp0(range, "over") == 0)
        return pb_fail(error, PB_ERROR_OVER_RANGE,
                       "the light is over range. Use a filter, or a meter for more light.");
    if (g_strcmp0(range, "under") == 0)
        pb_sample_flag_under_range(sample, "flagged in its answer");
    if (sample->is_under_range && !json_is_number(json_object_get(answer.json, "Y")))
        return pb_fail(error, PB_ERROR_UNDER_RANGE,
                       "the light is under range, and it gives no figure. Check that the panel is "
                       "lit.");
    if (json_unpack(answer.json, "{sF sF sF}", "X", &xyz.X, "Y", &xyz.Y, "Z", &xyz.Z) != 0)
        return fail_on(&answer, error);
    sample->light = pb_light_from_xyz(xyz);
    return true;
}

static PbWaveform *take_waveform(const Answer *answer) {
    const json_t *const listed = json_object_get(answer->json, "samples");
    const size_t count = answer->samples ? answer->samples->len : json_array_size(listed);
    const double rate_hz = pb_json_value(json_object_get(answer->json, "rate_hz"));
    g_autoptr(PbWaveform) waveform = pb_waveform_new(count, rate_hz);
    for (size_t i = 0; i < count; i++) {
        const double sample = answer->samples ? g_array_index(answer->samples, float, i)
                                              : pb_json_value(json_array_get(listed, i));
        if (!(fabs(sample) < MAX_SAMPLE))
            return NULL;
        waveform->samples[i] = (float)sample;
    }
    return count > 0 && rate_hz >= 1 && rate_hz <= 1e12 ? g_steal_pointer(&waveform) : NULL;
}

static PbWaveform *capture(PbDevice *device, const PbAcquisition *what, GError **error) {
    g_auto(Answer) answer = {0};
    if (!request(device,
                 json_pack("{ss so so}", "op", "capture", "seconds", pb_json_number(what->seconds),
                           "rate_hz", pb_json_number(what->rate_hz)),
                 &answer, error))
        return NULL;
    PbWaveform *const waveform = take_waveform(&answer);
    return waveform || fail_on(&answer, error) ? waveform : NULL;
}

const PbDriver PB_COMMAND_DRIVER = {
    .name = "command",
    .wire = PB_WIRE_PROGRAM,
    .serial = {115200, 8, 'N', 1, false},
    .line_end = "\n",
    .timeout_s = 30,
    .emulator = &PB_COMMAND_EMULATOR,
    .reading_s = 0.1,
    .state_size = sizeof(bool),
    .configure = configure,
    .start = start,
    .meter = &(const PbMeterOps){.read_light = read_light},
    .pattern =
        &(const PbPatternOps){.show = show, .can_switch = can_switch, .switch_video = switch_video},
    .stage = &(const PbStageOps){move},
    .goniometer = &(const PbGoniometerOps){aim},
    .waveform = &(const PbWaveformOps){capture},
};
