/* A program that speaks the `command` protocol in every role. */
#include "common/json.h"
#include "instruments/emulators/emulator.h"
#include "instruments/emulators/kinds.h"

#include <math.h>

enum { MAX_SAMPLES = 4000000 };

static const double CODES_PER_VOLT = 16384;

static bool say_ok(PbEmulator *emulator) {
    pb_scene_publish(emulator->scene);
    pb_emulator_say(emulator, "{\"ok\":true}");
    return true;
}

static bool hello(PbEmulator *emulator, json_t *request) {
    (void)request;
    pb_emulator_say(emulator, "{\"ok\":true,\"model\":\"emulator\",\"serial\":\"%s\"}",
                    PB_SIMULATED_SERIAL);
    return true;
}

static bool show(PbEmulator *emulator, json_t *request) {
    const double seconds_to_change_rate = 1;
    PbPattern pattern;
    const double refresh_hz = pb_json_value(json_object_get(request, "refresh_hz"));
    if (!(refresh_hz >= 1) || !pb_pattern_from_json(json_object_get(request, "pattern"), &pattern))
        return false;
    emulator->busy_s +=
        refresh_hz == emulator->scene->pattern.refresh_hz ? 1 / refresh_hz : seconds_to_change_rate;
    pattern.refresh_hz = refresh_hz;
    pb_scene_show(emulator->scene, &pattern);
    return say_ok(emulator);
}

static bool switch_video(PbEmulator *emulator, json_t *request) {
    return json_is_boolean(json_object_get(request, "on")) && say_ok(emulator);
}

static bool move(PbEmulator *emulator, json_t *request) {
    double x = 0;
    double y = 0;
    if (json_unpack(request, "{sF sF}", "x", &x, "y", &y) != 0)
        return false;
    emulator->busy_s += pb_scene_move(emulator->scene, x, y);
    return say_ok(emulator);
}

static bool aim(PbEmulator *emulator, json_t *request) {
    PbPlace place = emulator->scene->stage;
    if (json_unpack(request, "{sF sF}", "theta_deg", &place.theta_deg, "phi_deg", &place.phi_deg) ||
        place.theta_deg < 0 || place.theta_deg > 90 || fabs(place.phi_deg) > 360)
        return false;
    emulator->busy_s += pb_place_equal(&place, &emulator->scene->stage) ? 0 : 0.5;
    pb_scene_aim(emulator->scene, &place);
    return say_ok(emulator);
}

static bool read_light(PbEmulator *emulator, json_t *request) {
    (void)request;
    const PbXyz xyz = pb_scene_xyz(emulator->scene, emulator->offset_mm);
    g_autoptr(json_t) reply =
        json_pack("{sb sf sf sf}", "ok", true, "X", xyz.X, "Y", xyz.Y, "Z", xyz.Z);
    g_autofree char *text = pb_json_text(reply);
    emulator->busy_s += 0.1;
    pb_emulator_say(emulator, "%s", text);
    return true;
}

static bool capture(PbEmulator *emulator, json_t *request) {
    const double seconds = pb_json_value(json_object_get(request, "seconds"));
    const double rate_hz = round(pb_json_value(json_object_get(request, "rate_hz")));
    const double count = round(seconds * rate_hz);
    if (!(seconds > 0 && count >= 1 && count <= MAX_SAMPLES))
        return false;
    g_autoptr(PbWaveform) volts =
        pb_scene_record(emulator->scene, emulator->offset_mm, (size_t)count, rate_hz);
    g_string_append_printf(emulator->output, "{\"ok\":true,\"rate_hz\":%.0f,\"samples\":[",
                           rate_hz);
    for (size_t i = 0; i < volts->count; i++) {
        char code[24];
        g_snprintf(code, sizeof code, ",%ld", lround(volts->samples[i] * CODES_PER_VOLT));
        g_string_append(emulator->output, code + (i == 0));
    }
    emulator->busy_s += seconds;
    pb_emulator_say(emulator, "]}");
    return true;
}

static void answer(PbEmulator *emulator, const char *line) {
    static const struct {
        const char *op;
        bool (*handle)(PbEmulator *, json_t *);
    } HANDLERS[] = {{"hello", hello}, {"show", show},       {"video", switch_video}, {"move", move},
                    {"aim", aim},     {"read", read_light}, {"capture", capture}};
    g_autoptr(json_t) request = json_loads(line, 0, NULL);
    const char *const op = json_string_value(json_object_get(request, "op"));
    for (size_t i = 0; i < G_N_ELEMENTS(HANDLERS); i++)
        if (g_strcmp0(op, HANDLERS[i].op) == 0 && HANDLERS[i].handle(emulator, request))
            return;
    pb_emulator_say(emulator, "{\"ok\":false,\"error\":\"the request is not understood\"}");
}

const PbEmulatorKind PB_COMMAND_EMULATOR = {.line_end = "\n", .answer = answer};
