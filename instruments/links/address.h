/* An address picks the link. */
#pragma once

#include "instruments/links/link.h"

typedef enum {
    PB_ADDRESS_SERIAL,
    PB_ADDRESS_SIM, /* the driver's emulator, inside the program */
} PbScheme;

typedef struct {
    PbScheme scheme;
    char target[256]; /* a path */
    PbSerialSettings serial;
} PbAddress;

/* `address->serial` holds the driver's defaults on entry. A relative path is taken from `folder`.
 * Fails with PB_ERROR_INPUT. */
bool pb_address_parse(const char *text, const char *folder, PbAddress *address,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* For every scheme but PB_ADDRESS_SIM. */
PbLink *pb_address_open(const PbAddress *address, PbClock *clock, GError **error);
