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

/* *value is NAN if the meter does not tell it. */
static bool ask_setting(PbDevice *device, const char *question, double *value, GError **error) {
    g_autofree char *data = NULL;
    const bool in_step = pb_ca_ask_if_known(device, question, &data, error);
    *value = data ? pb_field_number(data) : NAN;
    return in_step;
}

static bool fail_other(const char *setting, double found, GError **error) {
    return pb_fail(error, PB_ERROR_INSTRUMENT,
                   "it accepted the %s, but reads back %s. Switch it off and on, and try again.",
                   setting, pb_short(found).text);
}

static bool read_back(PbDevice *device, const PbCa *meter, GError **error) {
    double channel = NAN;
    double unit = NAN;
    if (!ask_setting(device, "STR,3", &channel, error) ||
        (!isnan(channel) && !ask_setting(device, "STR,6", &unit, error)))
        return false;
    if (!isnan(channel) && meter->channel >= 0 && channel != meter->channel)
        return fail_other("calibration channel", channel, error);
    if (!isnan(unit) && unit != UNIT_CD_M2)
        return fail_other("unit cd/m2 (1)", unit, error);
    if (isnan(channel))
        pb_device_record_unconfirmed(device, "channel",
                                     meter->channel < 0 ? "unknown" : pb_short(meter->channel).text);
    else
        pb_device_record(device, "channel", pb_short(channel).text);
    (isnan(unit) ? pb_device_record_unconfirmed : pb_device_record)(device, "unit", "cd/m2");
    return true;
}

bool pb_ca_set_up(PbDevice *device, int speed_code, GError **error) {
    PbCa *const meter = device->state;
    meter->mode = -1;
    meter->sync_hz = 0;
    pb_device_record(device, "probe", pb_short(meter->probe).text);
    pb_device_record(device, "sync", SYNCS[meter->sync]);
    pb_device_record(device, "speed", SPEEDS[meter->speed]);
    return pb_ca_set(device, "OPR", meter->probe, error) &&
           (meter->channel < 0 || pb_ca_set(device, "MCH", meter->channel, error)) &&
           pb_ca_set(device, "LUS", UNIT_CD_M2, error) &&
           (meter->sync == PB_CA_SYNC_INTERNAL ||
            pb_ca_set(device, "SCS", (int)meter->sync, error)) &&
           pb_ca_set(device, "FSC", speed_code, error) && read_back(device, meter, error);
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
    pb_device_record(device, "sync", SYNCS[can_follow ? PB_CA_SYNC_INTERNAL : PB_CA_SYNC_UNIVERSAL]);
    return is_set;
}
