/* A SCPI supply of one output, which powers the panel. It wakes set to 12 V. */
#include "instruments/driver/exchange.h"
#include "instruments/emulators/emulator.h"
#include "instruments/emulators/kinds.h"

#include <math.h>
#include <string.h>

typedef struct {
    bool is_awake, is_on;
    double volts, limit_a;
} State;

static void greet(PbEmulator *emulator) {
    State *const state = emulator->state;
    if (!state->is_awake)
        *state = (State){.is_awake = true, .volts = 12, .limit_a = 3};
}

static void answer(PbEmulator *emulator, const char *command) {
    State *const state = emulator->state;
    PbScene *const scene = emulator->scene;
    if (g_str_has_prefix(command, "VOLT "))
        state->volts = pb_field_number(command + strlen("VOLT "));
    if (g_str_has_prefix(command, "CURR "))
        state->limit_a = pb_field_number(command + strlen("CURR "));
    if (g_str_equal(command, "OUTP ON") || g_str_equal(command, "OUTP OFF"))
        state->is_on = g_str_equal(command, "OUTP ON");
    const double wanted_a = scene->panel.current_a * pb_sim_panel_load(&scene->pattern);
    const double share = state->is_on * fmin(state->limit_a / wanted_a, 1);
    scene->is_powered = share * state->volts > 0.8 * scene->panel.vdd_v;
    if (g_str_equal(command, "*IDN?"))
        pb_emulator_say(emulator, "panelbench,supply,%s,emulator", PB_SIMULATED_SERIAL);
    else if (g_str_equal(command, "OUTP?"))
        pb_emulator_say(emulator, "%d", state->is_on);
    else if (g_str_equal(command, "VOLT?") || g_str_equal(command, "MEAS:VOLT?"))
        pb_emulator_say(emulator, "%s",
                        pb_fixed((command[0] == 'V' ? 1 : share) * state->volts, 3).text);
    else if (g_str_equal(command, "MEAS:CURR?"))
        pb_emulator_say(emulator, "%s", pb_fixed(share * wanted_a, 4).text);
}

const PbEmulatorKind PB_SUPPLY_EMULATOR = {.state_size = sizeof(State),
                                           .line_end = "\n",
                                           .answer = answer,
                                           .greet = greet,
                                           .is_on_the_network = true};
