/* An SR-3, a BM-7A and a BM-5A. The first wakes with its narrowest field, and the second at its
 * fast response. */
#include "instruments/emulators/emulator.h"
#include "instruments/emulators/kinds.h"

typedef struct {
    bool is_remote, omits_spectrum, is_zeroed, is_slow;
    int field; /* the n of FLDn */
} State;

static void say_lines(PbEmulator *emulator, const char *words) {
    g_auto(GStrv) lines = g_strsplit(words, " ", -1);
    for (char **line = lines; *line; line++)
        pb_emulator_say(emulator, "%s", *line);
}

static void say_light(PbEmulator *emulator, PbLight light) {
    PbNumberText figures[PB_LISTED_FIGURES];
    pb_emulator_figures(light, figures);
    for (size_t i = 0; i < PB_LISTED_FIGURES; i++)
        pb_emulator_say(emulator, "%s", figures[i].text);
}

static void answer_others(PbEmulator *emulator, const char *command, const char *model,
                          const char *known) {
    const char *const value = g_str_equal(command, "WHO")   ? model
                              : g_str_equal(command, "SRL") ? PB_SIMULATED_SERIAL
                              : g_str_equal(command, "VER") ? "emulator"
                                                            : NULL;
    if (value)
        pb_emulator_say(emulator, "OK\r\n%s\r\nEND", value);
    else
        pb_emulator_say(emulator, g_regex_match_simple(known, command, 0, 0) ? "OK" : "NO");
}

static void measure_sr3(PbEmulator *emulator) {
    const PbLight light = pb_emulator_light(emulator);
    if (light.luminance_cd_m2 > PB_EMULATOR_MOST_CD_M2) {
        say_lines(emulator, "OK E001 END");
        return;
    }
    pb_emulator_say(emulator, "OK\r\n%d\r\n100", ((const State *)emulator->state)->field);
    pb_emulator_say(emulator, "%s", pb_emulator_exponential(light.luminance_cd_m2 / 300, 3).text);
    say_light(emulator, light);
    g_autoptr(PbSpectrum) spectrum =
        ((const State *)emulator->state)->omits_spectrum ? NULL : pb_emulator_spectrum(light);
    for (size_t i = 0; spectrum && i < spectrum->count; i++)
        pb_emulator_say(emulator, "%.0f %s", spectrum->wavelengths_nm[i],
                        pb_emulator_exponential(spectrum->radiances[i], 6).text);
    pb_emulator_say(emulator, "END");
    emulator->busy_s += (light.luminance_cd_m2 < 2 ? 8 : 1.5) + (spectrum ? 7.6 : 0);
}

static void answer_sr3(PbEmulator *emulator, const char *command) {
    State *const state = emulator->state;
    state->is_remote |= g_str_equal(command, "RM");
    if (!state->is_remote)
        pb_emulator_say(emulator, "NO");
    else if (g_str_equal(command, "ST"))
        measure_sr3(emulator);
    else
        answer_others(emulator, command, "SR-3A",
                      "^(RM|LM|D[01]|FLD[1-4]|A0|A[12] [\\d.]+|NS|HS)$");
    if (g_str_equal(command, "D0") || g_str_equal(command, "D1"))
        state->omits_spectrum = command[1] == '1';
    if (state->is_remote && g_regex_match_simple("^FLD[1-4]$", command, 0, 0))
        state->field = command[3] - '0';
    state->is_remote &= !g_str_equal(command, "LM");
}

static void switch_sr3_on(PbEmulator *emulator) {
    ((State *)emulator->state)->field = 4;
}

/* The two BM meters number these the other way round. */
static const char *range_code(PbLight light, const char *under, const char *over) {
    return light.luminance_cd_m2 < PB_EMULATOR_LEAST_CD_M2  ? under
           : light.luminance_cd_m2 > PB_EMULATOR_MOST_CD_M2 ? over
                                                            : "D0";
}

static void answer_bm7(PbEmulator *emulator, const char *command) {
    State *const state = emulator->state;
    if (g_str_equal(command, "CA")) {
        state->is_zeroed = true;
        emulator->busy_s += 3;
        say_lines(emulator, "OK END");
    } else if (!g_str_equal(command, "ST")) {
        state->is_slow =
            g_str_equal(command, "TS") || (state->is_slow && !g_str_equal(command, "TF"));
        answer_others(emulator, command, "BM-7A", "^(TF|TS|MA)$");
    } else if (!state->is_zeroed) {
        say_lines(emulator, "OK E004");
    } else {
        emulator->busy_s += 0.5;
        const PbLight light = pb_emulator_light(emulator);
        pb_emulator_say(emulator, "OK\r\n%s", range_code(light, "D1", "D2"));
        say_lines(emulator, state->is_slow ? "TS" : "TF");
        say_lines(emulator, "MA X3 Y3 Z3 UC F4 K0 FG0 GK0");
        say_light(emulator, light);
        pb_emulator_say(emulator, "END");
    }
}

static void answer_bm5(PbEmulator *emulator, const char *command) {
    if (!g_str_equal(command, "ST"))
        return;
    PbNumberText figures[PB_LISTED_FIGURES];
    const PbLight light = pb_emulator_light(emulator);
    pb_emulator_figures(light, figures);
    emulator->busy_s += 2;
    pb_emulator_say(emulator, "%sTFRAR3UCF4 x= %s y= %s X= %s Y= %s Z= %s",
                    range_code(light, "D2", "D1"), figures[4].text, figures[5].text,
                    figures[1].text, figures[2].text, figures[3].text);
}

const PbEmulatorKind PB_SR3_EMULATOR = {.state_size = sizeof(State),
                                        .line_end = "\r\n",
                                        .answer = answer_sr3,
                                        .switch_on = switch_sr3_on};
const PbEmulatorKind PB_BM7_EMULATOR = {
    .state_size = sizeof(State), .line_end = "\r\n", .answer = answer_bm7};
const PbEmulatorKind PB_BM5_EMULATOR = {.line_end = "\r", .answer = answer_bm5};
