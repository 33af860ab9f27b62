#include "station/cli/commands/files/commands.h"

static const PbOption OPTIONS[] = {
    {"hz", "N", "the flicker's frequency; else the most visible one"},
    {"method", "NAME", "rms, peak, peak_to_peak, jeita, vesa or fma; else rms"},
    {0},
};

static const PbCommand COMMANDS[] = {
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
    {0},
};

const PbCommandGroup PB_FILES_COMMANDS = {"Judge and analyse files", COMMANDS, OPTIONS};
