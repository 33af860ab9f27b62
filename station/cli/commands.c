#include "station/cli/commands.h"

#define SIMULATION " defect defect-rate seed"
#define FILTERS "serial lot model since until"
#define LETTERHEAD " company logo paper"

const char PB_COMMON_OPTIONS[] = "db json encoding help";

const PbCommand PB_COMMANDS[] = {
    {"demo", NULL, "", "out model json", "Test a lot on the simulated bench, and write its reports",
     "--out demo", pb_command_demo},
    {"run", NULL, "station model serial", "lot operator plan only db json paced" SIMULATION,
     "Test one unit", "--station sim --model M215HW03 --serial 0012345", pb_command_run},
    {"batch", NULL, "station model serials", "lot operator plan only db json paced" SIMULATION,
     "Test many units", "--station bench.ini --model M215HW03 --lot L1 --serials -",
     pb_command_batch},
    {"judge", "READINGS", "model",
     "serial lot operator plan only db json dark invert channel rate encoding",
     "Judge readings taken elsewhere; they are stored only with --db",
     "--model M190EN04 --only color,response readings.csv", pb_command_judge},
    {"analyze response", "FILE", "", "channel rate invert dark plot json",
     "Response times from a waveform", "capture.csv --plot edges.png", pb_command_analyze_response},
    {"analyze flicker", "FILE", "", "hz method channel rate invert dark plot json",
     "Flicker from a waveform", "capture.csv --hz 30 --dark 0.012", pb_command_analyze_flicker},
    {"analyze spectrum", "FILE", "", "channel plot json", "Luminance and colour from a spectrum",
     "white.csv", pb_command_analyze_spectrum},
    {"analyze waveform", "FILE", "", "channel rate plot json", "What a waveform file holds",
     "capture.csv --channel 2", pb_command_analyze_waveform},
    {"analyze viewing", "FILE", "", "plot json", "Viewing angles from a theta/phi table",
     "angles.csv", pb_command_analyze_viewing},
    {"models list", NULL, "", "json", "The shipped and installed models", "",
     pb_command_models_list},
    {"models show", "MODEL", "", "plot json", "A model's limits, settings and assumptions",
     "M215HW03@0.2 --plot points.png", pb_command_models_show},
    {"models check", "FILE", "", "json encoding", "Check a model file", "my-panel.ini",
     pb_command_models_check},
    {"models template", NULL, "", "", "Print a commented model file to start from",
     "> my-panel.ini", pb_command_models_template},
    {"emulate", "DRIVER", "", "model serial scene paced" SIMULATION,
     "Serve an emulated instrument; its address is the first line", "ca210", pb_command_emulate},
    {"show", "SERIAL", "", "db readings json lot model since until", "A unit's runs", "0012345",
     pb_command_show},
    {"export", NULL, "", "format out rows dialect db " FILTERS, "Results as a table",
     "--format csv --out lot.csv --lot L1", pb_command_export},
    {"report unit", "SERIAL", "out", "db attempt lot model since until" LETTERHEAD,
     "A unit's certificate", "0012345 --out 0012345.pdf", pb_command_report_unit},
    {0},
};
