/* The commands under "Keep the line ready". group.c has their options and help. */
#pragma once

#include "station/cli/command.h"

PbCommandFunction pb_command_rack_add, pb_command_rack_list, pb_command_rack_remove,
    pb_command_calibrate, pb_command_golden_add, pb_command_golden_list, pb_command_golden_remove,
    pb_command_deliver, pb_command_supervisor_add, pb_command_supervisor_list,
    pb_command_supervisor_remove, pb_command_changes;
