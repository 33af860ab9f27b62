/* The commands under "Results and reports". group.c has their options and help. */
#pragma once

#include "station/cli/command.h"

PbCommandFunction pb_command_show, pb_command_export, pb_command_report_unit, pb_command_report_lot,
    pb_command_report_period, pb_command_stats, pb_command_grr, pb_command_rejudge, pb_command_sync,
    pb_command_merge, pb_command_backup, pb_command_units, pb_command_lots, pb_command_void,
    pb_command_move, pb_command_reject, pb_command_archive;
