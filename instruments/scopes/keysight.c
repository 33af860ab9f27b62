/* Keysight InfiniiVision. */
#include "common/text/number.h"
#include "instruments/emulators/kinds.h"
#include "instruments/scopes/scope_settings.h"

enum { HOLE = 0 };

static bool set_up(PbDevice *device, PbScopeRange range, double seconds, GError **error) {
    const int channel = ((const PbScope *)device->state)->channel;
    return pb_scpi_send(device, error, ":TIM:MODE MAIN") &&
           pb_scpi_send(device, error, ":TRIG:SWE AUTO") &&
           pb_scpi_send(device, error, ":CHAN%d:SCAL %s", channel,
                        pb_short(range.volts_per_division).text) &&
           pb_scpi_send(device, error, ":CHAN%d:OFFS %s", channel, pb_short(range.center_v).text) &&
           pb_scpi_send(device, error, ":TIM:RANG %s", pb_short(seconds).text);
}

static bool set_format(PbDevice *device, GError **error) {
    const PbScope *const scope = device->state;
    return pb_scpi_send(device, error, ":WAV:SOUR CHAN%d", scope->channel) &&
           pb_scpi_send(device, error, ":WAV:FORM WORD") &&
           pb_scpi_send(device, error, ":WAV:BYT LSBF") &&
           pb_scpi_send(device, error, ":WAV:UNS 1") &&
           pb_scpi_send(device, error, ":WAV:POIN:MODE RAW") &&
           pb_scpi_send(device, error, ":WAV:POIN %d", scope->points);
}

/* Holes at the ends are cut off. One in the middle would bend time. */
static bool take_codes(const GByteArray *bytes, GArray *codes, GError **error) {
    bool has_ended = false;
    for (guint i = 0; i + 1 < bytes->len; i += 2) {
        const int code = bytes->data[i] | bytes->data[i + 1] << 8;
        if (code != HOLE && has_ended)
            return pb_fail(error, PB_ERROR_PROTOCOL,
                           "its record has a hole. Set its acquisition mode to normal.");
        if (code != HOLE)
            g_array_append_val(codes, code);
        has_ended = code == HOLE && codes->len > 0;
    }
    return codes->len > 0 ||
           pb_fail(error, PB_ERROR_PROTOCOL, "its record is empty. Check that the channel works.");
}

static bool shoot(PbDevice *device, PbScopeRange range, double seconds, PbScopeRecord *record,
                  GError **error) {
    if (!set_up(device, range, seconds, error) ||
        !pb_scpi_send(device, error, ":DIG CHAN%d", ((const PbScope *)device->state)->channel))
        return false;
    g_autofree char *done = pb_scpi_query(device, "*OPC?", 3 * seconds, error);
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    /* The codes for clipped low and clipped high. */
    record->lowest_code = 0x0100;
    record->highest_code = 0xFF00;
    return done && set_format(device, error) &&
           pb_scope_ask_scale(device,
                              ":WAV:", (const char *const[]){"YREF?", "YINC?", "YOR?", "XINC?"},
                              record, error) &&
           pb_scpi_block(device, ":WAV:DATA?", bytes, error) &&
           take_codes(bytes, record->codes, error);
}

static PbWaveform *capture(PbDevice *device, const PbAcquisition *what, GError **error) {
    return pb_scope_apply_usual(device, error) ? pb_scope_capture(device, what, shoot, error)
                                               : NULL;
}

static bool start(PbDevice *device, GError **error) {
    return pb_scope_start(device, "KEYSIGHT|AGILENT", ":ACQ:TYPE?", error);
}

const PbDriver PB_KEYSIGHT_DRIVER = {
    .name = "keysight",
    .serial = {9600, 8, 'N', 1, false},
    .line_end = "\n",
    .timeout_s = 10,
    .state_size = sizeof(PbScope),
    .emulator = &PB_KEYSIGHT_EMULATOR,
    .configure = pb_scope_configure,
    .start = start,
    .resynchronize = pb_scpi_identify,
    .waveform = &(const PbWaveformOps){capture},
};
