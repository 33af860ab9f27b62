/* An address picks the link. */
#pragma once

#include "instruments/links/link.h"

typedef enum {
    PB_ADDRESS_SERIAL,
    PB_ADDRESS_USB,
    PB_ADDRESS_TCP,
    PB_ADDRESS_REPLAY,
    PB_ADDRESS_SIM, /* the driver's emulator, inside the program */
} PbScheme;

typedef struct {
    PbScheme scheme;
    char target[256]; /* a path, which for a port may have wildcards; or HOST:PORT */
    PbSerialSettings serial;
    unsigned vendor, product;
    bool insists_on_tmc;
    const char *const *queries; /* messages that get an answer with no "?" in them; may be NULL */
} PbAddress;

/* `address->serial` holds the driver's defaults on entry. A relative path is taken from `folder`.
 * Fails with PB_ERROR_INPUT. */
bool pb_address_parse(const char *text, const char *folder, PbAddress *address,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* How many instruments could be meant just now: at least one, even if there is none. */
size_t pb_address_count(const PbAddress *address);

/* The n-th of them, for a port, a USB device or a socket. */
PbLink *pb_address_open(const PbAddress *address, size_t index, PbClock *clock, double timeout_s,
                        GError **error);

/* Turns a port's path into the name that udev keeps for it across a replug, if it has one. */
void pb_address_make_stable(PbAddress *address);
