/* The worked examples of the `text` driver in one: a Photo Research PR-655, which wakes in fL, and
 * an Admesy. */
#include "common/text/heading.h"
#include "instruments/emulators/emulator.h"
#include "instruments/emulators/kinds.h"

typedef struct {
    bool is_remote, is_metric;
} State;

static void measure_admesy(PbEmulator *emulator) {
    const PbXyz xyz = pb_xyz_from_light(pb_emulator_light(emulator));
    emulator->busy_s += 0.1;
    pb_emulator_say(emulator, "%s,%s,%s,%d,%d", pb_fixed(xyz.X, 6).text, pb_fixed(xyz.Y, 6).text,
                    pb_fixed(xyz.Z, 6).text, xyz.Y > PB_EMULATOR_MOST_CD_M2,
                    xyz.Y < PB_EMULATOR_LEAST_CD_M2);
}

static void answer(PbEmulator *emulator, const char *command) {
    State *const state = emulator->state;
    if (g_str_equal(command, ":MEASure:XYZ")) {
        measure_admesy(emulator);
    } else if (g_str_equal(command, "PHOTO")) {
        state->is_remote = true;
        g_string_append(emulator->output, " REMOTE MODE");
    } else if (!state->is_remote || g_str_equal(command, "Q")) {
        state->is_remote = false;
    } else if (g_str_equal(command, "SU1")) {
        state->is_metric = true;
        pb_emulator_say(emulator, "0000");
    } else if (g_str_equal(command, "M1")) {
        const PbLight light = pb_emulator_light(emulator);
        const double luminance =
            light.luminance_cd_m2 / (state->is_metric ? 1 : pb_luminance_scale("fL"));
        emulator->busy_s += 2;
        pb_emulator_say(emulator, "00000,0,%s,%s,%s", pb_emulator_exponential(luminance, 3).text,
                        pb_fixed(light.xy.x, 4).text, pb_fixed(light.xy.y, 4).text);
    } else {
        pb_emulator_say(emulator, "-1000");
    }
}

const PbEmulatorKind PB_TEXT_EMULATOR = {.state_size = sizeof(State),
                                         .line_end = "\r\n",
                                         .answer = answer,
                                         .bare_commands =
                                             (const char *const[]){"PHOTO", "Q", NULL}};
