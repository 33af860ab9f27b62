/* Topcon SR-3A, SR-3AR and SR-UL. */
#include "common/text/ini_value.h"
#include "common/text/number.h"
#include "instruments/emulators/kinds.h"
#include "instruments/meters/topcon.h"

#include <math.h>

enum { FIRST_LIGHT_LINE = 3, COLOR_LINES = 13, SPECTRUM_LINES = 401 };

static const PbTopconError ERRORS[] = {
    {1, PB_ERROR_OVER_RANGE, "the light is over range. Choose a narrower field"},
    {2, PB_ERROR_INSTRUMENT, "the measurement was cancelled. Keep hands off its panel"},
    {4, PB_ERROR_INSTRUMENT, "it found no sync. Set integration = auto"},
    {0},
};

/* "keep" leaves a setting as it is on the meter. */
static const char *const FIELDS[] = {"keep", "2", "1", "0.2", "0.1", NULL};
static const char *const SPEEDS[] = {"keep", "normal", "high", NULL};
static const char *const INTEGRATIONS[] = {"keep", "auto", "refresh", NULL};
enum { KEEP, NORMAL_SPEED = 1, AUTOMATIC = 1, BY_REFRESH = 2 };

typedef struct {
    bool keeps_spectrum;
    int field, speed, integration; /* places in the lists above; the first is the n of FLDn */
    int integration_ms;            /* 0 unless it is fixed */
} Sr3;

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    Sr3 *const meter = device->state;
    const PbIniEntry *const fixed = pb_ini_get(ini, section, "integration_ms", NULL);
    meter->keeps_spectrum = pb_ini_flag(ini, pb_ini_get(ini, section, "keep_spectrum", NULL));
    meter->field = pb_ini_choice(ini, pb_ini_get(ini, section, "field_deg", "1"), FIELDS);
    meter->speed = pb_ini_choice(ini, pb_ini_get(ini, section, "speed", "normal"), SPEEDS);
    meter->integration =
        pb_ini_choice(ini, pb_ini_get(ini, section, "integration", "auto"), INTEGRATIONS);
    meter->integration_ms = fixed ? pb_ini_integer(ini, fixed, (PbRange){1, 120000}) : 0;
}

static bool set(PbDevice *device, const char *name, const char *value, GError **error) {
    g_autofree char *command = g_strconcat(name, value, NULL);
    return pb_topcon_command(device, command, device->timeout_s, error);
}

static void record(PbDevice *device, const char *name, const char *const *choices, int choice) {
    if (choice == KEEP)
        pb_device_record_unconfirmed(device, name, "as set on the meter");
    else
        pb_device_record(device, name, choices[choice]);
}

static bool set_integration(PbDevice *device, const Sr3 *meter, GError **error) {
    record(device, "integration", INTEGRATIONS, meter->integration);
    if (meter->integration_ms == 0)
        return meter->integration != AUTOMATIC || set(device, "A0", "", error);
    g_autofree char *fixed = g_strdup_printf("%d ms", meter->integration_ms);
    if (meter->integration != BY_REFRESH)
        pb_device_record(device, "integration", fixed);
    return set(device, "A2 ", pb_short(meter->integration_ms).text, error);
}

static bool start(PbDevice *device, GError **error) {
    const Sr3 *const meter = device->state;
    record(device, "field_deg", FIELDS, meter->field);
    record(device, "speed", SPEEDS, meter->speed);
    return pb_topcon_start(device, "RM", error) &&
           set(device, meter->keeps_spectrum ? "D0" : "D1", "", error) &&
           (meter->field == KEEP || set(device, "FLD", pb_short(meter->field).text, error)) &&
           (meter->speed == KEEP ||
            set(device, meter->speed == NORMAL_SPEED ? "NS" : "HS", "", error)) &&
           set_integration(device, meter, error);
}

static void stop(PbDevice *device) {
    const bool released G_GNUC_UNUSED =
        pb_topcon_command(device, "LM", pb_exchange_parting_s(device), NULL);
}

/* The sources do not settle whether the data give the field in degrees or as the n of FLDn, so
 * either is taken. */
static bool check_field(PbDevice *device, const char *line, GError **error) {
    const int field = ((const Sr3 *)device->state)->field;
    const double told = pb_field_number(line);
    if (field != KEEP && told != field && told != pb_field_number(FIELDS[field]))
        return pb_fail(error, PB_ERROR_PROTOCOL,
                       "it measured with the field \"%.8s\" after it was set to %s degrees. Switch "
                       "it off and on, and try again.",
                       line, FIELDS[field]);
    pb_device_record(device, "field_reported", line);
    return true;
}

static bool take_spectrum(PbDevice *device, const GPtrArray *lines, PbMeterSample *sample,
                          GError **error) {
    PbSpectrum *const spectrum = sample->spectrum = pb_spectrum_new(SPECTRUM_LINES);
    for (guint i = 0; i < SPECTRUM_LINES; i++) {
        const char *const line = lines->pdata[lines->len - SPECTRUM_LINES + i];
        char *rest = NULL;
        spectrum->wavelengths_nm[i] = (double)g_ascii_strtoll(line, &rest, 10);
        spectrum->radiances[i] = pb_field_number(rest);
        if (spectrum->wavelengths_nm[i] != 380 + i || isnan(spectrum->radiances[i]))
            return pb_exchange_nonsense(&(PbExchange){.device = device, .question = "ST"}, line,
                                        error);
    }
    return true;
}

static bool read_light(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error) {
    const Sr3 *const meter = device->state;
    /* The OK of this command parts the new data from any old. */
    if (!(meter->integration == BY_REFRESH ? set(device, "A1 ", pb_short(refresh_hz).text, error)
                                           : set(device, "RM", "", error)))
        return false;
    g_autoptr(GPtrArray) lines = pb_topcon_data(device, ERRORS, "ST", device->timeout_s, error);
    if (!lines)
        return false;
    /* A saturated colour may have no lines for its CCT and duv. */
    const guint most = COLOR_LINES + (meter->keeps_spectrum ? SPECTRUM_LINES : 0);
    if (lines->len > most || lines->len < most - 2)
        return pb_exchange_nonsense(&(PbExchange){.device = device, .question = "ST"},
                                    "the wrong number of lines", error);
    return pb_topcon_light(device, lines, FIRST_LIGHT_LINE, &sample->light, error) &&
           check_field(device, lines->pdata[0], error) &&
           (!meter->keeps_spectrum || take_spectrum(device, lines, sample, error));
}

const PbDriver PB_SR3_DRIVER = {
    .name = "sr3",
    .serial = {9600, 8, 'N', 1, false},
    .line_end = "\r\n",
    .timeout_s = 180,
    .reading_s = 2,
    .state_size = sizeof(Sr3),
    .emulator = &PB_SR3_EMULATOR,
    .configure = configure,
    .start = start,
    .resynchronize = start,
    .stop = stop,
    .meter = &(const PbMeterOps){.read_light = read_light},
};
