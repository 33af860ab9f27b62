#include "instruments/drivers.h"
#include "instruments/emulators/server.h"
#include "station/cli/commands/setup/commands.h"
#include "station/cli/session.h"

#include <stdio.h>

bool pb_command_emulate(PbInvocation *invocation, GError **error) {
    const PbDriver *const driver = pb_driver_find(invocation->operand, PB_ROLE_COUNT, error);
    PbJob job;
    g_autoptr(PbModel) model =
        driver ? pb_invocation_job(invocation, "M215HW03", &job, error) : NULL;
    PbSimulation simulation = {.seed = 1, .noise = 1, .spread = 1};
    const char *serial = "1";
    if (!model || !pb_invocation_simulation(invocation, &simulation, error) ||
        !pb_invocation_label(invocation, "serial", &serial, error))
        return false;
    g_autoptr(PbScene) scene = pb_scene_new();
    scene->path = g_strdup(pb_invocation_text(invocation, "scene"));
    pb_simulation_load(&simulation, model, serial, 1, scene);

    pb_invocation_catch_signals(invocation);
    PbClock clock = {.stop = invocation->stop};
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
    pb_emulator_serve(emulator, port, pb_invocation_has(invocation, "paced"));
    return true;
}
