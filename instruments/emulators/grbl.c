/* A GRBL stage. The active area's top left is at X -600 Y -50, with X to the right and Y upward.
 * It has a work offset and a start-up line stored, and after a limit alarm it hears only the soft
 * reset. Opening its port restarts it, except in that state. */
#include "instruments/driver/exchange.h"
#include "instruments/emulators/emulator.h"
#include "instruments/emulators/kinds.h"

#include <string.h>

static const double ORIGIN_MM[2] = {-600, -50};
static const double WORK_OFFSET_MM[2] = {-40, -25};
static const char SOFT_RESET[] = "\x18";

typedef struct {
    bool is_homed, is_moving, is_mute;
    double at_mm[2], target_mm[2];
} State;

static void restart(PbEmulator *emulator) {
    *(State *)emulator->state = (State){0};
    pb_emulator_say(emulator, "\r\nGrbl 1.1h ['$' for help]\r\n[MSG:'$H'|'$X' to unlock]");
}

static void greet(PbEmulator *emulator) {
    if (!((const State *)emulator->state)->is_mute)
        restart(emulator);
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
    const bool is_absolute = g_str_has_prefix(command, "G53 ");
    g_auto(GStrv) words = g_strsplit(command + (is_absolute ? strlen("G53 ") : 0), " ", 4);
    if (g_str_equal(command, "$H")) {
        *state = (State){.is_homed = true, .target_mm = {-1, -1}};
        arrive(emulator);
        return ">G21:ok\r\nok";
    } else if (!state->is_homed) {
        return "error:9";
    } else if (g_str_equal(words[0], "G0") && g_strv_length(words) == 3 && words[1][0] == 'X' &&
               words[2][0] == 'Y') {
        for (size_t axis = 0; axis < 2; axis++)
            state->target_mm[axis] =
                pb_field_number(words[1 + axis] + 1) + (is_absolute ? 0 : WORK_OFFSET_MM[axis]);
        state->is_moving = state->is_homed = state->target_mm[0] <= 0 && state->target_mm[1] <= 0;
        state->is_mute = !state->is_homed;
        return state->is_homed ? "ok" : "ALARM:1\r\n[MSG:Reset to continue]";
    } else if (g_str_equal(words[0], "G4")) {
        arrive(emulator);
    } else if (!g_str_equal(command, "G21 G90")) {
        return "error:20";
    }
    return "ok";
}

static void answer(PbEmulator *emulator, const char *command) {
    const State *const state = emulator->state;
    if (g_str_equal(command, SOFT_RESET))
        restart(emulator);
    else if (state->is_mute)
        return;
    else if (g_str_equal(command, "?"))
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
                                         .bare_commands =
                                             (const char *const[]){"?", SOFT_RESET, NULL},
                                         .greet = greet};
