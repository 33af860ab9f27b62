#include "instruments/meters/topcon.h"

#include "common/text/ini_value.h"

#include <math.h>
#include <string.h>

enum { MAX_DATA_LINES = 420 };

bool pb_topcon_check_line(PbDevice *device, const PbTopconError *errors, const char *line,
                          GError **error) {
    const char *at = line;
    while ((at = strchr(at, 'E')) &&
           (strspn(at + 1, "0123456789") != 3 || (at > line && g_ascii_isdigit(at[-1]))))
        at++;
    if (!at)
        return true;
    const int code = (int)g_ascii_strtoll(at + 1, NULL, 10);
    while (errors && errors->code != 0 && errors->code != code)
        errors++;
    /* An END may follow, or not. */
    if (!pb_exchange_drain(device, PB_QUIET_S, error))
        return false;
    if (errors && errors->code != 0)
        return pb_fail(error, (int)errors->kind, "E%03d: %s.", code, errors->words);
    return pb_fail(error, PB_ERROR_INSTRUMENT,
                   "it gave the error E%03d. Look it up in the meter's manual.", code);
}

static bool send(PbExchange *exchange, PbDevice *device, const PbTopconError *errors,
                 const char *command, double wait_s, GError **error) {
    if (!pb_exchange_drain(device, 0, error) ||
        !pb_exchange_start(exchange, device, command, wait_s, error))
        return false;
    g_autofree char *line = pb_exchange_line(exchange, error);
    if (!line || !pb_topcon_check_line(device, errors, line, error))
        return false;
    if (g_str_equal(line, "NO"))
        return pb_fail(
            error, PB_ERROR_INSTRUMENT,
            "it refused %s (NO). Check that it is in remote mode, and the station file's "
            "settings against its model.",
            command);
    return g_str_equal(line, "OK") || pb_exchange_nonsense(exchange, line, error);
}

bool pb_topcon_command(PbDevice *device, const char *command, double wait_s, GError **error) {
    PbExchange exchange;
    return send(&exchange, device, NULL, command, wait_s, error);
}

static bool read_lines(const PbExchange *exchange, const PbTopconError *errors, GPtrArray *lines,
                       GError **error) {
    while (lines->len < MAX_DATA_LINES) {
        g_autofree char *line = pb_exchange_any_line(exchange, error);
        if (!line || !pb_topcon_check_line(exchange->device, errors, line, error))
            return false;
        if (g_str_equal(line, "END"))
            return true;
        if (g_str_equal(line, "OK"))
            return pb_exchange_nonsense(exchange, "a second OK", error);
        g_ptr_array_add(lines, g_steal_pointer(&line));
    }
    return pb_exchange_nonsense(exchange, "lines without END", error);
}

GPtrArray *pb_topcon_data(PbDevice *device, const PbTopconError *errors, const char *command,
                          double wait_s, GError **error) {
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) fault = NULL;
    PbExchange exchange;
    if (send(&exchange, device, errors, command, wait_s, &fault) &&
        read_lines(&exchange, errors, lines, &fault))
        return g_steal_pointer(&lines);
    if (lines->len == 1 && pb_error_is(fault, PB_ERROR_TIMEOUT))
        g_set_error(error, PB_ERROR, PB_ERROR_TIMEOUT,
                    "it sent one line of data and stopped, as in the transfer style \"CS900\". Set "
                    "the normal style on its panel.");
    else
        g_propagate_error(error, g_steal_pointer(&fault));
    return NULL;
}

/* Older meters refuse these questions. */
static bool ask_identity(PbDevice *device, const char *command, char *field, GError **error) {
    g_autoptr(GError) fault = NULL;
    g_autoptr(GPtrArray) lines =
        pb_topcon_data(device, NULL, command, fmin(device->timeout_s, 1), &fault);
    if (lines && lines->len == 1)
        pb_identity_set(field, lines->pdata[0]);
    return lines || pb_error_is(fault, PB_ERROR_INSTRUMENT) ||
           pb_exchange_drain(device, PB_QUIET_S, error);
}

bool pb_topcon_start(PbDevice *device, const char *harmless, GError **error) {
    PbIdentity *const identity = &device->identity;
    return pb_exchange_drain(device, PB_QUIET_S, error) &&
           pb_topcon_command(device, harmless, fmin(pb_exchange_patience_s(device), 5), error) &&
           pb_exchange_drain(device, PB_QUIET_S, error) &&
           ask_identity(device, "WHO", identity->model, error) &&
           ask_identity(device, "SRL", identity->serial, error) &&
           ask_identity(device, "VER", identity->firmware, error);
}

static const char *const BM_FIELDS_DEG[] = {"any", "0.1", "0.2", "1", "2", "3", NULL};

int pb_topcon_wanted_field(PbIni *ini, const char *section) {
    return pb_ini_choice(ini, pb_ini_get(ini, section, "field_deg", NULL), BM_FIELDS_DEG);
}

bool pb_topcon_check_field(PbDevice *device, int wanted, const char *code, GError **error) {
    if (code[0] != 'F' || code[1] < '1' || code[1] > '5')
        return pb_exchange_nonsense(&(PbExchange){.device = device, .question = "ST"}, code, error);
    const int field = code[1] - '0';
    pb_device_record(device, "field_deg", BM_FIELDS_DEG[field]);
    return wanted == 0 || field == wanted ||
           pb_fail(error, PB_ERROR_INSTRUMENT,
                   "its field is %s degrees, and field_deg asks for %s. Turn the field selector.",
                   BM_FIELDS_DEG[field], BM_FIELDS_DEG[wanted]);
}

bool pb_topcon_light(PbDevice *device, const GPtrArray *lines, guint first, PbLight *light,
                     GError **error) {
    const PbExchange exchange = {.device = device, .question = "ST"};
    double values[6];
    for (guint i = 0; i < G_N_ELEMENTS(values); i++)
        if (isnan(values[i] = pb_field_number(lines->pdata[first + i])))
            return pb_exchange_nonsense(&exchange, lines->pdata[first + i], error);
    *light = (PbLight){values[0], {values[4], values[5]}};
    return pb_light_agrees(*light, (PbXyz){values[1], values[2], values[3]}) ||
           pb_exchange_nonsense(&exchange, "figures that disagree", error);
}
