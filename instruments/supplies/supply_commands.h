/* A SCPI supply's commands, as the station file gives them or as they follow from those. */
#pragma once

#include "common/text/ini.h"

typedef enum {
    PB_SUPPLY_SELECT,
    PB_SUPPLY_SET_VOLTAGE,
    PB_SUPPLY_SET_CURRENT,
    PB_SUPPLY_OUTPUT_ON,
    PB_SUPPLY_OUTPUT_OFF,
    PB_SUPPLY_BACKLIGHT_ON,
    PB_SUPPLY_BACKLIGHT_OFF,
    PB_SUPPLY_START,
    PB_SUPPLY_STOP,
    PB_SUPPLY_ASK_SELECT,
    PB_SUPPLY_ASK_VOLTAGE,
    PB_SUPPLY_ASK_CURRENT,
    PB_SUPPLY_ASK_OUTPUT,
    PB_SUPPLY_ASK_BACKLIGHT,
    PB_SUPPLY_ASK_ERROR,
    PB_SUPPLY_MEASURE_VOLTAGE,
    PB_SUPPLY_MEASURE_CURRENT,
    PB_SUPPLY_COMMAND_COUNT
} PbSupplyCommand;

typedef struct {
    char *text[PB_SUPPLY_COMMAND_COUNT]; /* NULL for one that is left out */
    /* A query that the file does not give may be unknown to this supply. */
    bool is_assumed[PB_SUPPLY_COMMAND_COUNT];
    int state_bit[2]; /* of VDD and the backlight in a status word; -1 for a plain answer */
} PbSupplyCommands;

/* Faults are kept in the PbIni. */
void pb_supply_commands_read(PbIni *ini, const char *section, PbSupplyCommands *commands);
void pb_supply_commands_clear(PbSupplyCommands *commands);

/* SCPI's query form of a command: "OUTP ON,(@2)" gives "OUTP? (@2)". Of several commands between
 * semicolons, the last is turned. The caller frees it. */
char *pb_supply_query_form(const char *command);
