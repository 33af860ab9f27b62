#include "instruments/supplies/supply_commands.h"

#include "common/text/ini_value.h"
#include "instruments/driver/scpi.h"

#include <string.h>

/* Each key and its default. {} stands for the number. */
static const char *const KEYS[PB_SUPPLY_COMMAND_COUNT][2] = {
    [PB_SUPPLY_SELECT] = {"select", NULL},
    [PB_SUPPLY_SET_VOLTAGE] = {"set_voltage", "VOLT {}"},
    [PB_SUPPLY_SET_CURRENT] = {"set_current", "CURR {}"},
    [PB_SUPPLY_OUTPUT_ON] = {"output_on", "OUTP ON"},
    [PB_SUPPLY_OUTPUT_OFF] = {"output_off", "OUTP OFF"},
    [PB_SUPPLY_BACKLIGHT_ON] = {"backlight_on", NULL},
    [PB_SUPPLY_BACKLIGHT_OFF] = {"backlight_off", NULL},
    [PB_SUPPLY_START] = {"start", NULL},
    [PB_SUPPLY_STOP] = {"stop", NULL},
    [PB_SUPPLY_ASK_SELECT] = {"ask_select", NULL},
    [PB_SUPPLY_ASK_VOLTAGE] = {"ask_voltage", "VOLT?"},
    [PB_SUPPLY_ASK_CURRENT] = {"ask_current", NULL},
    [PB_SUPPLY_ASK_OUTPUT] = {"ask_output", "OUTP?"},
    [PB_SUPPLY_ASK_BACKLIGHT] = {"ask_backlight", NULL},
    [PB_SUPPLY_ASK_ERROR] = {"ask_error", NULL},
    [PB_SUPPLY_MEASURE_VOLTAGE] = {"measure_voltage", "MEAS:VOLT?"},
    [PB_SUPPLY_MEASURE_CURRENT] = {"measure_current", "MEAS:CURR?"},
};

char *pb_supply_query_form(const char *command) {
    const char *last = strrchr(command, ';');
    last = last ? last + 1 + strspn(last + 1, " ") : command;
    const char *const gap = last + strcspn(last, " ");
    g_auto(GStrv) parameters = g_strsplit(gap, ",", -1);
    GString *const query = g_string_append_c(g_string_new_len(command, gap - command), '?');
    const char *separator = " ";
    bool has_dropped = false;
    for (char **parameter = parameters; *parameter; parameter++) {
        g_strstrip(*parameter);
        const bool is_value =
            !parameters[1] || strstr(*parameter, "{}") || pb_scpi_flag(*parameter) >= 0;
        if (!is_value || has_dropped) {
            g_string_append_printf(query, "%s%s", separator, *parameter);
            separator = ",";
        }
        has_dropped |= is_value;
    }
    return g_string_free(query, FALSE);
}

/* Takes `usual` over. "none" in the file leaves the query out. */
static void complete_query(PbSupplyCommands *commands, PbSupplyCommand which, char *usual) {
    char **const text = &commands->text[which];
    commands->is_assumed[which] = !*text;
    if (!*text)
        *text = g_steal_pointer(&usual);
    else if (g_ascii_strcasecmp(*text, "none") == 0)
        g_clear_pointer(text, g_free);
    g_free(usual);
}

static void complete_queries(PbSupplyCommands *commands, bool names_its_output) {
    char *const *const text = commands->text;
    complete_query(commands, PB_SUPPLY_ASK_SELECT,
                   text[PB_SUPPLY_SELECT] ? pb_supply_query_form(text[PB_SUPPLY_SELECT])
                   : names_its_output     ? NULL
                                          : g_strdup("INST:NSEL?"));
    complete_query(commands, PB_SUPPLY_ASK_CURRENT,
                   text[PB_SUPPLY_SET_CURRENT] ? pb_supply_query_form(text[PB_SUPPLY_SET_CURRENT])
                                               : NULL);
    complete_query(commands, PB_SUPPLY_ASK_BACKLIGHT,
                   !text[PB_SUPPLY_BACKLIGHT_ON] ? NULL
                   : commands->state_bit[1] >= 0
                       ? g_strdup(text[PB_SUPPLY_ASK_OUTPUT])
                       : pb_supply_query_form(text[PB_SUPPLY_BACKLIGHT_ON]));
    complete_query(commands, PB_SUPPLY_ASK_ERROR, g_strdup("SYST:ERR?"));
}

static int read_bit(PbIni *ini, const char *section, const char *key) {
    const PbIniEntry *const entry = pb_ini_get(ini, section, key, NULL);
    return entry ? pb_ini_integer(ini, entry, (PbRange){0, 31}) : -1;
}

void pb_supply_commands_read(PbIni *ini, const char *section, PbSupplyCommands *commands) {
    char **const text = commands->text;
    for (size_t i = 0; i < PB_SUPPLY_COMMAND_COUNT; i++) {
        const PbIniEntry *const entry = pb_ini_get(ini, section, KEYS[i][0], KEYS[i][1]);
        text[i] = pb_ini_label(ini, entry);
        if ((i == PB_SUPPLY_SET_VOLTAGE || i == PB_SUPPLY_SET_CURRENT) && text[i] &&
            !strstr(text[i], "{}"))
            pb_ini_fault(ini, entry, "%s needs {} where its number goes, as in \"%s\".", KEYS[i][0],
                         KEYS[i][1]);
    }
    if (!text[PB_SUPPLY_BACKLIGHT_ON] != !text[PB_SUPPLY_BACKLIGHT_OFF])
        pb_ini_fault(ini, pb_ini_section(ini, section),
                     "give both backlight_on and backlight_off, or neither.");
    commands->state_bit[0] = read_bit(ini, section, "output_bit");
    commands->state_bit[1] = read_bit(ini, section, "backlight_bit");
    const char *const set_voltage = text[PB_SUPPLY_SET_VOLTAGE];
    complete_queries(commands, set_voltage && g_regex_match_simple("\\d|;|APPL", set_voltage,
                                                                   G_REGEX_CASELESS, 0));
}

void pb_supply_commands_clear(PbSupplyCommands *commands) {
    for (size_t i = 0; i < PB_SUPPLY_COMMAND_COUNT; i++)
        g_free(commands->text[i]);
}
