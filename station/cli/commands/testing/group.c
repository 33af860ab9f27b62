#include "station/cli/commands/testing/commands.h"

static const PbOption OPTIONS[] = {
    {"fast", NULL, "let a simulated bench take no time"},
    {"listen", "ADDRESS", "an IP address other than 127.0.0.1, which then needs a token"},
    {"only-failed", NULL, "retest a unit only on the procedures that it failed or lacks"},
    {"port", "N", "0 picks a free one; else 8210"},
    {"retest", NULL,
     "test again the units that have not passed; without --serials, all of the lot's"},
    {"token-file", "FILE", "holds the token that every request must show; else $PANELBENCH_TOKEN"},
    {0},
};

static const PbCommand COMMANDS[] = {
    {"demo", NULL, "", "out model json" PB_LETTERHEAD_OPTIONS,
     "Test a lot on the simulated bench, and write its reports", "--out demo", pb_command_demo},
    {"run", NULL, "station model serial", "lot study only-failed " PB_TESTING_OPTIONS,
     "Test one unit", "--station sim --model M215HW03 --serial 0012345", pb_command_run},
    {"batch", NULL, "station model",
     "serials lot only-failed retest study sheet rename " PB_TESTING_OPTIONS,
     "Test a lot; the same command resumes it",
     "--station bench.ini --model M215HW03 --lot L1 --serials -", pb_command_batch},
    {"serve", NULL, "station",
     "port listen token-file model lot operator plan only study temperature lamp-ma db trace "
     "fast" PB_SIMULATION_OPTIONS,
     "Serve the operator's page; its URL is the first line", "--station sim --defect-rate 0.3",
     pb_command_serve},
    {0},
};

const PbCommandGroup PB_TESTING_COMMANDS = {"Test panels", COMMANDS, OPTIONS};
