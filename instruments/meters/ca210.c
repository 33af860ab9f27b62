/* Konica Minolta CA-210 and CA-310. */
#include "common/number.h"
#include "instruments/emulators/kinds.h"
#include "instruments/meters/minolta.h"

#include <math.h>
#include <string.h>

enum { MODE_XYLV = 0, MODE_FMA = 6, MODEL_WIDTH = 16 };

typedef struct {
    PbCaSettings settings;
    int mode;       /* as last confirmed; -1 if unknown */
    double sync_hz; /* the same; 0 if unknown */
} Ca210;

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    Ca210 *const meter = device->state;
    meter->settings = pb_ca_read_settings(ini, section);
}

static bool set(PbDevice *device, const char *name, const char *value, GError **error) {
    g_autofree char *command = g_strjoin(",", name, value, NULL);
    return pb_ca_command(device, NULL, command, device->timeout_s, error);
}

static bool set_number(PbDevice *device, const char *name, int value, GError **error) {
    return set(device, name, pb_short(value).text, error);
}

/* Neither question is known to be answered by every meter, so nothing depends on them. */
static bool ask_if_known(PbDevice *device, const char *command, char **data, GError **error) {
    g_autoptr(GError) fault = NULL;
    int flags = 0;
    *data = pb_ca_query(device, NULL, command, fmin(device->timeout_s, 0.5), &flags, &fault);
    device->out_of_step = !*data && fault->code != PB_ERROR_INSTRUMENT;
    const bool in_step = !device->out_of_step || pb_ca_resynchronize(device, error);
    device->out_of_step = false;
    return in_step;
}

static bool identify(PbDevice *device, GError **error) {
    const Ca210 *const meter = device->state;
    g_autofree char *which_probe = g_strdup_printf("RPR,%d", meter->settings.probe);
    g_autofree char *model = NULL;
    g_autofree char *serial = NULL;
    if (!ask_if_known(device, "IDO", &model, error) ||
        !ask_if_known(device, which_probe, &serial, error))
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
    Ca210 *const meter = device->state;
    const PbCaSettings *const settings = &meter->settings;
    meter->mode = -1;
    meter->sync_hz = 0;
    return pb_ca_resynchronize(device, error) && identify(device, error) &&
           set_number(device, "OPR", settings->probe, error) &&
           (settings->channel < 0 || set_number(device, "MCH", settings->channel, error)) &&
           set_number(device, "LUS", 1, error) && set_number(device, "SNF", 1, error) &&
           set_number(device, "FSC", settings->speed, error) &&
           (settings->sync == PB_CA_SYNC_INTERNAL ||
            set_number(device, "SCS", (int)settings->sync, error));
}

static bool zero(PbDevice *device, GError **error) {
    return pb_ca_fence(device, error) &&
           pb_ca_command(device, NULL, "ZRC", device->timeout_s, error);
}

static bool follow_refresh(PbDevice *device, double refresh_hz, GError **error) {
    Ca210 *const meter = device->state;
    if (meter->settings.sync != PB_CA_SYNC_INTERNAL || meter->sync_hz == refresh_hz)
        return true;
    meter->sync_hz = 0;
    const bool in_range = refresh_hz >= 40 && refresh_hz <= 200;
    if (!set(device, "SCS", in_range ? pb_fixed(refresh_hz, 1).text : "3", error))
        return false;
    meter->sync_hz = refresh_hz;
    return true;
}

static bool enter_mode(PbDevice *device, int mode, GError **error) {
    Ca210 *const meter = device->state;
    if (meter->mode != mode)
        meter->mode = set_number(device, "MDS", mode, error) ? mode : -1;
    return meter->mode == mode;
}

static bool measure(PbDevice *device, int mode, double refresh_hz, PbMeterSample *sample,
                    GError **error) {
    Ca210 *const meter = device->state;
    if (!follow_refresh(device, refresh_hz, error) || !enter_mode(device, mode, error) ||
        !pb_ca_fence(device, error))
        return false;
    int flags = 0;
    g_autofree char *data = pb_ca_query(device, NULL, "MES", device->timeout_s, &flags, error);
    if (!data || !pb_ca_take_flags(flags, sample, error))
        return false;
    const int probe = meter->settings.probe;
    bool is_coarse = false;
    if (mode == MODE_FMA ? !pb_ca210_parse_fma(data, probe, &sample->fma_percent)
                         : !pb_ca210_parse_light(data, probe, &sample->light, &is_coarse))
        return pb_exchange_nonsense(&(PbExchange){.device = device, .question = "MES"}, data,
                                    error);
    if (is_coarse && !*sample->remark)
        g_strlcpy(sample->remark, "it gives three digits only", sizeof sample->remark);
    return true;
}

static bool read_light(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error) {
    return measure(device, MODE_XYLV, refresh_hz, sample, error);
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
    .state_size = sizeof(Ca210),
    .emulator = &PB_CA210_EMULATOR,
    .configure = configure,
    .start = start,
    .resynchronize = start,
    .stop = pb_ca_stop,
    .meter = &(const PbMeterOps){PB_ZEROING_BY_HAND, zero, read_light, read_fma},
};
