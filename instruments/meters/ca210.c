/* Konica Minolta CA-210 and CA-310. */
#include "instruments/emulators/kinds.h"
#include "instruments/meters/minolta_settings.h"

#include <math.h>
#include <string.h>

enum { MODE_XYLV = 0, MODE_FMA = 6, MODEL_WIDTH = 16 };

static const PbCaInternalSync INTERNAL_SYNC = {"SCS,", 1, {40, 200}};

/* Neither question is known to be answered by every meter, so nothing depends on them. */
static bool identify(PbDevice *device, GError **error) {
    const PbCa *const meter = device->state;
    g_autofree char *which_probe = g_strdup_printf("RPR,%d", meter->probe);
    g_autofree char *model = NULL;
    g_autofree char *serial = NULL;
    if (!pb_ca_ask_if_known(device, "IDO", &model, error) ||
        !pb_ca_ask_if_known(device, which_probe, &serial, error))
        return false;
    if (model && strlen(model) > MODEL_WIDTH) {
        pb_identity_set(device->identity.firmware, model + MODEL_WIDTH);
        model[MODEL_WIDTH] = '\0';
    }
    pb_identity_set(device->identity.model, model ? model : "");
    pb_identity_set(device->identity.serial, serial ? serial : "");
    return true;
}

static bool start(PbDevice *device, GError **error) {
    return pb_ca_resynchronize(device, error) && identify(device, error) &&
           pb_ca_set_up(device, ((const PbCa *)device->state)->speed, error) &&
           pb_ca_set(device, "SNF", 1, error);
}

static bool measure(PbDevice *device, int mode, double refresh_hz, PbMeterSample *sample,
                    GError **error) {
    if (!pb_ca_follow_refresh(device, &INTERNAL_SYNC, refresh_hz, sample, error) ||
        !pb_ca_enter_mode(device, "MDS", mode, error) || !pb_ca_fence(device, error))
        return false;
    int flags = 0;
    g_autofree char *data = pb_ca_query(device, "MES", device->timeout_s, &flags, error);
    if (!data)
        return false;
    pb_ca_take_flags(flags, sample);
    const int probe = ((const PbCa *)device->state)->probe;
    bool is_coarse = false;
    if (mode == MODE_FMA ? !pb_ca210_parse_fma(data, probe, &sample->fma_percent)
                         : !pb_ca210_parse_light(data, probe, &sample->light, &is_coarse))
        return pb_exchange_nonsense(&(PbExchange){.device = device, .question = "MES"}, data,
                                    error);
    if (is_coarse)
        pb_sample_remark(sample, "it gives three digits only");
    return true;
}

/* From 1000 cd/m2 a figure may have no point, and so has 200.0 that lost its point on the line.
 * A second reading tells which it is. */
static bool read_light(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error) {
    if (!measure(device, MODE_XYLV, refresh_hz, sample, error))
        return false;
    const double cd_m2 = sample->light.luminance_cd_m2;
    PbMeterSample again = {0};
    return cd_m2 < 1000 ||
           (measure(device, MODE_XYLV, refresh_hz, &again, error) &&
            (fabs(again.light.luminance_cd_m2 / cd_m2 - 1) < 0.5 ||
             pb_exchange_nonsense(&(PbExchange){.device = device, .question = "MES"},
                                  "a figure that has lost its point", error)));
}

static bool read_fma(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error) {
    return measure(device, MODE_FMA, refresh_hz, sample, error);
}

/* A meter that fell silent may have been switched off and on, and be back at its defaults: fL, for
 * one. So getting in step is the whole set-up again. */
const PbDriver PB_CA210_DRIVER = {
    .name = "ca210",
    .serial = {38400, 7, 'E', 2, false},
    .line_end = "\r",
    .timeout_s = 10,
    .reading_s = 0.07,
    .state_size = sizeof(PbCa),
    .emulator = &PB_CA210_EMULATOR,
    .configure = pb_ca_configure,
    .start = start,
    .resynchronize = start,
    .stop = pb_ca_stop,
    .meter = &(const PbMeterOps){PB_ZEROING_BY_HAND, pb_ca_zero, read_light, read_fma},
};
