#include "instruments/meters/text_meter.h"

#include "common/text/heading.h"
#include "common/text/ini_value.h"

#include <math.h>

enum { MAX_IGNORED_LINES = 500 };

static bool has_group(const GRegex *pattern, const char *name) {
    return g_regex_get_string_number(pattern, name) >= 0;
}

void pb_text_meter_configure(PbDevice *device, PbIni *ini, const char *section) {
    PbTextMeter *const meter = device->state;
    meter->trigger =
        pb_dialog_command(&meter->dialog, pb_ini_require(ini, section, "trigger", "M1"));
    pb_dialog_add_query(device, meter->trigger);
    const PbIniEntry *const reply =
        pb_ini_require(ini, section, "reply", "(?<Lv>[^,]+),(?<x>[^,]+),(?<y>[^,]+)");
    meter->reply = pb_ini_regex(ini, reply);
    meter->ignored = pb_ini_regex(ini, pb_ini_get(ini, section, "ignore", NULL));
    if (meter->reply && !has_group(meter->reply, "Lv") && !has_group(meter->reply, "Y"))
        pb_ini_fault(ini, reply,
                     "reply must name its fields: (?<Lv>...) with x and y, or X, Y and Z.");
    const PbIniEntry *const unit = pb_ini_get(ini, section, "unit", "cd/m2");
    if (isnan(meter->scale = pb_luminance_scale(unit->value)))
        pb_ini_fault(ini, unit, "unit: write cd/m2 or fL.");
}

void pb_text_meter_clear(PbTextMeter *meter) {
    g_free(meter->trigger);
    g_clear_pointer(&meter->reply, g_regex_unref);
    g_clear_pointer(&meter->ignored, g_regex_unref);
}

/* NAN for a field that the pattern does not have. Clears *is_sound for one that is no number. */
static double field(const GMatchInfo *match, const char *name, bool *is_sound) {
    g_autofree char *text = g_match_info_fetch_named(match, name);
    const double value = text ? pb_field_number(text) : NAN;
    *is_sound = *is_sound && !(has_group(g_match_info_get_regex(match), name) && isnan(value));
    return value;
}

static bool parse(const PbTextMeter *meter, const GMatchInfo *match, PbLight *light) {
    bool is_sound = true;
    const PbXyz xyz = {field(match, "X", &is_sound), field(match, "Y", &is_sound),
                       field(match, "Z", &is_sound)};
    const PbLight given = {field(match, "Lv", &is_sound),
                           {field(match, "x", &is_sound), field(match, "y", &is_sound)}};
    light->luminance_cd_m2 =
        meter->scale * (isnan(given.luminance_cd_m2) ? xyz.Y : given.luminance_cd_m2);
    light->xy = isnan(given.xy.x) ? pb_light_from_xyz(xyz).xy : given.xy;
    return is_sound;
}

static bool is_flagged(const GMatchInfo *match, const char *group) {
    g_autofree char *text = g_match_info_fetch_named(match, group);
    return text && *text;
}

static bool take_flags(const GMatchInfo *match, PbMeterSample *sample, GError **error) {
    if (is_flagged(match, "under_range"))
        pb_sample_flag_under_range(sample, "flagged in its reply");
    return !is_flagged(match, "over_range") ||
           pb_fail(error, PB_ERROR_OVER_RANGE,
                   "the light is over range. Shorten its integration time, or use a filter.");
}

/* Where other lines are expected, more of them may follow the reading. */
static bool expect_end(const PbExchange *exchange, const char *line, GError **error) {
    PbDevice *const device = exchange->device;
    return ((const PbTextMeter *)device->state)->ignored
               ? pb_exchange_drain(device, PB_QUIET_S, error)
               : pb_exchange_check_echo(exchange, line, error) &&
                     pb_exchange_expect_silence(device, error);
}

static bool read_light(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error) {
    (void)refresh_hz;
    const PbTextMeter *const meter = device->state;
    PbExchange exchange;
    if (!pb_dialog_send(&exchange, device, meter->trigger, error))
        return false;
    for (int i = 0;; i++) {
        g_autofree char *line = pb_exchange_line(&exchange, error);
        g_autoptr(GMatchInfo) match = NULL;
        if (!line || !pb_dialog_check_line(&exchange, line, error))
            return false;
        if (g_regex_match(meter->reply, line, 0, &match) && parse(meter, match, &sample->light))
            return expect_end(&exchange, line, error) && take_flags(match, sample, error);
        if (i == MAX_IGNORED_LINES || !meter->ignored ||
            !g_regex_match(meter->ignored, line, 0, NULL))
            return pb_exchange_nonsense(&exchange, line, error);
    }
}

const PbMeterOps PB_TEXT_METER_OPS = {.read_light = read_light};
