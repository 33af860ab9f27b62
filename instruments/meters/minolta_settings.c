#include "instruments/meters/minolta_settings.h"

#include "common/text/ini_value.h"
#include "common/text/number.h"

#include <math.h>

enum { UNIT_CD_M2 = 1 };

static const char *const SYNCS[] = {"ntsc", "pal", "external", "universal", "internal", NULL};
static const char *const SPEEDS[] = {"slow", "fast", "auto", NULL};

void pb_ca_configure(PbDevice *device, PbIni *ini, const char *section) {
    const PbIniEntry *const channel = pb_ini_get(ini, section, "channel", "0");
    PbCa *const meter = device->state;
    meter->sync = (PbCaSync)pb_ini_choice(ini, pb_ini_get(ini, section, "sync", "internal"), SYNCS);
    meter->speed = pb_ini_choice(ini, pb_ini_get(ini, section, "speed", "auto"), SPEEDS);
    meter->channel = g_ascii_strcasecmp(channel->value, "keep") == 0
                         ? -1
                         : pb_ini_integer(ini, channel, (PbRange){0, 99});
    meter->probe = pb_ini_integer(ini, pb_ini_get(ini, section, "probe", "1"), (PbRange){1, 5});
}

typedef struct {
    const char *name, *question;
    int code;          /* that it was set to; negative if it was left as it is */
    const char *words; /* for the record; NULL for the code itself */
} Setting;

/* *is_told is cleared by a meter that does not know such questions, and it is then asked no more.
 */
static bool read_back(PbDevice *device, const Setting *setting, bool *is_told, GError **error) {
    g_autofree char *data = NULL;
    if (*is_told && !pb_ca_ask_if_known(device, setting->question, &data, error))
        return false;
    const double told = data ? pb_field_number(data) : NAN;
    *is_told = !isnan(told);
    if (*is_told && setting->code >= 0 && told != setting->code)
        return pb_fail(error, PB_ERROR_INSTRUMENT,
                       "it accepted the %s %d, but reads back %s. Switch it off and on, and try "
                       "again.",
                       setting->name, setting->code, pb_short(told).text);
    const PbNumberText code = pb_short(*is_told ? told : setting->code);
    const char *const value = setting->words                   ? setting->words
                              : *is_told || setting->code >= 0 ? code.text
                                                               : "unknown";
    (*is_told ? pb_device_record : pb_device_record_unconfirmed)(device, setting->name, value);
    return true;
}

/* How internal sync reads back is not known. */
static bool read_all_back(PbDevice *device, const PbCa *meter, int speed_code, GError **error) {
    const Setting settings[] = {{"channel", "STR,3", meter->channel, NULL},
                                {"unit", "STR,6", UNIT_CD_M2, "cd/m2"},
                                {"speed", "STR,7", speed_code, SPEEDS[meter->speed]},
                                {"sync", "STR,1", (int)meter->sync, SYNCS[meter->sync]}};
    const size_t count = G_N_ELEMENTS(settings) - (meter->sync == PB_CA_SYNC_INTERNAL);
    bool is_told = true;
    for (size_t i = 0; i < count; i++)
        if (!read_back(device, &settings[i], &is_told, error))
            return false;
    return true;
}

bool pb_ca_set_up(PbDevice *device, int speed_code, GError **error) {
    PbCa *const meter = device->state;
    meter->mode = -1;
    meter->sync_hz = 0;
    pb_device_record(device, "probe", pb_short(meter->probe).text);
    pb_device_record(device, "sync", SYNCS[meter->sync]);
    return pb_ca_set(device, "OPR", meter->probe, error) &&
           (meter->channel < 0 || pb_ca_set(device, "MCH", meter->channel, error)) &&
           pb_ca_set(device, "LUS", UNIT_CD_M2, error) &&
           (meter->sync == PB_CA_SYNC_INTERNAL ||
            pb_ca_set(device, "SCS", (int)meter->sync, error)) &&
           pb_ca_set(device, "FSC", speed_code, error) &&
           read_all_back(device, meter, speed_code, error);
}

/* A meter that has lost its zero may have been switched off and on, and lost its settings too. */
bool pb_ca_zero(PbDevice *device, GError **error) {
    PbCa *const meter = device->state;
    if (meter->has_been_zeroed && !device->driver->start(device, error))
        return false;
    meter->has_been_zeroed = true;
    return pb_ca_fence(device, error) && pb_ca_command(device, "ZRC", device->timeout_s, error);
}

bool pb_ca_enter_mode(PbDevice *device, const char *name, int mode, GError **error) {
    PbCa *const meter = device->state;
    if (meter->mode != mode)
        meter->mode = pb_ca_set(device, name, mode, error) ? mode : -1;
    return meter->mode == mode;
}

bool pb_ca_follow_refresh(PbDevice *device, const PbCaInternalSync *sync, double refresh_hz,
                          PbMeterSample *sample, GError **error) {
    PbCa *const meter = device->state;
    const bool can_follow = refresh_hz >= sync->rates_hz.min && refresh_hz <= sync->rates_hz.max;
    if (meter->sync != PB_CA_SYNC_INTERNAL)
        return true;
    if (!can_follow)
        pb_sample_remark(sample, "it cannot follow %s Hz, and measures in universal sync",
                         pb_short(refresh_hz).text);
    if (meter->sync_hz == refresh_hz)
        return true;
    g_autofree char *command =
        g_strconcat(sync->command, pb_fixed(refresh_hz, sync->decimals).text, NULL);
    const bool is_set = can_follow ? pb_ca_command(device, command, device->timeout_s, error)
                                   : pb_ca_set(device, "SCS", PB_CA_SYNC_UNIVERSAL, error);
    meter->sync_hz = is_set ? refresh_hz : 0;
    pb_device_record(device, "sync",
                     SYNCS[can_follow ? PB_CA_SYNC_INTERNAL : PB_CA_SYNC_UNIVERSAL]);
    return is_set;
}
