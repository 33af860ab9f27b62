/* A meter that is described wholly in the station file. */
#include "common/text/text.h"
#include "common/text/heading.h"
#include "common/text/ini_value.h"
#include "instruments/driver/exchange.h"
#include "instruments/emulators/kinds.h"

#include <math.h>
#include <string.h>

enum { MAX_START_COMMANDS = 9, MAX_IGNORED_LINES = 500, MAX_REPLY_BYTES = 4096 };

typedef struct {
    char *start[MAX_START_COMMANDS], *start_replies[MAX_START_COMMANDS]; /* NULL where not given */
    char *trigger, *stop;
    GRegex *reply, *ignored, *refusal;
    double gap_s, scale;
} Text;

/* With its escapes worked out, and its line end unless it ends in \c. */
static char *read_command(const PbIniEntry *entry, const char *line_end) {
    g_autofree char *text = pb_ini_text(entry);
    if (!text)
        return NULL;
    const bool is_bare = g_str_has_suffix(text, "\\c");
    size_t length = strlen(text) - (is_bare ? 2 : 0);
    while (length > 0 && text[length - 1] == '\\')
        length--;
    text[length] = '\0';
    g_autofree char *plain = g_strcompress(text);
    return g_strconcat(plain, is_bare ? "" : line_end, NULL);
}

static bool has_group(const GRegex *pattern, const char *name) {
    return g_regex_get_string_number(pattern, name) >= 0;
}

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    static const char *const LINE_ENDS[] = {"\r", "\n", "\r\n", ""};
    Text *const meter = device->state;
    const char *const line_end =
        LINE_ENDS[pb_ini_choice(ini, pb_ini_get(ini, section, "line_end", "cr"),
                                (const char *const[]){"cr", "lf", "crlf", "none", NULL})];
    for (int i = 0; i < MAX_START_COMMANDS; i++) {
        g_autofree char *key = g_strdup_printf("start_%d", i + 1);
        g_autofree char *reply_key = g_strconcat(key, "_reply", NULL);
        meter->start[i] = read_command(pb_ini_get(ini, section, key, NULL), line_end);
        meter->start_replies[i] = pb_ini_text(pb_ini_get(ini, section, reply_key, NULL));
    }
    meter->trigger = read_command(pb_ini_require(ini, section, "trigger", "M1"), line_end);
    meter->stop = read_command(pb_ini_get(ini, section, "stop", NULL), line_end);
    const PbIniEntry *const reply =
        pb_ini_require(ini, section, "reply", "(?<Lv>[^,]+),(?<x>[^,]+),(?<y>[^,]+)");
    meter->reply = pb_ini_regex(ini, reply);
    meter->ignored = pb_ini_regex(ini, pb_ini_get(ini, section, "ignore", NULL));
    meter->refusal = pb_ini_regex(ini, pb_ini_get(ini, section, "error", NULL));
    if (meter->reply && !has_group(meter->reply, "Lv") && !has_group(meter->reply, "Y"))
        pb_ini_fault(ini, reply,
                     "reply must name its fields: (?<Lv>...) with x and y, or X, Y and Z.");
    meter->gap_s =
        pb_ini_number(ini, pb_ini_get(ini, section, "character_gap_ms", "0"), (PbRange){0, 999}) /
        1000;
    const PbIniEntry *const unit = pb_ini_get(ini, section, "unit", "cd/m2");
    if (isnan(meter->scale = pb_luminance_scale(unit->value)))
        pb_ini_fault(ini, unit, "unit: write cd/m2 or fL.");
}

static void clear(PbDevice *device) {
    Text *const meter = device->state;
    for (size_t i = 0; i < MAX_START_COMMANDS; i++) {
        g_free(meter->start[i]);
        g_free(meter->start_replies[i]);
    }
    g_free(meter->trigger);
    g_free(meter->stop);
    g_clear_pointer(&meter->reply, g_regex_unref);
    g_clear_pointer(&meter->ignored, g_regex_unref);
    g_clear_pointer(&meter->refusal, g_regex_unref);
}

static bool send(PbExchange *exchange, PbDevice *device, const char *command, double wait_s,
                 GError **error) {
    return pb_exchange_drain(device, 0, error) &&
           pb_exchange_start_raw(exchange, device, command, ((const Text *)device->state)->gap_s,
                                 wait_s, error);
}

/* Such a reply need have no line end. */
static bool await_text(const PbExchange *exchange, const char *text, GError **error) {
    PbChannel *const channel = exchange->device->channel;
    g_autoptr(GError) fault = NULL;
    while (!strstr(channel->pending->str, text)) {
        if (channel->pending->len <= MAX_REPLY_BYTES &&
            pb_channel_await(channel, channel->pending->len + 1, exchange->deadline_us, &fault))
            continue;
        return fault && channel->pending->len == 0
                   ? pb_exchange_pass_on(exchange, &fault, error)
                   : pb_exchange_nonsense(exchange, channel->pending->str, error);
    }
    return true;
}

static bool start(PbDevice *device, GError **error) {
    const Text *const meter = device->state;
    if (device->is_recovering && !pb_exchange_outwait(device, error))
        return false;
    for (size_t i = 0; i < MAX_START_COMMANDS; i++) {
        PbExchange exchange;
        if (meter->start[i] &&
            (!send(&exchange, device, meter->start[i], device->timeout_s, error) ||
             (meter->start_replies[i] && !await_text(&exchange, meter->start_replies[i], error)) ||
             !pb_exchange_drain(device, 3 * PB_QUIET_S, error)))
            return false;
    }
    return true;
}

static void stop(PbDevice *device) {
    const Text *const meter = device->state;
    PbExchange exchange;
    if (meter->stop)
        send(&exchange, device, meter->stop, 0.5, NULL);
}

/* NAN for a field that the pattern does not have. Clears *is_sound for one that is no number. */
static double field(const GMatchInfo *match, const char *name, bool *is_sound) {
    g_autofree char *text = g_match_info_fetch_named(match, name);
    const double value = text ? pb_field_number(text) : NAN;
    *is_sound = *is_sound && !(has_group(g_match_info_get_regex(match), name) && isnan(value));
    return value;
}

static bool parse(const Text *meter, const char *line, PbLight *light) {
    g_autoptr(GMatchInfo) match = NULL;
    bool is_sound = g_regex_match(meter->reply, line, 0, &match);
    if (!is_sound)
        return false;
    const PbXyz xyz = {field(match, "X", &is_sound), field(match, "Y", &is_sound),
                       field(match, "Z", &is_sound)};
    const PbLight given = {field(match, "Lv", &is_sound),
                           {field(match, "x", &is_sound), field(match, "y", &is_sound)}};
    light->luminance_cd_m2 =
        meter->scale * (isnan(given.luminance_cd_m2) ? xyz.Y : given.luminance_cd_m2);
    light->xy = isnan(given.xy.x) ? pb_light_from_xyz(xyz).xy : given.xy;
    return is_sound;
}

static bool matches(const GRegex *pattern, const char *line) {
    return pattern && g_regex_match(pattern, line, 0, NULL);
}

static bool read_light(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error) {
    (void)refresh_hz;
    const Text *const meter = device->state;
    PbExchange exchange;
    if (!send(&exchange, device, meter->trigger, device->timeout_s, error))
        return false;
    for (int i = 0;; i++) {
        g_autofree char *line = pb_exchange_line(&exchange, error);
        if (!line)
            return false;
        if (matches(meter->refusal, line)) {
            g_autofree char *excerpt = pb_text_excerpt(line);
            return pb_fail(error, PB_ERROR_INSTRUMENT,
                           "it reports an error: \"%s\". Look it up in the meter's manual.",
                           excerpt);
        }
        if (parse(meter, line, &sample->light))
            return meter->ignored ? pb_exchange_drain(device, PB_QUIET_S, error)
                                  : pb_exchange_check_echo(&exchange, line, error) &&
                                        pb_exchange_expect_silence(device, error);
        if (i == MAX_IGNORED_LINES || !matches(meter->ignored, line))
            return pb_exchange_nonsense(&exchange, line, error);
    }
}

const PbDriver PB_TEXT_DRIVER = {
    .name = "text",
    .serial = {9600, 8, 'N', 1, false},
    .line_end = "",
    .timeout_s = 30,
    .reading_s = 2,
    .state_size = sizeof(Text),
    .emulator = &PB_PR655_EMULATOR,
    .opens_unheard = true,
    .configure = configure,
    .start = start,
    .resynchronize = pb_exchange_outwait,
    .stop = stop,
    .clear = clear,
    .meter = &(const PbMeterOps){.read_light = read_light},
};
