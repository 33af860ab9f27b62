/* The commands under "Test panels". group.c has their options and help. */
#pragma once

#include "station/cli/command.h"

PbCommandFunction pb_command_demo, pb_command_run, pb_command_batch, pb_command_serve;
