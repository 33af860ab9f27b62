/* The table of drivers. */
#pragma once

#include "instruments/driver/driver.h"
#include "instruments/driver/role.h"

/* Every driver, and NULL. */
extern const PbDriver *const PB_DRIVERS[];

bool pb_driver_has_role(const PbDriver *driver, PbRole role);

/* By name in any letter case, among those for a role or for PB_ROLE_COUNT among those with an
 * emulator. Fails with PB_ERROR_INPUT. */
const PbDriver *pb_driver_find(const char *name, PbRole role, GError **error);
