/* Making a device from a station file, and opening and closing it. */
#pragma once

#include "instruments/driver/device.h"

/* Reads the role's section without touching the instrument. With no `driver` key there, the one
 * called `fallback` is used, if that is not NULL. Faults are kept in the PbIni. NULL for no device.
 */
PbDevice *pb_device_new(PbIni *ini, PbRole role, const char *fallback, PbDeviceContext *context);

/* Closes it first. */
void pb_device_free(PbDevice *device);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbDevice, pb_device_free)

/* Connects, identifies and sets up the instrument, unless it is open. Of several at its address it
 * takes the one with the expected serial number, and it refuses any other. Every message of a
 * device starts with its name. Fails with any of the instrument codes of error.h, and is then
 * closed. */
bool pb_device_open(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Hands the instrument back to its own panel, whatever state it is in, and disconnects. */
void pb_device_close(PbDevice *device);
