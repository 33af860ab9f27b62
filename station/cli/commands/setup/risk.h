/* The command `risk`. */
#pragma once

#include "station/cli/command.h"

PbCommandFunction pb_command_risk;
