#include "instruments/emulators/server.h"
#include "station/cli/commands.h"
#include "station/cli/session.h"

#include <stdio.h>

bool pb_command_emulate(PbCall *call, GError **error) {
    const PbDriver *const driver = pb_driver_find(call->operand, PB_ROLE_COUNT, error);
    PbJob job;
    g_autoptr(PbModel) model = driver ? pb_call_job(call, "M215HW03", &job, error) : NULL;
    PbSimulation simulation = {.seed = 1, .noise = 1, .spread = 1};
    const char *serial = "1";
    if (!model || !pb_call_simulation(call, &simulation, error) ||
        !pb_call_label(call, "serial", &serial, error))
        return false;
    g_autoptr(PbScene) scene = pb_scene_new();
    scene->path = g_strdup(pb_call_text(call, "scene"));
    pb_simulation_load(&simulation, model, serial, 1, scene);

    pb_call_catch_signals(call);
    PbClock clock = {.stop = call->stop};
    g_autoptr(PbEmulatorPort) port = pb_emulator_port_open(driver, &clock, error);
    if (!port)
        return false;
    if (port->address) {
        puts(port->address);
        fflush(stdout);
        fprintf(stderr, "An emulated %s faces a simulated %s there. Ctrl-C ends it.\n",
                driver->name, model->name);
    }
    g_autoptr(PbEmulator) emulator = pb_emulator_new(driver->emulator, scene);
    pb_emulator_serve(emulator, port, pb_call_has(call, "paced"));
    return true;
}
