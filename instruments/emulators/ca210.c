/* A CA-210 with one probe. It wakes in fL with three digits on somebody's calibration channel, so a
 * driver must set what it needs. */
#include "common/text/heading.h"
#include "common/text/number.h"
#include "instruments/driver/exchange.h"
#include "instruments/emulators/emulator.h"
#include "instruments/emulators/kinds.h"

#include <math.h>
#include <string.h>

/* In the order of their numbers for STR; NULL where that number is not known. */
static const char *const SETTINGS[] = {"MDS", "SCS", NULL, "MCH", NULL, NULL, "LUS", "FSC", "SNF"};
enum { MODE = 0, SYNC = 1, CHANNEL = 3, UNIT = 6, DIGITS = 8 };
enum { MODE_XYLV = 0, MODE_UV = 5, MODE_FMA = 6, MODE_XYZ = 7 };

typedef struct {
    double settings[G_N_ELEMENTS(SETTINGS)];
    bool is_zeroed;
} State;

/* As many digits as the display has, less one for a sign, and a point unless it comes last. */
static PbNumberText displayed(double value, int digits) {
    const bool is_negative = pb_round(value, digits - 1) < 0;
    const int places = digits - is_negative;
    int decimals = places;
    while (decimals > 0 && pb_round(fabs(value), decimals) >= pow(10, places - decimals))
        decimals--;
    const PbNumberText fixed = pb_fixed(fabs(value), decimals);
    PbNumberText shown;
    g_snprintf(shown.text, sizeof shown.text, "%s%s", is_negative ? "-" : "",
               fixed.text + (decimals == places));
    return shown;
}

static void report_light(PbEmulator *emulator, PbLight light) {
    const double *const settings = ((State *)emulator->state)->settings;
    const int digits = settings[DIGITS] == 1 ? 4 : 3;
    const int flags = light.luminance_cd_m2 < PB_EMULATOR_LEAST_CD_M2 ? 4 : 0;
    light.luminance_cd_m2 *= settings[CHANNEL] == 0 ? 1 : PB_EMULATOR_USER_CHANNEL_GAIN;
    light.luminance_cd_m2 /= settings[UNIT] == 1 ? 1 : pb_luminance_scale("fL");
    const PbXyz xyz = pb_xyz_from_light(light);
    const PbChromaticity point = settings[MODE] == MODE_UV ? pb_uv_from_xy(light.xy) : light.xy;
    const double scale = pow(10, digits);
    if (light.luminance_cd_m2 > scale - 1)
        pb_emulator_say(emulator, "ER22");
    else if (settings[MODE] == MODE_XYZ)
        pb_emulator_say(emulator, "OK%02d,P1 %s;%s;%s", flags, displayed(xyz.X, digits).text,
                        displayed(xyz.Y, digits).text, displayed(xyz.Z, digits).text);
    else
        pb_emulator_say(emulator, "OK%02d,P1 %0*ld;%0*ld;%s", flags, digits,
                        lround(point.x * scale), digits, lround(point.y * scale),
                        displayed(xyz.Y, digits).text);
}

static void report_fma(PbEmulator *emulator, PbLight light) {
    const double percent = pb_scene_fma_percent(emulator->scene, emulator->offset_mm);
    if (light.luminance_cd_m2 < 5)
        pb_emulator_say(emulator, "ER52");
    else if (percent > 100)
        pb_emulator_say(emulator, "ER50");
    else
        pb_emulator_say(emulator, "OK00,P1 %5s", pb_fixed(percent, 1).text);
}

static void measure(PbEmulator *emulator) {
    const State *const state = emulator->state;
    const PbLight light = pb_emulator_light(emulator);
    emulator->busy_s += light.luminance_cd_m2 < 2 ? 1 / 5.0 : 1 / 17.0;
    if (!state->is_zeroed)
        pb_emulator_say(emulator, "ER10");
    else if (state->settings[MODE] == MODE_FMA)
        report_fma(emulator, light);
    else
        report_light(emulator, light);
}

static bool is_among(double value, const char *digits) {
    return value >= 0 && value <= 9 && value == floor(value) && strchr(digits, '0' + (int)value);
}

static bool accepts(const char *name, double value) {
    static const char *const CHOICES[][2] = {{"COM", "012"}, {"SCS", "0123"}, {"FSC", "012"},
                                             {"LUS", "01"},  {"SNF", "01"},   {"MDS", "0567"},
                                             {"OPR", "1"},   {"DPR", "1"}};
    for (size_t i = 0; i < G_N_ELEMENTS(CHOICES); i++)
        if (g_str_equal(name, CHOICES[i][0]) && is_among(value, CHOICES[i][1]))
            return true;
    return (g_str_equal(name, "SCS") && value >= 40 && value <= 200) ||
           (g_str_equal(name, "MCH") && value >= 0 && value <= 99);
}

static void answer_with_value(PbEmulator *emulator, const char *name, double value) {
    double *const settings = ((State *)emulator->state)->settings;
    if (g_str_equal(name, "RPR") && value == 1) {
        pb_emulator_say(emulator, "OK00,%s", PB_SIMULATED_SERIAL);
    } else if (g_str_equal(name, "STR") && is_among(value, "013678")) {
        pb_emulator_say(emulator, "OK00,%s", pb_short(settings[(int)value]).text);
    } else if (accepts(name, value)) {
        for (size_t i = 0; i < G_N_ELEMENTS(SETTINGS); i++)
            if (g_strcmp0(name, SETTINGS[i]) == 0)
                settings[i] = value;
        pb_emulator_say(emulator, "OK00");
    } else {
        pb_emulator_say(emulator, "ER10");
    }
}

static void answer(PbEmulator *emulator, const char *command) {
    g_auto(GStrv) parts = g_strsplit(command, ",", 2);
    emulator->busy_s += 0.004;
    if (g_str_equal(command, "MES")) {
        measure(emulator);
    } else if (g_str_equal(command, "ZRC")) {
        ((State *)emulator->state)->is_zeroed = true;
        emulator->busy_s += 2;
        pb_emulator_say(emulator, "OK00");
    } else if (g_str_equal(command, "IDO")) {
        pb_emulator_say(emulator, "OK00,%-16s%s", "CA-210", "emulator");
    } else {
        answer_with_value(emulator, parts[0], parts[1] ? pb_field_number(parts[1]) : NAN);
    }
}

static void switch_on(PbEmulator *emulator) {
    ((State *)emulator->state)->settings[CHANNEL] = 3;
}

const PbEmulatorKind PB_CA210_EMULATOR = {
    .state_size = sizeof(State), .line_end = "\r", .answer = answer, .switch_on = switch_on};
