/* A GRBL stage. The active area's top left is at X -600 Y -50, with X to the right and Y upward. */
#include "instruments/driver/exchange.h"
#include "instruments/emulators/emulator.h"
#include "instruments/emulators/kinds.h"

#include <string.h>

static const double ORIGIN_MM[2] = {-600, -50};

typedef struct {
    bool is_homed, is_moving;
    double at_mm[2], target_mm[2];
} State;

static void greet(PbEmulator *emulator) {
    *(State *)emulator->state = (State){0};
    pb_emulator_say(emulator, "\r\nGrbl 1.1h ['$' for help]\r\n[MSG:'$H'|'$X' to unlock]");
}

static void arrive(PbEmulator *emulator) {
    State *const state = emulator->state;
    const PbSimPanel *const panel = &emulator->scene->panel;
    memcpy(state->at_mm, state->target_mm, sizeof state->at_mm);
    state->is_moving = false;
    emulator->busy_s +=
        pb_scene_move(emulator->scene, (state->at_mm[0] - ORIGIN_MM[0]) / panel->width_mm,
                      (ORIGIN_MM[1] - state->at_mm[1]) / panel->height_mm);
    pb_scene_publish(emulator->scene);
}

/* A move is only queued. It ends with the next dwell. */
static const char *execute(PbEmulator *emulator, const char *command) {
    State *const state = emulator->state;
    g_auto(GStrv) words = g_strsplit(command, " ", 4);
    if (g_str_equal(command, "$H")) {
        *state = (State){.is_homed = true, .target_mm = {-1, -1}};
        arrive(emulator);
    } else if (!state->is_homed) {
        return "error:9";
    } else if (g_str_equal(words[0], "G0") && g_strv_length(words) == 3 && words[1][0] == 'X' &&
               words[2][0] == 'Y') {
        state->target_mm[0] = pb_field_number(words[1] + 1);
        state->target_mm[1] = pb_field_number(words[2] + 1);
        state->is_moving = state->is_homed = state->target_mm[0] <= 0 && state->target_mm[1] <= 0;
        return state->is_homed ? "ok" : "ALARM:1";
    } else if (g_str_equal(words[0], "G4")) {
        arrive(emulator);
    } else if (!g_str_equal(command, "G21 G90")) {
        return "error:20";
    }
    return "ok";
}

static void answer(PbEmulator *emulator, const char *command) {
    const State *const state = emulator->state;
    if (g_str_equal(command, "?"))
        pb_emulator_say(emulator, "<%s|MPos:%s,%s,0.000|FS:0,0>",
                        !state->is_homed   ? "Alarm"
                        : state->is_moving ? "Run"
                                           : "Idle",
                        pb_fixed(state->at_mm[0], 3).text, pb_fixed(state->at_mm[1], 3).text);
    else
        pb_emulator_say(emulator, "%s", execute(emulator, command));
}

const PbEmulatorKind PB_GRBL_EMULATOR = {.state_size = sizeof(State),
                                         .line_end = "\r\n",
                                         .answer = answer,
                                         .bare_commands = (const char *const[]){"?", NULL},
                                         .greet = greet};
