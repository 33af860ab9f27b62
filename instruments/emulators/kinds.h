/* The emulators, for the drivers that they belong to. */
#pragma once

#include "instruments/driver.h"

extern const PbEmulatorKind PB_CA210_EMULATOR, PB_COMMAND_EMULATOR;
