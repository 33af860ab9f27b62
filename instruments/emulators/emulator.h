/* The instrument's side of the wire. */
#pragma once

#include "common/text/number.h"
#include "instruments/driver/device.h"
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
    /* These two may be NULL. Commands that need no line end, and NULL; and what it says unasked
     * when its port is opened. */
    const char *const *bare_commands;
    void (*greet)(PbEmulator *emulator);
    /* Leaves it as its last user might have, which is not as a driver needs it. May be NULL. */
    void (*switch_on)(PbEmulator *emulator);
    bool is_on_the_network; /* `emulate` serves it on a socket */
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

/* Where the emulated meters flag a reading. Real ones differ with their probe and field. */
#define PB_EMULATOR_LEAST_CD_M2 0.01
#define PB_EMULATOR_MOST_CD_M2 9999.0

/* What a calibration channel that somebody else stored does to the luminance. */
#define PB_EMULATOR_USER_CHANNEL_GAIN 1.08

/* Three narrow lines that add up to that light, from 380 to 780 nm in steps of 1. */
PbSpectrum *pb_emulator_spectrum(PbLight light);

/* Light as Topcon's meters list it: Lv, X, Y, Z, x, y, u', v', CCT and duv, with -1 for the last
 * two of a saturated colour. */
enum { PB_LISTED_FIGURES = 10 };
void pb_emulator_figures(PbLight light, PbNumberText figures[PB_LISTED_FIGURES]);

/* Such as 1.490E+02. */
PbNumberText pb_emulator_exponential(double value, int decimals);

/* A link to the device's emulator, on which answers take their time by the device's clock. The
 * emulator is the device's, and stays switched on from one link to the next. */
PbLink *pb_emulator_link_new(PbDevice *device);
