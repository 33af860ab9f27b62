/* The instrument's side of the wire. */
#pragma once

#include "instruments/driver.h"
#include "instruments/emulators/scene.h"

struct PbEmulator {
    const PbEmulatorKind *kind;
    PbScene *scene;
    double offset_mm[2];
    GString *input;  /* a command that is not complete yet */
    GString *output; /* answers that have not been fetched */
    double busy_s;   /* how long a real instrument would have taken over them */
    void *state;     /* the kind's own, zeroed at first */
};

struct PbEmulatorKind {
    size_t state_size;
    const char *line_end; /* of its answers */
    /* Handles one command, which comes trimmed and without its line end. */
    void (*answer)(PbEmulator *emulator, const char *command);
};

PbEmulator *pb_emulator_new(const PbEmulatorKind *kind, PbScene *scene);
void pb_emulator_free(PbEmulator *emulator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbEmulator, pb_emulator_free)

/* Takes bytes in any fragments. CR, LF and CR LF all end a command. */
void pb_emulator_feed(PbEmulator *emulator, const char *bytes, size_t size);

/* For a kind's `answer`: adds a line to the output. */
void pb_emulator_say(PbEmulator *emulator, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The light at its probe, with x and y even where it is dark. */
PbLight pb_emulator_light(PbEmulator *emulator);

/* A link to the device's emulator, on which answers take their time by the device's clock. The
 * emulator is the device's, and stays switched on from one link to the next. */
PbLink *pb_emulator_link_new(PbDevice *device);
