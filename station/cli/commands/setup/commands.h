/* The commands under "Set up models and benches". group.c has their options and help. */
#pragma once

#include "station/cli/command.h"

PbCommandFunction pb_command_models_list, pb_command_models_show, pb_command_models_check,
    pb_command_models_template, pb_command_instruments_list, pb_command_instruments_check,
    pb_command_instruments_read, pb_command_instruments_probe, pb_command_pattern,
    pb_command_emulate, pb_command_plan, pb_command_generate, pb_command_video_output;
