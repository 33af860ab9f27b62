#include "instruments/patterns/screen_server.h"
#include "station/cli/commands/setup/commands.h"
#include "station/cli/commands/setup/risk.h"

static const PbOption OPTIONS[] = {
    {"count", "N", "how many readings; else until Ctrl-C on a terminal, and 5 elsewhere"},
    {"scene", "FILE", "a scratch file through which several emulators see one bench"},
    {"mean", "N", "of the units' true values"},
    {"stdev", "N", "their standard deviation"},
    {"process", "SHAPE", "normal or gamma; else normal"},
    {"min", "N", "the lower limit"},
    {"max", "N", "the upper limit"},
    {"uncertainty", "U", "the expanded uncertainty of the item (k = 2)"},
    {"false-accept", "PERCENT", "find the guard band that falsely accepts no more"},
    {0},
};

static const PbCommand COMMANDS[] = {
    {"models list", NULL, "", "json", "The shipped and installed models", "",
     pb_command_models_list},
    {"models show", "MODEL", "", "plot json", "A model's limits, settings and assumptions",
     "M215HW03@0.2 --plot points.png", pb_command_models_show},
    {"models check", "FILE", "", "json encoding", "Check a model file", "my-panel.ini",
     pb_command_models_check},
    {"models template", NULL, "", "", "Print a commented model file to start from",
     "> my-panel.ini", pb_command_models_template},
    {"instruments list", NULL, "", "json", "The serial ports and USB devices of this computer", "",
     pb_command_instruments_list},
    {"instruments check", NULL, "station", "model plan only trace json",
     "Say whether a bench can test: its instruments, calibration dates and missing roles",
     "--station bench.ini --model M215HW03", pb_command_instruments_check},
    {"instruments probe", NULL, "station out", "json",
     "Run the conformance checks on a meter, and write a summary and the trace",
     "--station bench.ini --out probe.txt", pb_command_instruments_probe},
    {"instruments read", NULL, "station", "count trace json",
     "Live readings of the meters and the detector", "--station bench.ini",
     pb_command_instruments_read},
    {"pattern", "NAME", "model", "station out",
     "Show a pattern on the station's generator, or write it as a PNG",
     "flicker --model M215HW03 --out flicker.png", pb_command_pattern},
    {"emulate", "DRIVER", "", "model serial scene paced" PB_SIMULATION_OPTIONS,
     "Serve an emulated instrument; its address is the first line", "ca210", pb_command_emulate},
    {"plan", NULL, "model", "station plan only json",
     "The schedule of readings, and the expected cycle time",
     "--model M215HW03 --station bench.ini", pb_command_plan},
    {"risk", NULL, "mean stdev uncertainty", "min max process false-accept json",
     "The risks of a wrong verdict, and the guard band that limits them",
     "--mean 250 --stdev 20 --min 200 --uncertainty 5 --false-accept 0.01", pb_command_risk},
    {"generate", "WHAT", "", "", "Print the manual page (man), or the shell's completion (bash)",
     "bash > ~/.local/share/bash-completion/completions/panelbench", pb_command_generate},
    {PB_SCREEN_SERVER_COMMAND, NULL, "", "", "Draw for the sdl driver, which starts this by itself",
     "", pb_command_video_output},
    {0},
};

const PbCommandGroup PB_SETUP_COMMANDS = {"Set up models and benches", COMMANDS, OPTIONS};
