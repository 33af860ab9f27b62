#include "station/cli/commands/files/commands.h"

static const PbOption OPTIONS[] = {
    {"hz", "N", "the flicker's frequency; else the most visible one"},
    {"method", "NAME", "rms, peak, peak_to_peak, jeita, vesa or fma; else rms"},
    {"pattern", "NAME", "the pattern of readings whose file names none; else white"},
    {"rename", "OLD=NEW",
     "read a table's headings or cells under other names, such as Hell=Lv,Nr=serial"},
    {"repeats", "RULE", "mean, first or last of a repeated reading; else the mean, if they agree"},
    {"sheet", "NAME", "the sheet of an XLSX workbook, by name or number; else the first"},
    {"time", "COLUMN", "the number of a waveform's time column, or none"},
    {"unit", "UNIT", "that of the file's values, such as fL, mW/sr/m2/nm or counts"},
    {"white-level", "N", "the level of white in a log, such as 63, 255 or 1023; else its highest"},
    {0},
};

static const PbCommand COMMANDS[] = {
    {"judge", "READINGS", "model",
     "serial lot station operator reason plan only db json dark invert channel time rate encoding "
     "sheet "
     "rename pattern unit white-level repeats",
     "Judge readings taken elsewhere; they are stored only with --db",
     "--model M190EN04 --only color,response readings.csv", pb_command_judge},
    {"analyze response", "FILE", "", "channel time rate invert dark plot json sheet rename",
     "Response times from a waveform", "capture.csv --plot edges.png", pb_command_analyze_response},
    {"analyze flicker", "FILE", "",
     "hz method channel time rate invert dark plot json sheet rename", "Flicker from a waveform",
     "capture.csv --hz 30 --dark 0.012", pb_command_analyze_flicker},
    {"analyze spectrum", "FILE", "", "channel unit plot json sheet rename",
     "Luminance and colour from a spectrum", "white.csv", pb_command_analyze_spectrum},
    {"analyze waveform", "FILE", "", "channel time rate plot json sheet rename",
     "What a waveform file holds", "capture.csv --channel 2", pb_command_analyze_waveform},
    {"analyze viewing", "FILE", "", "plot json sheet rename",
     "Viewing angles from a theta/phi table", "angles.csv", pb_command_analyze_viewing},
    {0},
};

const PbCommandGroup PB_FILES_COMMANDS = {"Judge and analyse files", COMMANDS, OPTIONS};
