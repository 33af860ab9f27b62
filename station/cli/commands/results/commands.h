/* The commands under "Results and reports". group.c has their options and help. */
#pragma once

#include "station/cli/command.h"

PbCommandFunction pb_command_show, pb_command_export, pb_command_report_unit, pb_command_report_lot,
    pb_command_report_period, pb_command_stats, pb_command_grr, pb_command_rejudge, pb_command_sync,
    pb_command_merge, pb_command_backup;
