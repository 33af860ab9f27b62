/* Emulators for other programs to talk to. */
#pragma once

#include "instruments/emulators/emulator.h"

typedef struct {
    PbClock *clock;
    char *address; /* NULL for standard input and output */
    PbLink *link;  /* NULL for a socket, which has one for each client */
    int held_fd; /* that socket; or a pseudo-terminal's far end, held open between clients; or -1 */
} PbEmulatorPort;

/* Standard input and output for a program's emulator, a socket on the loopback interface for one of
 * a network instrument, and else a pseudo-terminal. Fails with PB_ERROR_GONE. */
PbEmulatorPort *pb_emulator_port_open(const PbDriver *driver, PbClock *clock, GError **error);

void pb_emulator_port_free(PbEmulatorPort *port);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbEmulatorPort, pb_emulator_port_free)

/* Answers until the input ends or the clock says stop. With `is_paced`, answers take as long as
 * the real instrument's. */
void pb_emulator_serve(PbEmulator *emulator, PbEmulatorPort *port, bool is_paced);
