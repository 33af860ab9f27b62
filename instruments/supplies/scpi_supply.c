/* A power supply that speaks SCPI. The station file can replace each command. */
#include "common/text/number.h"
#include "common/text/text.h"
#include "instruments/driver/scpi.h"
#include "instruments/emulators/kinds.h"
#include "instruments/supplies/supply_commands.h"

#include <math.h>
#include <string.h>

enum { MAX_QUEUED_ERRORS = 32 };

typedef enum { NOT_TRIED, ANSWERED, UNANSWERED } Experience;

typedef struct {
    PbSupplyCommands commands;
    Experience queries[PB_SUPPLY_COMMAND_COUNT]; /* since it was opened */
    bool vdd_is_on_first; /* with no select in the file, it has told that output 1 is selected */
} Supply;

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    pb_supply_commands_read(ini, section, &((Supply *)device->state)->commands);
}

static void clear(PbDevice *device) {
    pb_supply_commands_clear(&((Supply *)device->state)->commands);
}

static const char *command_of(const PbDevice *device, PbSupplyCommand which) {
    return ((const Supply *)device->state)->commands.text[which];
}

/* One that the station file does not give is left out. */
static bool send(PbDevice *device, PbSupplyCommand which, double number, GError **error) {
    g_autoptr(GString) command = g_string_new(command_of(device, which));
    g_string_replace(command, "{}", pb_fixed(number, 3).text, 0);
    return command->len == 0 || pb_scpi_send(device, error, "%s", command->str);
}

/* *answer is NULL for a query that is left out, or that was only assumed and that this supply has
 * never answered. The caller frees it. */
static bool ask(PbDevice *device, PbSupplyCommand which, char **answer, GError **error) {
    Supply *const supply = device->state;
    const char *const query = command_of(device, which);
    if (!query || supply->queries[which] == UNANSWERED)
        return true;
    if (supply->commands.is_assumed[which] && supply->queries[which] == NOT_TRIED
            ? !pb_scpi_ask_if_known(device, query, answer, error)
            : !(*answer = pb_scpi_query(device, query, 0, error)))
        return false;
    supply->queries[which] = *answer ? ANSWERED : UNANSWERED;
    return !*answer || pb_scpi_confirm(device, error);
}

static bool ask_number(PbDevice *device, PbSupplyCommand which, double *value, GError **error) {
    return pb_scpi_number(device, command_of(device, which), value, error) &&
           pb_scpi_confirm(device, error);
}

/* Empties the error queue. *last is the last error in it, or NULL. The caller frees it. */
static bool take_errors(PbDevice *device, char **last, GError **error) {
    for (int i = 0; i < MAX_QUEUED_ERRORS; i++) {
        g_autofree char *answer = NULL;
        if (!ask(device, PB_SUPPLY_ASK_ERROR, &answer, error))
            return false;
        if (!answer || g_ascii_strtoll(answer, NULL, 10) == 0)
            break;
        g_free(*last);
        *last = pb_text_excerpt(answer);
    }
    return true;
}

/* For a command whose effect cannot be read back: a refusal shows only in the error queue. */
static bool send_checked(PbDevice *device, PbSupplyCommand which, double number, GError **error) {
    g_autofree char *earlier = NULL;
    g_autofree char *refusal = NULL;
    if (!take_errors(device, &earlier, error) || !send(device, which, number, error) ||
        !take_errors(device, &refusal, error))
        return false;
    return refusal ? pb_fail(error, PB_ERROR_INSTRUMENT,
                             "it refused \"%s\" (%s). Correct that command in the station file.",
                             command_of(device, which), refusal)
                   : pb_scpi_confirm(device, error);
}

/* Makers answer with a number, with the name that was sent and more, or with another name for the
 * same output. So only an answer of the same form can contradict. */
static bool names_another_output(const char *wanted, const char *answer) {
    const size_t letters = strcspn(wanted, "0123456789");
    if (!isnan(pb_field_number(wanted)))
        return !isnan(pb_field_number(answer)) &&
               pb_field_number(answer) != pb_field_number(wanted);
    return g_ascii_strncasecmp(answer, wanted, letters) == 0 && g_ascii_isdigit(answer[letters]) &&
           g_ascii_strncasecmp(answer, wanted, strlen(wanted)) != 0;
}

/* Once output 1 has served for VDD, it is selected again, or the panel could not be switched off.
 * The supply has answered this command's query, so it knows the command. */
static bool return_to_first(PbDevice *device, char **answer, GError **error) {
    Supply *const supply = device->state;
    if (!*answer || !supply->commands.is_assumed[PB_SUPPLY_ASK_SELECT])
        return true;
    supply->vdd_is_on_first |= pb_field_number(*answer) == 1;
    if (!supply->vdd_is_on_first || !names_another_output("1", *answer))
        return true;
    g_clear_pointer(answer, g_free);
    return pb_scpi_send(device, error, "INST:NSEL 1") &&
           ask(device, PB_SUPPLY_ASK_SELECT, answer, error);
}

/* A supply with several outputs keeps the one that was last selected, by anybody. */
static bool select_vdd(PbDevice *device, GError **error) {
    const char *const select = command_of(device, PB_SUPPLY_SELECT);
    const char *const wanted = select && strrchr(select, ' ') ? strrchr(select, ' ') + 1 : "1";
    g_autofree char *answer = NULL;
    if (!send(device, PB_SUPPLY_SELECT, 0, error) ||
        !ask(device, PB_SUPPLY_ASK_SELECT, &answer, error) ||
        (!select && !return_to_first(device, &answer, error)))
        return false;
    if (!answer) {
        if (select)
            pb_device_record_unconfirmed(device, "output", wanted);
        return true;
    }
    g_autofree char *told = pb_text_excerpt(answer);
    pb_device_record(device, "output", told);
    return !names_another_output(wanted, answer) ||
           pb_fail(error, PB_ERROR_INSTRUMENT,
                   "its output %s is selected, and VDD is expected on output %s. %s.", told, wanted,
                   select ? "Check select in the station file"
                          : "Name VDD's output in the station file, as in select = INST:NSEL 1");
}

static bool identify(PbDevice *device, GError **error) {
    return send(device, PB_SUPPLY_START, 0, error) && pb_scpi_identify(device, error);
}

static bool start(PbDevice *device, GError **error) {
    Supply *const supply = device->state;
    memset(supply->queries, 0, sizeof supply->queries);
    return identify(device, error) &&
           pb_scpi_check_kind(device, command_of(device, PB_SUPPLY_ASK_VOLTAGE), "a power supply",
                              error) &&
           select_vdd(device, error);
}

static void stop(PbDevice *device) {
    send(device, PB_SUPPLY_STOP, 0, NULL);
}

static bool set_limit(PbDevice *device, double limit_a, GError **error) {
    g_autofree char *answer = NULL;
    if (!send(device, PB_SUPPLY_SET_CURRENT, limit_a, error) ||
        !ask(device, PB_SUPPLY_ASK_CURRENT, &answer, error))
        return false;
    if (!answer) {
        pb_device_record_unconfirmed(device, "current_limit_a", pb_short(limit_a).text);
        return send_checked(device, PB_SUPPLY_SET_CURRENT, limit_a, error);
    }
    g_autofree char *told = pb_text_excerpt(answer);
    const double told_a = pb_field_number(answer);
    pb_device_record(device, "current_limit_a", isnan(told_a) ? told : pb_short(told_a).text);
    return fabs(told_a - limit_a) <= 0.011 ||
           pb_fail(error, PB_ERROR_INSTRUMENT,
                   "its current limit is %s A, not the %s A asked for, so it stays off. Check "
                   "current_limit_a, set_current and ask_current in the station file.",
                   told, pb_short(limit_a).text);
}

static bool prepare(PbDevice *device, double volts, double limit_a, GError **error) {
    double set_v = 0;
    if (!select_vdd(device, error) || !set_limit(device, limit_a, error) ||
        !send(device, PB_SUPPLY_SET_VOLTAGE, volts, error) ||
        !ask_number(device, PB_SUPPLY_ASK_VOLTAGE, &set_v, error))
        return false;
    pb_device_record(device, "voltage_v", pb_short(set_v).text);
    return fabs(set_v - volts) <= 0.011 ||
           pb_fail(
               error, PB_ERROR_INSTRUMENT,
               "it is set to %s V, not the %s V asked for, so it stays off. Check set_voltage and "
               "ask_voltage in the station file.",
               pb_short(set_v).text, pb_short(volts).text);
}

/* As pb_scpi_flag(), or from one bit of a hexadecimal status word. */
static int state_in(const char *answer, int bit) {
    char *end = NULL;
    const guint64 word = g_ascii_strtoull(answer, &end, 16);
    return bit < 0 ? pb_scpi_flag(answer) : end == answer || *end ? -1 : (int)(word >> bit & 1);
}

static bool check_state(PbDevice *device, PbSupplyOutput output, bool on, const char *answer,
                        GError **error) {
    const char *const key = output == PB_OUTPUT_VDD ? "output" : "backlight";
    const char *const word = on ? "on" : "off";
    return state_in(answer, ((const Supply *)device->state)->commands.state_bit[output]) == on ||
           pb_fail(error, PB_ERROR_PROTOCOL,
                   "its %s did not go %s. Check its protection, and %s_%s and ask_%s in the "
                   "station file.",
                   key, word, key, word, key);
}

static bool switch_backlight(PbDevice *device, bool on, GError **error) {
    const PbSupplyCommand which = on ? PB_SUPPLY_BACKLIGHT_ON : PB_SUPPLY_BACKLIGHT_OFF;
    const Supply *const supply = device->state;
    g_autofree char *answer = NULL;
    if (!command_of(device, which))
        return true;
    if (!command_of(device, PB_SUPPLY_ASK_BACKLIGHT) ||
        supply->queries[PB_SUPPLY_ASK_BACKLIGHT] == UNANSWERED) {
        pb_device_record_unconfirmed(device, "backlight", "switched");
        return send_checked(device, which, 0, error);
    }
    if (!send(device, which, 0, error) || !ask(device, PB_SUPPLY_ASK_BACKLIGHT, &answer, error))
        return false;
    (answer ? pb_device_record : pb_device_record_unconfirmed)(device, "backlight", "switched");
    return !answer || check_state(device, PB_OUTPUT_BACKLIGHT, on, answer, error);
}

static bool switch_output(PbDevice *device, PbSupplyOutput output, bool on, GError **error) {
    g_autofree char *answer = NULL;
    if (output == PB_OUTPUT_BACKLIGHT)
        return switch_backlight(device, on, error);
    return select_vdd(device, error) &&
           send(device, on ? PB_SUPPLY_OUTPUT_ON : PB_SUPPLY_OUTPUT_OFF, 0, error) &&
           ask(device, PB_SUPPLY_ASK_OUTPUT, &answer, error) &&
           check_state(device, output, on, answer, error);
}

static bool read_value(PbDevice *device, PbReadKind kind, double *value, GError **error) {
    return select_vdd(device, error) &&
           ask_number(device,
                      kind == PB_READ_CURRENT ? PB_SUPPLY_MEASURE_CURRENT
                                              : PB_SUPPLY_MEASURE_VOLTAGE,
                      value, error);
}

const PbDriver PB_SCPI_DRIVER = {
    .name = "scpi",
    .serial = {9600, 8, 'N', 1, false},
    .line_end = "\n",
    .timeout_s = 5,
    .state_size = sizeof(Supply),
    .emulator = &PB_SUPPLY_EMULATOR,
    .configure = configure,
    .start = start,
    .resynchronize = identify,
    .stop = stop,
    .clear = clear,
    .supply = &(const PbSupplyOps){prepare, switch_output, read_value},
};
