#include "instruments/emulators/emulator.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

enum { MAX_COMMAND_BYTES = 4096 };

PbEmulator *pb_emulator_new(const PbEmulatorKind *kind, PbScene *scene) {
    PbEmulator *const emulator = g_new(PbEmulator, 1);
    *emulator = (PbEmulator){.kind = kind,
                             .scene = scene,
                             .input = g_string_new(NULL),
                             .output = g_string_new(NULL),
                             .state = g_malloc0(kind->state_size)};
    if (kind->switch_on)
        kind->switch_on(emulator);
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
        const char *const *const bare = emulator->kind->bare_commands;
        if (!ends_line && !(bare && g_strv_contains(bare, input->str)))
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

static double line_at(size_t line, double nm) {
    static const double PEAKS_NM[] = {640, 530, 455};
    return exp(-pow((nm - PEAKS_NM[line]) / 12, 2));
}

PbSpectrum *pb_emulator_spectrum(PbLight light) {
    PbSpectrum *const spectrum = pb_spectrum_new(401);
    const PbXyz wanted = pb_xyz_from_light(light);
    double amounts[] = {wanted.X, wanted.Y, wanted.Z};
    double columns[9];
    for (size_t line = 0; line < 3; line++) {
        for (size_t i = 0; i < spectrum->count; i++) {
            spectrum->wavelengths_nm[i] = 380 + (double)i;
            spectrum->radiances[i] = line_at(line, spectrum->wavelengths_nm[i]);
        }
        const PbXyz xyz = pb_xyz_from_light(pb_spectrum_light(spectrum));
        columns[line] = xyz.X;
        columns[3 + line] = xyz.Y;
        columns[6 + line] = xyz.Z;
    }
    gsl_matrix_view matrix = gsl_matrix_view_array(columns, 3, 3);
    gsl_vector_view vector = gsl_vector_view_array(amounts, 3);
    gsl_linalg_HH_svx(&matrix.matrix, &vector.vector);
    for (size_t i = 0; i < spectrum->count; i++) {
        spectrum->radiances[i] = 1e-9;
        for (size_t line = 0; line < 3; line++)
            spectrum->radiances[i] += amounts[line] * line_at(line, spectrum->wavelengths_nm[i]);
    }
    return spectrum;
}

PbNumberText pb_emulator_exponential(double value, int decimals) {
    g_autofree char *format = g_strdup_printf("%%.%dE", decimals);
    PbNumberText number;
    g_ascii_formatd(number.text, sizeof number.text, format, value);
    return number;
}

void pb_emulator_figures(PbLight light, PbNumberText figures[PB_LISTED_FIGURES]) {
    const PbXyz xyz = pb_xyz_from_light(light);
    const PbChromaticity uv = pb_uv_from_xy(light.xy);
    const PbTemperature temperature = pb_temperature_from_xy(light.xy);
    const double values[] = {
        xyz.Y,          xyz.X, xyz.Y, xyz.Z, light.xy.x, light.xy.y, uv.x, uv.y, temperature.cct_k,
        temperature.duv};
    for (size_t i = 0; i < PB_LISTED_FIGURES; i++)
        figures[i] = i < 4              ? pb_emulator_exponential(values[i], 3)
                     : isnan(values[i]) ? pb_short(-1)
                                        : pb_fixed(values[i], i == 8 ? 0 : 4);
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
        PbEmulator *const fresh = pb_emulator_new(device->driver->emulator, device->context->scene);
        fresh->offset_mm[0] = device->offset_mm[0];
        fresh->offset_mm[1] = device->offset_mm[1];
        device->emulator = fresh;
    }
    EmulatorLink *const self = g_new(EmulatorLink, 1);
    *self = (EmulatorLink){.link = {write_to_emulator, read_from_emulator, close_emulator_link,
                                    &device->context->clock},
                           .emulator = device->emulator};
    if (device->emulator->kind->greet)
        device->emulator->kind->greet(device->emulator);
    return &self->link;
}
