/* Emulators for other programs to talk to. */
#pragma once

#include "instruments/emulators/emulator.h"

typedef struct {
    PbLink *link;
    char *address;
    int held_fd; /* keeps a pseudo-terminal alive between clients; else -1 */
} PbEmulatorPort;

/* A new pseudo-terminal. Fails with PB_ERROR_GONE. */
PbEmulatorPort *pb_emulator_port_open(PbClock *clock, GError **error);

/* Standard input and output. */
PbEmulatorPort *pb_emulator_port_standard(PbClock *clock);

void pb_emulator_port_free(PbEmulatorPort *port);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbEmulatorPort, pb_emulator_port_free)

/* Answers until the input ends or the clock says stop. With `is_paced`, answers take as long as
 * the real instrument's. */
void pb_emulator_serve(PbEmulator *emulator, PbEmulatorPort *port, bool is_paced);
