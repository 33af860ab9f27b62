/* A power supply that speaks SCPI. The station file can replace each command. */
#include "common/text/ini_value.h"
#include "common/text/number.h"
#include "instruments/driver/scpi.h"
#include "instruments/emulators/kinds.h"

#include <math.h>
#include <string.h>

enum {
    SELECT,
    SET_VOLTAGE,
    SET_CURRENT,
    ASK_VOLTAGE,
    OUTPUT_ON,
    OUTPUT_OFF,
    ASK_OUTPUT,
    MEASURE_VOLTAGE,
    MEASURE_CURRENT,
    BACKLIGHT_ON,
    BACKLIGHT_OFF,
    COMMAND_COUNT
};

/* Each key and its default. {} stands for the number. */
static const char *const COMMANDS[COMMAND_COUNT][2] = {
    {"select", NULL},         {"set_voltage", "VOLT {}"},        {"set_current", "CURR {}"},
    {"ask_voltage", "VOLT?"}, {"output_on", "OUTP ON"},          {"output_off", "OUTP OFF"},
    {"ask_output", "OUTP?"},  {"measure_voltage", "MEAS:VOLT?"}, {"measure_current", "MEAS:CURR?"},
    {"backlight_on", NULL},   {"backlight_off", NULL},
};

typedef struct {
    char *commands[COMMAND_COUNT];
} Supply;

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    char **const commands = ((Supply *)device->state)->commands;
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        const PbIniEntry *const entry = pb_ini_get(ini, section, COMMANDS[i][0], COMMANDS[i][1]);
        commands[i] = pb_ini_label(ini, entry);
        if ((i == SET_VOLTAGE || i == SET_CURRENT) && commands[i] && !strstr(commands[i], "{}"))
            pb_ini_fault(ini, entry, "%s needs {} where its number goes, as in \"%s\".",
                         COMMANDS[i][0], COMMANDS[i][1]);
    }
    if (!commands[BACKLIGHT_ON] != !commands[BACKLIGHT_OFF])
        pb_ini_fault(ini, pb_ini_section(ini, section),
                     "give both backlight_on and backlight_off, or neither.");
}

static void clear(PbDevice *device) {
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        g_free(((Supply *)device->state)->commands[i]);
}

static const char *command_of(const PbDevice *device, size_t which) {
    return ((const Supply *)device->state)->commands[which];
}

/* One that the station file does not give is left out. */
static bool send(PbDevice *device, size_t which, double number, GError **error) {
    g_autoptr(GString) command = g_string_new(command_of(device, which));
    g_string_replace(command, "{}", pb_fixed(number, 3).text, 0);
    return command->len == 0 || pb_scpi_send(device, error, "%s", command->str);
}

static bool ask(PbDevice *device, size_t which, double *value, GError **error) {
    return pb_scpi_number(device, command_of(device, which), value, error) &&
           pb_scpi_confirm(device, error);
}

static bool prepare(PbDevice *device, double volts, double limit_a, GError **error) {
    double set_v = 0;
    if (!send(device, SELECT, 0, error) || !send(device, SET_CURRENT, limit_a, error) ||
        !send(device, SET_VOLTAGE, volts, error) || !ask(device, ASK_VOLTAGE, &set_v, error))
        return false;
    return fabs(set_v - volts) <= 0.011 ||
           pb_fail(
               error, PB_ERROR_INSTRUMENT,
               "it is set to %s V, not the %s V asked for, so it stays off. Check set_voltage and "
               "ask_voltage in the station file.",
               pb_short(set_v).text, pb_short(volts).text);
}

static bool switch_output(PbDevice *device, PbSupplyOutput output, bool on, GError **error) {
    if (output == PB_OUTPUT_BACKLIGHT)
        return !command_of(device, BACKLIGHT_ON) ||
               (send(device, on ? BACKLIGHT_ON : BACKLIGHT_OFF, 0, error) &&
                pb_scpi_confirm(device, error));
    if (!send(device, SELECT, 0, error) || !send(device, on ? OUTPUT_ON : OUTPUT_OFF, 0, error))
        return false;
    g_autofree char *state = pb_scpi_query(device, command_of(device, ASK_OUTPUT), 0, error);
    if (!state || !pb_scpi_confirm(device, error))
        return false;
    return g_str_equal(state, on ? "1" : "0") ||
           g_ascii_strcasecmp(state, on ? "ON" : "OFF") == 0 ||
           pb_fail(error, PB_ERROR_PROTOCOL,
                   "its output did not go %s. Check its protection, and output_%s and ask_output "
                   "in the station file.",
                   on ? "on" : "off", on ? "on" : "off");
}

static bool read_value(PbDevice *device, PbReadKind kind, double *value, GError **error) {
    return send(device, SELECT, 0, error) &&
           ask(device, kind == PB_READ_CURRENT ? MEASURE_CURRENT : MEASURE_VOLTAGE, value, error);
}

const PbDriver PB_SCPI_DRIVER = {
    .name = "scpi",
    .serial = {9600, 8, 'N', 1, false},
    .line_end = "\n",
    .timeout_s = 5,
    .state_size = sizeof(Supply),
    .emulator = &PB_SUPPLY_EMULATOR,
    .configure = configure,
    .start = pb_scpi_identify,
    .resynchronize = pb_scpi_identify,
    .clear = clear,
    .supply = &(const PbSupplyOps){prepare, switch_output, read_value},
};
