#include "station/cli/commands/line/commands.h"

static const PbOption OPTIONS[] = {
    {"bad", NULL, "it is known to fail"},
    {"clear", NULL, "end the use of any correction"},
    {"give-up", "RUN_ID", "stop sending a result that the hook refuses for good; needs --reason"},
    {"reference", "FILE",
     "the reference meter's readings of the four colours; else the second meter takes them"},
    {0},
};

static const PbCommand COMMANDS[] = {
    {"rack add", "[SERIAL]", "model", "station db json",
     "Start a panel's warm-up; with no serial, scan many", "--model M215HW03", pb_command_rack_add},
    {"rack list", NULL, "", "station db json",
     "The panels that are warming up, and when each is due", "", pb_command_rack_list},
    {"rack remove", "SERIAL", "", "db", "Forget a panel that was switched off", "0012345",
     pb_command_rack_remove},
    {"calibrate", NULL, "station model",
     "serial reference clear operator reason waive db json trace",
     "Make the meter's four-colour correction for a model",
     "--station bench.ini --model M215HW03 --serial 0012345 --reference sr3.csv",
     pb_command_calibrate},
    {"golden add", NULL, "station model serial", "bad " PB_TESTING_OPTIONS,
     "Test a known panel, and keep the result as its baseline",
     "--station bench.ini --model M215HW03 --serial G1", pb_command_golden_add},
    {"golden list", NULL, "station", "db json", "A station's golden units, and their state",
     "--station bench.ini", pb_command_golden_list},
    {"golden remove", NULL, "station serial", "operator reason db",
     "Take a golden unit off the list", "--station bench.ini --serial G1",
     pb_command_golden_remove},
    {"deliver", NULL, "station", "at give-up operator reason db",
     "Send the results that the station's hook has not taken", "--station bench.ini",
     pb_command_deliver},
    {"supervisor add", "NAME", "", "operator reason db",
     "Keep overruling on the page to supervisors, or change a PIN; asks for the PIN", "Lee",
     pb_command_supervisor_add},
    {"supervisor list", NULL, "", "db json", "The supervisors, and who is locked out", "",
     pb_command_supervisor_list},
    {"supervisor remove", "NAME", "", "operator reason db", "Take a supervisor off the list", "Lee",
     pb_command_supervisor_remove},
    {"changes", NULL, "", "db json",
     "Who changed golden units, corrections and supervisors, and why", "", pb_command_changes},
    {0},
};

const PbCommandGroup PB_LINE_COMMANDS = {"Keep the line ready", COMMANDS, OPTIONS};
