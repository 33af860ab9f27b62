#include "instruments/emulators/emulator.h"

#include <math.h>

enum { MAX_COMMAND_BYTES = 4096 };

PbEmulator *pb_emulator_new(const PbEmulatorKind *kind, PbScene *scene) {
    PbEmulator *const emulator = g_new(PbEmulator, 1);
    *emulator = (PbEmulator){.kind = kind,
                             .scene = scene,
                             .input = g_string_new(NULL),
                             .output = g_string_new(NULL),
                             .state = g_malloc0(kind->state_size)};
    return emulator;
}

void pb_emulator_free(PbEmulator *emulator) {
    g_string_free(emulator->input, TRUE);
    g_string_free(emulator->output, TRUE);
    g_free(emulator->state);
    g_free(emulator);
}

void pb_emulator_feed(PbEmulator *emulator, const char *bytes, size_t size) {
    GString *const input = emulator->input;
    for (size_t i = 0; i < size; i++) {
        const bool ends_line = bytes[i] == '\r' || bytes[i] == '\n';
        if (!ends_line && bytes[i] != '\0' && input->len < MAX_COMMAND_BYTES)
            g_string_append_c(input, bytes[i]);
        if (!ends_line)
            continue;
        if (*g_strstrip(input->str)) {
            pb_scene_fetch(emulator->scene);
            emulator->kind->answer(emulator, input->str);
        }
        g_string_truncate(input, 0);
    }
}

void pb_emulator_say(PbEmulator *emulator, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(emulator->output, format, arguments);
    va_end(arguments);
    g_string_append(emulator->output, emulator->kind->line_end);
}

PbLight pb_emulator_light(PbEmulator *emulator) {
    PbLight light = pb_light_from_xyz(pb_scene_xyz(emulator->scene, emulator->offset_mm));
    if (isnan(light.xy.x))
        light.xy = (PbChromaticity){1 / 3.0, 1 / 3.0};
    return light;
}

typedef struct {
    PbLink link;
    PbEmulator *emulator;
    int64_t ready_us;
} EmulatorLink;

static bool write_to_emulator(PbLink *link, const char *bytes, size_t size, int64_t deadline_us,
                              GError **error) {
    (void)deadline_us;
    EmulatorLink *const self = (EmulatorLink *)link;
    if (!pb_clock_check_stop(link->clock, error))
        return false;
    self->emulator->busy_s = 0;
    pb_emulator_feed(self->emulator, bytes, size);
    self->ready_us = MAX(self->ready_us, pb_clock_now_us(link->clock)) +
                     llround(self->emulator->busy_s * G_USEC_PER_SEC);
    return true;
}

static bool read_from_emulator(PbLink *link, GString *into, int64_t deadline_us, GError **error) {
    const EmulatorLink *const self = (EmulatorLink *)link;
    GString *const output = self->emulator->output;
    const bool in_time =
        output->len > 0 && self->ready_us <= MAX(deadline_us, pb_clock_now_us(link->clock));
    if (!pb_clock_wait_until(link->clock, in_time ? self->ready_us : deadline_us, error))
        return false;
    if (!in_time)
        return pb_link_timed_out(error);
    g_string_append_len(into, output->str, (gssize)output->len);
    g_string_truncate(output, 0);
    return true;
}

static void close_emulator_link(PbLink *link) {
    g_string_truncate(((EmulatorLink *)link)->emulator->output, 0);
    g_free(link);
}

PbLink *pb_emulator_link_new(PbDevice *device) {
    if (!device->emulator) {
        PbEmulator *const fresh =
            pb_emulator_new(device->driver->emulator, device->surroundings->scene);
        fresh->offset_mm[0] = device->offset_mm[0];
        fresh->offset_mm[1] = device->offset_mm[1];
        device->emulator = fresh;
    }
    EmulatorLink *const self = g_new(EmulatorLink, 1);
    *self = (EmulatorLink){.link = {write_to_emulator, read_from_emulator, close_emulator_link,
                                    &device->surroundings->clock},
                           .emulator = device->emulator};
    return &self->link;
}
