/* The commands under "Judge and analyse files". group.c has their options and help. */
#pragma once

#include "station/cli/command.h"

PbCommandFunction pb_command_judge, pb_command_analyze_response, pb_command_analyze_flicker,
    pb_command_analyze_spectrum, pb_command_analyze_waveform, pb_command_analyze_viewing;
