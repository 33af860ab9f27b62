/* The table of commands. */
#pragma once

#include "station/cli/invocation.h"

/* Does its work, with results on standard output and all else on standard error. */
typedef bool PbCommandFunction(PbInvocation *invocation, GError **error);

typedef struct {
    const char *name;                /* one word or two */
    const char *operand;             /* its placeholder: [OPTIONAL], MANY...; NULL for none */
    const char *required, *optional; /* options, between spaces */
    const char *summary;
    const char *example; /* what follows its name */
    PbCommandFunction *run;
} PbCommand;

/* Ends in a row whose name is NULL. */
extern const PbCommand PB_COMMANDS[];

/* Options that any command takes. */
extern const char PB_COMMON_OPTIONS[];

PbCommandFunction pb_command_demo, pb_command_run, pb_command_batch, pb_command_judge,
    pb_command_analyze_response, pb_command_analyze_flicker, pb_command_analyze_spectrum,
    pb_command_analyze_waveform, pb_command_analyze_viewing, pb_command_models_list,
    pb_command_models_show, pb_command_models_check, pb_command_models_template,
    pb_command_instruments_list, pb_command_instruments_check, pb_command_instruments_read,
    pb_command_pattern, pb_command_emulate, pb_command_plan, pb_command_rejudge,
    pb_command_calibrate, pb_command_golden_add, pb_command_golden_list, pb_command_golden_remove,
    pb_command_rack_add, pb_command_rack_list, pb_command_rack_remove, pb_command_backup,
    pb_command_deliver, pb_command_show, pb_command_export, pb_command_report_unit,
    pb_command_report_lot, pb_command_report_period, pb_command_stats, pb_command_grr,
    pb_command_sync, pb_command_merge, pb_command_serve, pb_command_generate;
