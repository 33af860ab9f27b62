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

typedef struct {
    bool keeps_spectrum;
    int field; /* the n of FLDn; 0 to leave it */
    int speed; /* 1 normal, 2 high; 0 to leave it */
    bool follows_refresh;
    bool is_automatic;
    int integration_ms; /* 0 unless it is fixed */
} Sr3;

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    Sr3 *const meter = device->state;
    const PbIniEntry *const field = pb_ini_get(ini, section, "field_deg", NULL);
    const PbIniEntry *const speed = pb_ini_get(ini, section, "speed", NULL);
    const PbIniEntry *const fixed = pb_ini_get(ini, section, "integration_ms", NULL);
    meter->keeps_spectrum = pb_ini_flag(ini, pb_ini_get(ini, section, "keep_spectrum", NULL));
    meter->field =
        field ? 1 + pb_ini_choice(ini, field, (const char *const[]){"2", "1", "0.2", "0.1", NULL})
              : 0;
    meter->speed =
        speed ? 1 + pb_ini_choice(ini, speed, (const char *const[]){"normal", "high", NULL}) : 0;
    const PbIniEntry *const integration = pb_ini_get(ini, section, "integration", NULL);
    meter->follows_refresh =
        pb_ini_choice(ini, integration, (const char *const[]){"auto", "refresh", NULL}) == 1;
    meter->is_automatic = integration && !meter->follows_refresh;
    meter->integration_ms = fixed ? pb_ini_integer(ini, fixed, (PbRange){1, 120000}) : 0;
}

static bool set(PbDevice *device, const char *name, const char *value, GError **error) {
    g_autofree char *command = g_strconcat(name, value, NULL);
    return pb_topcon_command(device, command, device->timeout_s, error);
}

static bool start(PbDevice *device, GError **error) {
    const Sr3 *const meter = device->state;
    return pb_topcon_start(device, "RM", error) &&
           set(device, meter->keeps_spectrum ? "D0" : "D1", "", error) &&
           (meter->field == 0 || set(device, "FLD", pb_short(meter->field).text, error)) &&
           (meter->speed == 0 || set(device, meter->speed == 1 ? "NS" : "HS", "", error)) &&
           (!meter->is_automatic || set(device, "A0", "", error)) &&
           (meter->integration_ms == 0 ||
            set(device, "A2 ", pb_short(meter->integration_ms).text, error));
}

static void stop(PbDevice *device) {
    const bool released G_GNUC_UNUSED = pb_topcon_command(device, "LM", 0.5, NULL);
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
    if (!(meter->follows_refresh ? set(device, "A1 ", pb_short(refresh_hz).text, error)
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
