/* A meter or a pattern generator that is described wholly in the station file. */
#include "instruments/emulators/kinds.h"
#include "instruments/meters/text_meter.h"
#include "instruments/patterns/text_generator.h"

typedef union {
    PbTextMeter meter;
    PbTextGenerator generator;
} Text;

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    pb_dialog_configure(device, ini, section);
    if (device->role == PB_ROLE_PATTERN)
        pb_text_generator_configure(device, ini, section);
    else
        pb_text_meter_configure(device, ini, section);
}

static void clear(PbDevice *device) {
    if (device->role == PB_ROLE_PATTERN)
        pb_text_generator_clear(device->state);
    else
        pb_text_meter_clear(device->state);
    pb_dialog_clear(device->state);
}

static bool start(PbDevice *device, GError **error) {
    if (device->role == PB_ROLE_PATTERN)
        pb_text_generator_reset(device->state);
    return pb_dialog_start(device, error);
}

const PbDriver PB_TEXT_DRIVER = {
    .name = "text",
    .serial = {9600, 8, 'N', 1, false},
    .line_end = "",
    .timeout_s = 30,
    .reading_s = 2,
    .state_size = sizeof(Text),
    .emulator = &PB_TEXT_EMULATOR,
    .opens_unheard = true,
    .configure = configure,
    .start = start,
    .resynchronize = pb_exchange_outwait,
    .stop = pb_dialog_stop,
    .clear = clear,
    .meter = &PB_TEXT_METER_OPS,
    .pattern = &PB_TEXT_GENERATOR_OPS,
};
