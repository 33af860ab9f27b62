/* Tektronix TDS, TBS, DPO, MSO and MDO. */
#include "common/text/number.h"
#include "instruments/emulators/kinds.h"
#include "instruments/scopes/scope.h"

enum { DIVISIONS_ACROSS = 10 };

static bool set_up(PbDevice *device, PbScopeRange range, double division_s, GError **error) {
    const int channel = ((const PbScope *)device->state)->channel;
    return pb_scpi_send(device, error, "HEADER 0") &&
           pb_scpi_send(device, error, "SELECT:CH%d ON", channel) &&
           pb_scpi_send(device, error, "CH%d:COUPLING DC", channel) &&
           pb_scpi_send(device, error, "CH%d:SCALE %s", channel,
                        pb_short(range.volts_per_division).text) &&
           pb_scpi_send(device, error, "CH%d:POSITION %s", channel,
                        pb_fixed(-range.center_v / range.volts_per_division, 2).text) &&
           pb_scpi_send(device, error, "HORIZONTAL:SCALE %s", pb_short(division_s).text);
}

/* A forced trigger counts only once the part of the record before it is filled. */
static bool acquire(PbDevice *device, double seconds, GError **error) {
    PbClock *const clock = &device->context->clock;
    if (!pb_scpi_send(device, error, "ACQUIRE:STOPAFTER SEQUENCE") ||
        !pb_scpi_send(device, error, "ACQUIRE:STATE 1") ||
        !pb_clock_wait_until(clock, pb_clock_deadline_us(clock, seconds + 0.2), error) ||
        !pb_scpi_send(device, error, "TRIGGER FORCE"))
        return false;
    g_autofree char *done = pb_scpi_query(device, "*OPC?", 2 * seconds, error);
    return done != NULL;
}

/* DATA:STOP is cut to the record's length by the oscilloscope. */
static bool set_format(PbDevice *device, GError **error) {
    return pb_scpi_send(device, error, "DATA:SOURCE CH%d",
                        ((const PbScope *)device->state)->channel) &&
           pb_scpi_send(device, error, "DATA:ENCDG RIBINARY") &&
           pb_scpi_send(device, error, "DATA:WIDTH 2") &&
           pb_scpi_send(device, error, "DATA:START 1") &&
           pb_scpi_send(device, error, "DATA:STOP 20000000");
}

static bool shoot(PbDevice *device, PbScopeRange range, double seconds, PbScopeRecord *record,
                  GError **error) {
    const double division_s = pb_scope_step_up(seconds / DIVISIONS_ACROSS);
    const bool is_older = g_regex_match_simple("^(TDS|TPS|TBS ?1)", device->identity.model, 0, 0);
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    if (!set_up(device, range, division_s, error) ||
        !acquire(device, DIVISIONS_ACROSS * division_s, error) || !set_format(device, error) ||
        !pb_scope_ask_scale(device, is_older ? "WFMPRE:" : "WFMOUTPRE:",
                            (const char *const[]){"YOFF?", "YMULT?", "YZERO?", "XINCR?"}, record,
                            error) ||
        !pb_scpi_block(device, "CURVE?", bytes, error))
        return false;
    record->lowest_code = -0x7F00;
    record->highest_code = 0x7F00;
    for (guint i = 0; i + 1 < bytes->len; i += 2)
        g_array_append_vals(record->codes,
                            &(int){(gint16)(bytes->data[i] << 8 | bytes->data[i + 1])}, 1);
    return record->codes->len > 0 ||
           pb_fail(error, PB_ERROR_PROTOCOL, "its record is empty. Check that the channel works.");
}

static PbWaveform *capture(PbDevice *device, const PbAcquisition *what, GError **error) {
    return pb_scope_capture(device, what, shoot, error);
}

const PbDriver PB_TEKTRONIX_DRIVER = {
    .name = "tektronix",
    .serial = {9600, 8, 'N', 1, false},
    .line_end = "\n",
    .timeout_s = 10,
    .state_size = sizeof(PbScope),
    .emulator = &PB_TEKTRONIX_EMULATOR,
    .configure = pb_scope_configure,
    .start = pb_scpi_identify,
    .resynchronize = pb_scpi_identify,
    .waveform = &(const PbWaveformOps){capture},
};
