/* A SCPI supply of two outputs. The first is the panel's VDD, and the second can stand for its
 * backlight. Both wake set to 12 V and 3 A. Commands go to the selected output, or to one that
 * "(@n)" names. */
#include "instruments/driver/exchange.h"
#include "instruments/emulators/emulator.h"
#include "instruments/emulators/kinds.h"

#include <math.h>
#include <string.h>

typedef struct {
    bool is_on, was_switched;
    double volts, limit_a;
} Output;

typedef struct {
    Output outputs[2];
    size_t selected;
} State;

static void switch_on(PbEmulator *emulator) {
    State *const state = emulator->state;
    state->outputs[0] = state->outputs[1] = (Output){.volts = 12, .limit_a = 3};
}

static void set(Output *output, const char *command) {
    if (g_str_has_prefix(command, "VOLT "))
        output->volts = pb_field_number(command + strlen("VOLT "));
    if (g_str_has_prefix(command, "CURR "))
        output->limit_a = fmin(pb_field_number(command + strlen("CURR ")), 5);
    if (g_str_equal(command, "OUTP ON") || g_str_equal(command, "OUTP OFF")) {
        output->is_on = g_str_equal(command, "OUTP ON");
        output->was_switched = true;
    }
}

static void tell(PbEmulator *emulator, const Output *output, double wanted_a, const char *command) {
    const double share = output->is_on * fmin(output->limit_a / wanted_a, 1);
    if (g_str_equal(command, "OUTP?"))
        pb_emulator_say(emulator, "%d", output->is_on);
    else if (g_str_equal(command, "VOLT?") || g_str_equal(command, "MEAS:VOLT?"))
        pb_emulator_say(emulator, "%s",
                        pb_fixed((command[0] == 'V' ? 1 : share) * output->volts, 3).text);
    else if (g_str_equal(command, "CURR?"))
        pb_emulator_say(emulator, "%s", pb_fixed(output->limit_a, 3).text);
    else if (g_str_equal(command, "MEAS:CURR?"))
        pb_emulator_say(
            emulator, "%s",
            pb_fixed(pb_liar_read_current(&emulator->scene->liar, share * wanted_a), 4).text);
}

static void answer(PbEmulator *emulator, const char *line) {
    State *const state = emulator->state;
    PbScene *const scene = emulator->scene;
    const bool names_one = g_str_has_suffix(line, "(@1)") || g_str_has_suffix(line, "(@2)");
    const size_t length = strlen(line);
    g_autofree char *command = g_strndup(line, names_one && length > 4 ? length - 5 : length);
    Output *const output = &state->outputs[names_one ? line[length - 2] == '2' : state->selected];
    set(output, command);
    const Output *const vdd = &state->outputs[0];
    const Output *const backlight = &state->outputs[1];
    const double wanted_a = scene->panel.current_a * pb_sim_panel_load(&scene->pattern);
    const double vdd_v = vdd->is_on * fmin(vdd->limit_a / wanted_a, 1) * vdd->volts;
    scene->is_powered =
        vdd_v > 0.8 * scene->panel.vdd_v && (backlight->is_on || !backlight->was_switched);
    tell(emulator, output, wanted_a, command);
    if (g_str_equal(command, "INST:NSEL 1") || g_str_equal(command, "INST:NSEL 2"))
        state->selected = g_str_has_suffix(command, "2") ? 1 : 0;
    else if (g_str_equal(command, "INST:NSEL?"))
        pb_emulator_say(emulator, "%zu", state->selected + 1);
    else if (g_str_equal(command, "*IDN?"))
        pb_emulator_say(emulator, "panelbench,supply,%s,emulator", PB_SIMULATED_SERIAL);
    else if (g_str_equal(command, "SYST:ERR?"))
        pb_emulator_say(emulator, "+0,\"No error\"");
}

const PbEmulatorKind PB_SUPPLY_EMULATOR = {.state_size = sizeof(State),
                                           .line_end = "\n",
                                           .answer = answer,
                                           .switch_on = switch_on,
                                           .is_on_the_network = true};
