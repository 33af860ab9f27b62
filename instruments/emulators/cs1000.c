/* A CS-1000. The forms of its numbers and its error codes are not known, and are made up here. */
#include "instruments/emulators/emulator.h"
#include "instruments/emulators/kinds.h"

enum { BLOCK_VALUES = 28 };

typedef struct {
    PbLight light; /* the last one measured */
    bool sends_spectrum;
    size_t next_value;
} State;

static void send_data(PbEmulator *emulator, State *state) {
    g_autoptr(GString) line = g_string_new(NULL);
    if (state->sends_spectrum) {
        g_autoptr(PbSpectrum) spectrum = pb_emulator_spectrum(state->light);
        for (size_t i = 0; i < BLOCK_VALUES && state->next_value < spectrum->count; i++)
            g_string_append_printf(
                line, "%s%s", i > 0 ? "," : "",
                pb_emulator_exponential(spectrum->radiances[state->next_value++], 4).text);
    } else {
        PbNumberText figures[PB_LISTED_FIGURES];
        pb_emulator_figures(state->light, figures);
        g_string_append(line, pb_emulator_exponential(state->light.luminance_cd_m2 / 300, 3).text);
        for (size_t i = 0; i < PB_LISTED_FIGURES; i++)
            g_string_append_printf(line, ",%s", figures[i].text);
    }
    pb_emulator_say(emulator, "%s", line->str);
}

static void answer(PbEmulator *emulator, const char *command) {
    State *const state = emulator->state;
    if (g_str_equal(command, "MES,1")) {
        state->light = pb_emulator_light(emulator);
        emulator->busy_s += 3;
        pb_emulator_say(emulator, "OK,1.000\nOK");
    } else if (g_str_equal(command, "BDR,1,0,0") || g_str_equal(command, "BDR,0,0,0")) {
        *state = (State){state->light, command[4] == '0', 0};
        pb_emulator_say(emulator, "OK");
    } else if (g_str_equal(command, "&") && state->light.xy.y > 0) {
        send_data(emulator, state);
    } else {
        const bool is_known =
            g_regex_match_simple("^(RMT,[01]|MES,0|MMS,1,[\\d.]+)$", command, 0, 0);
        pb_emulator_say(emulator, is_known ? "OK" : "ER00");
    }
}

const PbEmulatorKind PB_CS1000_EMULATOR = {
    .state_size = sizeof(State), .line_end = "\n", .answer = answer};
