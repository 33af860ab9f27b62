/* Konica Minolta CA-410. */
#include "instruments/emulators/kinds.h"
#include "instruments/meters/minolta_settings.h"

#include <math.h>

enum { MEASURES_COLOR = 1, MEASURES_FLICKER = 2, SPEED_AUTO = 3 };
enum { PROBE, MODE, X, Y, LV, DRIFT, FMA, BIG_X, BIG_Y, BIG_Z, FIELD_COUNT };
static const double NO_VALUE = -99999999;

static const PbCaInternalSync INTERNAL_SYNC = {"SCS,4,", 2, {0.5, 240}};

/* A probe on a port of its own is asked as 0. Others stand behind a data processor. */
static bool identify(PbDevice *device, GError **error) {
    const int probe = ((const PbCa *)device->state)->probe;
    g_autofree char *question = g_strdup_printf("IDO,%d,1", probe == 1 ? 0 : probe);
    int flags = 0;
    g_autofree char *data = pb_ca_query(device, question, device->timeout_s, &flags, error);
    g_auto(GStrv) fields = g_strsplit(data ? data : "", ",", 6);
    if (!data)
        return false;
    if (g_strv_length(fields) < 5)
        return pb_exchange_nonsense(&(PbExchange){.device = device, .question = "IDO"}, data,
                                    error);
    g_autofree char *model = g_strjoin(" ", fields[0], fields[2], NULL);
    pb_identity_set(device->identity.model, model);
    pb_identity_set(device->identity.firmware, fields[3]);
    pb_identity_set(device->identity.serial, fields[4]);
    return true;
}

static bool start(PbDevice *device, GError **error) {
    const int speed = ((const PbCa *)device->state)->speed;
    return pb_ca_resynchronize(device, error) && identify(device, error) &&
           pb_ca_set_up(device, speed == PB_CA_SPEED_AUTO ? SPEED_AUTO : speed, error) &&
           pb_ca_set(device, "MDS", 0, error);
}

/* Every field is a number, and the mode is xyLv. A reply about flicker may lack X, Y and Z. */
static bool parse(const char *data, int probe, bool is_flicker, double values[FIELD_COUNT]) {
    g_auto(GStrv) fields = g_strsplit(data, ",", FIELD_COUNT + 1);
    const size_t count = g_strv_length(fields);
    if ((count != FIELD_COUNT && !(is_flicker && count == BIG_X)) || fields[PROBE][0] != 'P')
        return false;
    for (size_t i = 0; i < count; i++) {
        values[i] = pb_field_number(fields[i] + (i == PROBE));
        if (isnan(values[i]))
            return false;
        values[i] = values[i] == NO_VALUE ? NAN : values[i];
    }
    return values[PROBE] == probe && values[MODE] == 0;
}

static bool measure(PbDevice *device, int what, double refresh_hz, PbMeterSample *sample,
                    GError **error) {
    const PbCa *const meter = device->state;
    const bool is_flicker = what == MEASURES_FLICKER;
    if (!pb_ca_follow_refresh(device, &INTERNAL_SYNC, refresh_hz, sample, error) ||
        (is_flicker && !pb_ca_set(device, "FMS", 0, error)) ||
        !pb_ca_enter_mode(device, "MMS", what, error) || !pb_ca_fence(device, error))
        return false;
    int flags = 0;
    g_autofree char *data = pb_ca_query(device, "MES,2", device->timeout_s, &flags, error);
    if (!data)
        return false;
    pb_ca_take_flags(flags, sample);
    double values[FIELD_COUNT] = {0};
    const bool is_parsed = parse(data, meter->probe, is_flicker, values);
    if (is_parsed && isnan(values[is_flicker ? FMA : LV]))
        return pb_fail(error, sample->is_under_range ? PB_ERROR_UNDER_RANGE : PB_ERROR_INSTRUMENT,
                       "it has no value for this light. Check that the panel is lit and within the "
                       "probe's range.");
    if (is_parsed && is_flicker)
        sample->fma_percent = values[FMA];
    else if (is_parsed)
        sample->light = (PbLight){values[LV], {values[X], values[Y]}};
    return (is_parsed && (is_flicker ||
                          pb_light_agrees(sample->light,
                                          (PbXyz){values[BIG_X], values[BIG_Y], values[BIG_Z]}))) ||
           pb_exchange_nonsense(&(PbExchange){.device = device, .question = "MES,2"}, data, error);
}

static bool read_light(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error) {
    return measure(device, MEASURES_COLOR, refresh_hz, sample, error);
}

static bool read_fma(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error) {
    return measure(device, MEASURES_FLICKER, refresh_hz, sample, error);
}

const PbDriver PB_CA410_DRIVER = {
    .name = "ca410",
    .serial = {38400, 7, 'E', 2, true},
    .line_end = "\r",
    .timeout_s = 30,
    .reading_s = 0.05,
    .state_size = sizeof(PbCa),
    .emulator = &PB_CA410_EMULATOR,
    .configure = pb_ca_configure,
    .start = start,
    .resynchronize = start,
    .stop = pb_ca_stop,
    .meter = &(const PbMeterOps){PB_ZEROING_SHUTTER, pb_ca_zero, read_light, read_fma},
};
