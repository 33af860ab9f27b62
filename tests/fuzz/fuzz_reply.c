/* Any bytes as an instrument's reply. An input is "driver\nreplies": that driver is opened on
 * its emulator, and then gets the replies in turn, which are parted by form feeds, the last again
 * and again. */
#include "instruments/connection.h"
#include "instruments/drivers.h"
#include "instruments/roles.h"
#include "tests/fuzz/target.h"
#include "tests/support/fixtures.h"
#include "tests/support/settings.h"

#include <math.h>
#include <string.h>

typedef struct {
    PbLink link;
    const char *reply;
    size_t size;
    bool is_due;
} Parrot;

static bool hear(PbLink *link, const char *bytes, size_t size, int64_t deadline_us,
                 GError **error) {
    ((Parrot *)link)->is_due = true;
    return true;
}

static bool repeat(PbLink *link, GString *into, int64_t deadline_us, GError **error) {
    Parrot *parrot = (Parrot *)link;
    if (!parrot->is_due || parrot->size == 0) {
        pb_clock_sleep_until(link->clock, deadline_us);
        return pb_link_timed_out(error);
    }
    parrot->is_due = false;
    pb_clock_sleep_s(link->clock, 0.1);
    const char *end = memchr(parrot->reply, '\f', parrot->size);
    g_string_append_len(into, parrot->reply, end ? end - parrot->reply : (gssize)parrot->size);
    if (end) {
        parrot->size -= (size_t)(end + 1 - parrot->reply);
        parrot->reply = end + 1;
    }
    return true;
}

static void exercise(PbDevice *device) {
    PbMeterSample sample = {0};
    if (device->role == PB_ROLE_METER) {
        if (pb_meter_read(device, PB_READ_LIGHT, 60, &sample, NULL))
            g_assert(isfinite(sample.light.luminance_cd_m2));
        pb_spectrum_free(sample.spectrum);
        device->out_of_step = false;
        if (pb_meter_has_fma(device) && pb_meter_read(device, PB_READ_FMA, 60, &sample, NULL))
            g_assert(sample.fma_percent >= 0);
    } else if (device->role == PB_ROLE_WAVEFORM) {
        g_autoptr(PbWaveform) waveform =
            pb_digitizer_capture(device, &(PbAcquisition){.seconds = 0.01, .rate_hz = 1000}, NULL);
        g_assert(!waveform || isfinite(pb_waveform_summarize(waveform).mean));
    } else if (device->role == PB_ROLE_SUPPLY) {
        double amperes = 0;
        if (pb_supply_prepare(device, 5, 1, NULL) ||
            pb_supply_read(device, PB_READ_CURRENT, &amperes, NULL))
            g_assert(isfinite(amperes));
    } else if (pb_stage_move(device, &(PbTarget){0.5, 0.5, 10, 10, "there"}, NULL)) {
        g_assert(!device->out_of_step);
    }
    device->out_of_step = true;
    const bool confirmed G_GNUC_UNUSED =
        !device->driver->start || device->driver->start(device, NULL);
}

static void try_role(const PbDriver *driver, PbRole role, Parrot parrot) {
    g_autofree char *section = g_strdup_printf(SIM("%s", "%s") "%s", PB_ROLE_NAMES[role],
                                               driver->name, settings_for(driver->name));
    g_autoptr(GBytes) text = bytes_of(section);
    g_autoptr(PbIni) ini = pb_ini_parse("s", text, NULL);
    g_autoptr(PbScene) scene = pb_scene_new();
    PbDeviceContext context = {.clock.is_virtual = true, .scene = scene};
    g_autoptr(PbDevice) device = pb_device_new(ini, role, NULL, &context);
    if (!pb_ini_finish(ini, NULL) || !pb_device_open(device, NULL))
        return;
    PbLink *emulator = device->channel->link;
    parrot.link = (PbLink){hear, repeat, NULL, &context.clock};
    device->channel->link = &parrot.link;
    exercise(device);
    device->channel->link = emulator;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *end = size > 0 ? memchr(data, '\n', size) : NULL;
    if (!end)
        return 0;
    g_autofree char *name = g_strndup((const char *)data, (size_t)(end - data));
    const PbDriver *driver =
        g_str_is_ascii(name) ? pb_driver_find(name, PB_ROLE_COUNT, NULL) : NULL;
    const PbRole roles[] = {PB_ROLE_METER, PB_ROLE_WAVEFORM, PB_ROLE_STAGE, PB_ROLE_SUPPLY};
    for (size_t i = 0; driver && i < G_N_ELEMENTS(roles); i++)
        if (pb_driver_has_role(driver, roles[i]))
            try_role(
                driver, roles[i],
                (Parrot){.reply = (const char *)end + 1, .size = size - (size_t)(end + 1 - data)});
    return 0;
}
