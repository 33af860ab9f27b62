/* Tektronix TDS, TBS, DPO, MSO and MDO. */
#include "common/text/number.h"
#include "instruments/emulators/kinds.h"
#include "instruments/scopes/scope_settings.h"

#include <math.h>

enum { DIVISIONS_ACROSS = 10 };

static bool is_older(const PbDevice *device) {
    return g_regex_match_simple("^(TDS|TPS|TBS ?1)", device->identity.model, 0, 0);
}

/* Older models take a probe's ratio, and newer ones its gain. A model takes the record length
 * nearest to `points` that it has. */
static bool apply_settings(PbDevice *device, GError **error) {
    const PbScope *const scope = device->state;
    const PbNumberText ratio = pb_short(scope->probe_ratio);
    const PbNumberText gain = pb_short(1 / scope->probe_ratio);
    const PbScopeSetting settings[] = {
        {"acquisition", "ACQUIRE:MODE", "SAMPLE", false},
        is_older(device) ? (PbScopeSetting){"probe_ratio", "CH{}:PROBE", ratio.text, true}
                         : (PbScopeSetting){"probe_gain", "CH{}:PROBE:GAIN", gain.text, true},
        {"invert", "CH{}:INVERT", "OFF", true},
        {"coupling", "CH{}:COUPLING", "DC", false},
        {0}};
    return pb_scpi_send(device, error, "HEADER 0") &&
           pb_scpi_send(device, error, "SELECT:CH%d ON", scope->channel) &&
           pb_scpi_send(device, error, "HORIZONTAL:RECORDLENGTH %d", scope->points) &&
           pb_scope_apply(device, settings, error);
}

static bool set_up(PbDevice *device, PbScopeRange range, double division_s, GError **error) {
    const int channel = ((const PbScope *)device->state)->channel;
    return pb_scpi_send(device, error, "CH%d:SCALE %s", channel,
                        pb_short(range.volts_per_division).text) &&
           pb_scpi_send(device, error, "CH%d:POSITION %s", channel,
                        pb_fixed(-range.center_v / range.volts_per_division, 2).text) &&
           pb_scpi_send(device, error, "HORIZONTAL:SCALE %s", pb_short(division_s).text);
}

/* A forced trigger counts only in the state READY. SAVE is also the state from before, so it is the
 * end only once the acquisition has stopped. */
static bool advance(PbDevice *device, bool *is_done, GError **error) {
    g_autofree char *state = pb_scpi_query(device, "TRIGGER:STATE?", 0, error);
    if (!state)
        return false;
    if (!g_regex_match_simple("^(ARM|AUTO|REA|SAV|TRIG|SCAN)", state, G_REGEX_CASELESS, 0))
        return pb_exchange_nonsense(&(PbExchange){.device = device, .question = "TRIGGER:STATE?"},
                                    state, error);
    if (g_ascii_strncasecmp(state, "REA", 3) == 0)
        return pb_scpi_send(device, error, "TRIGGER FORCE");
    double running = 1;
    if (g_ascii_strncasecmp(state, "SAV", 3) == 0 &&
        !pb_scpi_number(device, "ACQUIRE:STATE?", &running, error))
        return false;
    *is_done = running == 0;
    return true;
}

/* It is polled: a *OPC? that waits for a trigger would hold up every command after it. */
static bool acquire(PbDevice *device, double seconds, GError **error) {
    PbClock *const clock = &device->context->clock;
    const int64_t deadline_us = pb_clock_deadline_us(clock, 3 * seconds + device->timeout_s);
    if (!pb_scpi_send(device, error, "ACQUIRE:STOPAFTER SEQUENCE") ||
        !pb_scpi_send(device, error, "ACQUIRE:STATE 1"))
        return false;
    for (bool is_done = false; !is_done;) {
        if (pb_clock_now_us(clock) > deadline_us)
            return pb_fail(error, PB_ERROR_TIMEOUT,
                           "it took no new record in time. Check that it is not in roll mode.");
        if (!pb_clock_wait_until(clock, pb_clock_deadline_us(clock, fmax(seconds / 4, 0.02)),
                                 error) ||
            !advance(device, &is_done, error))
            return false;
    }
    return true;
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
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    if (!set_up(device, range, division_s, error) ||
        !acquire(device, DIVISIONS_ACROSS * division_s, error) || !set_format(device, error) ||
        !pb_scope_ask_scale(device, is_older(device) ? "WFMPRE:" : "WFMOUTPRE:",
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
    return apply_settings(device, error) ? pb_scope_capture(device, what, shoot, error) : NULL;
}

static bool start(PbDevice *device, GError **error) {
    return pb_scope_start(device, "TEKTRONIX", "ACQUIRE:MODE?", error);
}

const PbDriver PB_TEKTRONIX_DRIVER = {
    .name = "tektronix",
    .serial = {9600, 8, 'N', 1, false},
    .line_end = "\n",
    .timeout_s = 10,
    .state_size = sizeof(PbScope),
    .emulator = &PB_TEKTRONIX_EMULATOR,
    .configure = pb_scope_configure,
    .start = start,
    .resynchronize = pb_scpi_identify,
    .waveform = &(const PbWaveformOps){capture},
};
