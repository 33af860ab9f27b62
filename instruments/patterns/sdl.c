/* The computer's own video output as the generator. A second process of this program draws. */
#include "common/text/ini_value.h"
#include "instruments/driver/exchange.h"
#include "instruments/links/child.h"
#include "instruments/patterns/screen.h"
#include "instruments/patterns/screen_server.h"

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    PbScreenSettings *const settings = device->state;
    g_autofree char *display = pb_ini_label(ini, pb_ini_require(ini, section, "display", "HDMI-1"));
    pb_identity_set(settings->display, display ? display : "");
    settings->wait_s =
        pb_ini_number(ini, pb_ini_get(ini, section, "wait_s", "10"), (PbRange){0, 600});
    settings->stated_hz =
        pb_ini_number(ini, pb_ini_get(ini, section, "refresh_hz", NULL), (PbRange){1, 500});
    settings->accepts_a_timer = !pb_ini_flag(ini, pb_ini_get(ini, section, "vsync", "true"));
    device->timeout_s = device->driver->timeout_s + settings->wait_s;
}

static bool explain_silence(GError **fault, GError **error) {
    if (pb_error_is(*fault, PB_ERROR_ABORTED))
        return pb_pass_on(error, fault);
    return pb_fail(error, PB_ERROR_GONE,
                   "the display server %s. Check that the desktop session is still running.",
                   pb_error_is(*fault, PB_ERROR_TIMEOUT) ? "does not answer" : "was lost");
}

/* The connector that a number was found to mean is kept for every later opening. */
static void take_settings(PbDevice *device, json_t *settings) {
    const char *const connector = json_string_value(json_object_get(settings, "connector"));
    pb_device_record_all(device, settings);
    if (connector) {
        pb_identity_set(((PbScreenSettings *)device->state)->display, connector);
        pb_identity_set(device->identity.model, connector);
    }
}

/* Takes the request over. */
static bool request(PbDevice *device, json_t *json, GError **error) {
    g_autoptr(json_t) owned = json;
    g_autofree char *text = pb_json_text(owned);
    g_autoptr(GError) fault = NULL;
    PbExchange exchange;
    g_autofree char *line = pb_exchange_start(&exchange, device, text, device->timeout_s, &fault)
                                ? pb_exchange_line(&exchange, &fault)
                                : NULL;
    if (!line)
        return explain_silence(&fault, error);
    g_autoptr(json_t) answer = json_loads(line, 0, NULL);
    const char *const cause = json_string_value(json_object_get(answer, "error"));
    take_settings(device, json_object_get(answer, "settings"));
    if (json_is_true(json_object_get(answer, "ok")))
        return true;
    return cause ? pb_fail(error,
                           json_is_true(json_object_get(answer, "gone")) ? PB_ERROR_GONE
                                                                         : PB_ERROR_INSTRUMENT,
                           "%s", cause)
                 : pb_exchange_nonsense(&exchange, line, error);
}

static bool start(PbDevice *device, GError **error) {
    const PbScreenSettings *const settings = device->state;
    PbLink *const link = pb_child_open("/proc/self/exe " PB_SCREEN_SERVER_COMMAND, "/",
                                       &device->context->clock, error);
    if (!link)
        return false;
    device->channel = pb_channel_new(link);
    return request(device,
                   json_pack("{ss ss sf so sb}", "op", "open", "display", settings->display,
                             "wait_s", settings->wait_s, "stated_hz",
                             pb_json_number(settings->stated_hz), "accepts_a_timer",
                             settings->accepts_a_timer),
                   error);
}

static bool show(PbDevice *device, const PbPattern *pattern, PbPixels pixels, GError **error) {
    return request(device,
                   json_pack("{ss si si sf so}", "op", "show", "width", pixels.width, "height",
                             pixels.height, "refresh_hz", pattern->refresh_hz, "pattern",
                             pb_pattern_to_json(pattern)),
                   error);
}

static bool find_panel(PbDevice *device, GError **error) {
    return request(device, json_pack("{ss}", "op", "find"), error);
}

static bool confirm(PbDevice *device, GError **error) {
    return request(device, json_pack("{ss}", "op", "check"), error);
}

const PbDriver PB_SDL_DRIVER = {
    .name = "sdl",
    .wire = PB_WIRE_NONE,
    .line_end = "\n",
    .timeout_s = 20,
    .state_size = sizeof(PbScreenSettings),
    .configure = configure,
    .start = start,
    .confirm = confirm,
    .pattern = &(const PbPatternOps){.show = show, .find_panel = find_panel},
};
