/* A CA-410 with one probe. It wakes in fL on somebody's calibration channel. */
#include "common/text/heading.h"
#include "instruments/emulators/emulator.h"
#include "instruments/emulators/kinds.h"

typedef struct {
    bool is_zeroed, skips_color, skips_flicker, is_metric;
    int channel, speed;
} State;

static void measure(PbEmulator *emulator, bool with_xyz) {
    const State *const state = emulator->state;
    PbLight light = pb_emulator_light(emulator);
    const bool is_under = light.luminance_cd_m2 < PB_EMULATOR_LEAST_CD_M2;
    const bool is_over = light.luminance_cd_m2 > PB_EMULATOR_MOST_CD_M2;
    light.luminance_cd_m2 *= state->channel == 0 ? 1 : PB_EMULATOR_USER_CHANNEL_GAIN;
    light.luminance_cd_m2 /= state->is_metric ? 1 : pb_luminance_scale("fL");
    const PbXyz xyz = pb_xyz_from_light(light);
    const double values[] = {light.xy.x,
                             light.xy.y,
                             xyz.Y,
                             0,
                             pb_scene_fma_percent(emulator->scene, emulator->offset_mm),
                             xyz.X,
                             xyz.Y,
                             xyz.Z};
    g_autoptr(GString) reply = g_string_new(is_under ? "OK04,P1,0" : "OK00,P1,0");
    for (size_t i = 0; i < (with_xyz ? 8 : 5); i++) {
        const bool is_skipped = i == 4 ? state->skips_flicker : state->skips_color;
        g_string_append_printf(reply, ",%s",
                               i == 3       ? "+0.02"
                               : is_skipped ? "-99999999"
                                            : pb_short(values[i]).text);
    }
    emulator->busy_s += 0.05;
    pb_emulator_say(emulator, "%s", !state->is_zeroed ? "ER10" : is_over ? "ER22" : reply->str);
}

static void take_setting(State *state, const char *command) {
    state->is_zeroed |= g_str_equal(command, "ZRC");
    state->is_metric |= g_str_equal(command, "LUS,1");
    if (g_str_has_prefix(command, "MCH"))
        state->channel = (int)g_ascii_strtoll(command + 4, NULL, 10);
    if (g_str_has_prefix(command, "FSC"))
        state->speed = command[4] - '0';
    if (g_str_has_prefix(command, "MMS")) {
        state->skips_color = command[4] == '2';
        state->skips_flicker = command[4] == '1';
    }
}

static void answer(PbEmulator *emulator, const char *command) {
    State *const state = emulator->state;
    if (g_str_equal(command, "MES,1") || g_str_equal(command, "MES,2")) {
        measure(emulator, command[4] == '2');
    } else if (g_str_equal(command, "IDO,0,1")) {
        pb_emulator_say(emulator, "OK00,CA-410,00800,%-16s,emulator,%s,", "CA-VP427A",
                        PB_SIMULATED_SERIAL);
    } else if (g_str_equal(command, "STR,23")) {
        pb_emulator_say(emulator, "OK00,%d", 2 * state->is_zeroed);
    } else if (g_str_equal(command, "STR,3") || g_str_equal(command, "STR,6")) {
        pb_emulator_say(emulator, "OK00,%d", command[4] == '3' ? state->channel : state->is_metric);
    } else if (g_str_equal(command, "STR,7")) {
        pb_emulator_say(emulator, "OK00,%d", state->speed);
    } else if (g_regex_match_simple("^(ZRC|COM,[01]|SCS,([0-3]|4,[\\d.]+)|FSC,[0-3]|MMS,[0-2]|FMS,"
                                    "0|MDS,0|LUS,1|MCH,\\d\\d?|OPR,1)$",
                                    command, 0, 0)) {
        take_setting(state, command);
        pb_emulator_say(emulator, "OK00");
    } else {
        pb_emulator_say(emulator, "ER10");
    }
}

static void switch_on(PbEmulator *emulator) {
    ((State *)emulator->state)->channel = 3;
}

const PbEmulatorKind PB_CA410_EMULATOR = {
    .state_size = sizeof(State), .line_end = "\r", .answer = answer, .switch_on = switch_on};
