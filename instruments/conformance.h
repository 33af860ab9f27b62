/* What every meter's driver must do, as checks that need no knowledge of the light. The tests run
 * them on the emulators, and `instruments probe` on a user's own meter. */
#pragma once

#include "instruments/roles.h"

typedef struct {
    const char *name; /* NULL ends the list */
    /* For a meter that is open and zeroed, and faces a steady white. Appends what it saw. */
    bool (*run)(PbDevice *meter, GString *seen, GError **error);
} PbConformanceCheck;

extern const PbConformanceCheck PB_CONFORMANCE_CHECKS[];

/* Gives a reading up at once, and waits until its answer may have come. Fails if that leaves a
 * value behind. */
bool pb_conformance_abandon_reading(PbDevice *meter, GError **error) G_GNUC_WARN_UNUSED_RESULT;
