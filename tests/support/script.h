/* A driver facing literal replies in place of its emulator. */
#pragma once

#include "instruments/roles.h"

typedef struct {
    PbDeviceContext context;
    PbDevice *device;
    GHashTable *replies;       /* by command, without its line end; "*" for any other */
    GHashTable *first_replies; /* the same, for the next time only */
    GString *sent;
    GString *pending;
    size_t fragment;   /* bytes to a read; 0 for all */
    double fragment_s; /* that each takes to come */
} Script;

/* A closed device in a role. `settings` are further lines of its section. What follows are pairs
 * of a command and its whole reply, and NULL. */
Script *script_new(PbRole role, const char *driver, const char *settings,
                   ...) G_GNUC_NULL_TERMINATED;
void script_free(Script *script);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Script, script_free)

void script_reply(Script *script, const char *command, const char *reply);
void script_reply_once(Script *script, const char *command, const char *reply);
void script_reply_bytes(Script *script, const char *command, const void *reply, size_t size);

/* Opens the meter if it is closed, and reads at 60 Hz. */
bool script_read(Script *script, PbReadKind kind, PbMeterSample *sample, GError **error);

/* What a device has recorded under that name; "" if nothing. */
const char *setting_of(const PbDevice *device, const char *name);
