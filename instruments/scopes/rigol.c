/* Rigol DS1000Z. */
#include "common/text/number.h"
#include "instruments/emulators/kinds.h"
#include "instruments/scopes/scope_settings.h"

#include <math.h>

enum { DIVISIONS_ACROSS = 12, CHUNK_POINTS = 250000, CHANNELS = 4 };

/* With a second channel on, or triggering, it has other depths and ignores these. */
static int depth_for(int points) {
    int depth = 12000;
    while (depth < points && depth < 12000000)
        depth *= 10;
    return depth < points ? 24000000 : depth;
}

static bool use_one_channel(PbDevice *device, GError **error) {
    const int channel = ((const PbScope *)device->state)->channel;
    bool is_sent = pb_scpi_send(device, error, ":CHAN%d:DISP ON", channel) &&
                   pb_scpi_send(device, error, ":TRIG:EDGE:SOUR CHAN%d", channel);
    for (int other = 1; is_sent && other <= CHANNELS; other++)
        is_sent = other == channel || pb_scpi_send(device, error, ":CHAN%d:DISP OFF", other);
    return is_sent;
}

/* The memory depth can only be set while it runs. */
static bool set_up(PbDevice *device, PbScopeRange range, double division_s, GError **error) {
    const PbScope *const scope = device->state;
    const int channel = scope->channel;
    return pb_scpi_send(device, error, ":RUN") &&
           pb_scpi_send(device, error, ":CHAN%d:SCAL %s", channel,
                        pb_short(range.volts_per_division).text) &&
           pb_scpi_send(device, error, ":CHAN%d:OFFS %s", channel,
                        pb_short(0 - range.center_v).text) &&
           pb_scpi_send(device, error, ":TIM:MAIN:SCAL %s", pb_short(division_s).text) &&
           pb_scpi_send(device, error, ":ACQ:MDEP %d", depth_for(scope->points)) &&
           pb_scpi_send(device, error, ":STOP");
}

/* STOP is also the state from before, with the last record in the memory. Only a STOP that follows
 * another state is the new record's. */
static bool await_record(PbDevice *device, double seconds, GError **error) {
    PbClock *const clock = &device->context->clock;
    const int64_t deadline_us = pb_clock_deadline_us(clock, 2 * seconds + device->timeout_s);
    for (bool has_started = false; pb_clock_now_us(clock) < deadline_us;) {
        g_autofree char *state = pb_scpi_query(device, ":TRIG:STAT?", 0, error);
        if (!state)
            return false;
        if (!g_strv_contains((const char *const[]){"STOP", "WAIT", "RUN", "TD", "AUTO", NULL},
                             state))
            return pb_exchange_nonsense(&(PbExchange){.device = device, .question = ":TRIG:STAT?"},
                                        state, error);
        if (has_started && g_str_equal(state, "STOP"))
            return true;
        has_started = !g_str_equal(state, "STOP");
        if ((g_str_equal(state, "WAIT") && !pb_scpi_send(device, error, ":TFOR")) ||
            !pb_clock_wait_until(clock, pb_clock_deadline_us(clock, 0.02), error))
            return false;
    }
    return pb_fail(error, PB_ERROR_TIMEOUT,
                   "it took no new record in time. Check that its time base is in YT mode.");
}

static bool ask_depth(PbDevice *device, double seconds, double interval_s, double *points,
                      GError **error) {
    g_autofree char *depth = pb_scpi_query(device, ":ACQ:MDEP?", 0, error);
    if (!depth)
        return false;
    *points = g_str_equal(depth, "AUTO") ? round(seconds / interval_s) : pb_field_number(depth);
    return (*points >= 1 && *points <= PB_WAVEFORM_MAX_SAMPLES) ||
           pb_exchange_nonsense(&(PbExchange){.device = device, .question = ":ACQ:MDEP?"}, depth,
                                error);
}

static bool read_codes(PbDevice *device, guint points, GArray *codes, GError **error) {
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    for (guint first = 1; first <= points; first += CHUNK_POINTS) {
        const guint last = MIN(first + CHUNK_POINTS - 1, points);
        if (!pb_scpi_send(device, error, ":WAV:STAR %u", first) ||
            !pb_scpi_send(device, error, ":WAV:STOP %u", last) ||
            !pb_scpi_block(device, ":WAV:DATA?", bytes, error))
            return false;
        if (bytes->len != last)
            return pb_exchange_nonsense(&(PbExchange){.device = device, .question = ":WAV:DATA?"},
                                        "a block of another length", error);
    }
    for (guint i = 0; i < bytes->len; i++)
        g_array_append_vals(codes, &(int){bytes->data[i]}, 1);
    return true;
}

static bool shoot(PbDevice *device, PbScopeRange range, double seconds, PbScopeRecord *record,
                  GError **error) {
    const double division_s = pb_scope_step_up(seconds / DIVISIONS_ACROSS);
    double points = 0;
    if (!set_up(device, range, division_s, error) || !pb_scpi_confirm(device, error) ||
        !pb_scpi_send(device, error, ":SING") ||
        !await_record(device, DIVISIONS_ACROSS * division_s, error) ||
        !pb_scpi_send(device, error, ":WAV:SOUR CHAN%d",
                      ((const PbScope *)device->state)->channel) ||
        !pb_scpi_send(device, error, ":WAV:MODE RAW") ||
        !pb_scpi_send(device, error, ":WAV:FORM BYTE") ||
        !pb_scope_ask_scale(device,
                            ":WAV:", (const char *const[]){"YREF?", "YINC?", "YOR?", "XINC?"},
                            record, error) ||
        !ask_depth(device, DIVISIONS_ACROSS * division_s, record->interval_s, &points, error))
        return false;
    /* Its origin is in codes. */
    record->zero_code += record->offset_v;
    record->offset_v = 0;
    record->highest_code = 255;
    return read_codes(device, (guint)points, record->codes, error);
}

static PbWaveform *capture(PbDevice *device, const PbAcquisition *what, GError **error) {
    return pb_scpi_send(device, error, ":RUN") && use_one_channel(device, error) &&
                   pb_scope_apply_usual(device, error)
               ? pb_scope_capture(device, what, shoot, error)
               : NULL;
}

static bool start(PbDevice *device, GError **error) {
    return pb_scope_start(device, "RIGOL", ":ACQ:TYPE?", error);
}

const PbDriver PB_RIGOL_DRIVER = {
    .name = "rigol",
    .serial = {9600, 8, 'N', 1, false},
    .line_end = "\n",
    .timeout_s = 10,
    .state_size = sizeof(PbScope),
    .emulator = &PB_RIGOL_EMULATOR,
    .configure = pb_scope_configure,
    .start = start,
    .resynchronize = pb_scpi_identify,
    .waveform = &(const PbWaveformOps){capture},
};
