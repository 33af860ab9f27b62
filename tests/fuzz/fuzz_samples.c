/* Any line as the `command` driver's answer to a capture. The driver takes the samples out of the
 * line by itself, so what it finds is compared with what Jansson finds. */
#include "instruments/connection.h"
#include "instruments/roles.h"
#include "tests/fuzz/target.h"
#include "tests/support/fixtures.h"
#include "tests/support/settings.h"

#include <math.h>
#include <string.h>

typedef struct {
    PbLink link;
    const char *line;
    bool is_asked;
} Program;

static bool take_request(PbLink *link, const char *bytes, size_t size, int64_t deadline_us,
                         GError **error) {
    return ((Program *)link)->is_asked = true;
}

static bool answer_once(PbLink *link, GString *into, int64_t deadline_us, GError **error) {
    Program *const program = (Program *)link;
    if (program->is_asked && program->line) {
        g_string_append_printf(into, "%s\n", (const char *)g_steal_pointer(&program->line));
        return true;
    }
    pb_clock_sleep_until(link->clock, deadline_us);
    return pb_link_timed_out(error);
}

static PbWaveform *capture(const char *line) {
    g_autoptr(GBytes) text = bytes_of(SIM("waveform", "command"));
    g_autoptr(PbIni) ini = pb_ini_parse("s", text, NULL);
    g_autoptr(PbScene) scene = pb_scene_new();
    PbDeviceContext context = {.clock.is_virtual = true, .scene = scene};
    g_autoptr(PbDevice) device = pb_device_new(ini, PB_ROLE_WAVEFORM, NULL, &context);
    const bool is_open = pb_ini_finish(ini, NULL) && pb_device_open(device, NULL);
    g_assert(is_open);
    PbLink *const emulator = device->channel->link;
    Program program = {{take_request, answer_once, NULL, &context.clock}, line, false};
    device->channel->link = &program.link;
    PbWaveform *const waveform =
        pb_digitizer_capture(device, &(PbAcquisition){.seconds = 0.01, .rate_hz = 1000}, NULL);
    device->channel->link = emulator;
    return waveform;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    g_autofree char *line = g_strndup(size > 0 ? (const char *)data : "", size);
    line[strcspn(line, "\r\n")] = '\0';
    g_autoptr(PbWaveform) waveform = capture(line);
    if (!waveform)
        return 0;
    g_assert(waveform->count > 0 && isfinite(pb_waveform_summarize(waveform).mean));
    /* The driver also takes numbers that JSON does not, such as .5 and 01. */
    json_t *const json = json_loads(line, JSON_DECODE_INT_AS_REAL, NULL);
    const json_t *const listed = json_object_get(json, "samples");
    g_assert(!json || json_array_size(listed) == waveform->count);
    for (size_t i = 0; json && i < waveform->count; i++)
        g_assert(waveform->samples[i] == (float)json_number_value(json_array_get(listed, i)));
    json_decref(json);
    return 0;
}
