/* Topcon BM-7A. */
#include "common/text/ini_value.h"
#include "instruments/emulators/kinds.h"
#include "instruments/meters/topcon.h"

enum {
    SPEED_LINE = 1,
    FIELD_LINE = 7,
    FIRST_CORRECTION_LINE,
    FIRST_LIGHT_LINE = 11,
    DATA_LINES = 21
};

static const PbTopconError ERRORS[] = {
    {3, PB_ERROR_INSTRUMENT, "its field is not set. Turn the field selector to a detent"},
    {4, PB_ERROR_NEEDS_ZERO, "it is not zeroed. Zero it"},
    {5, PB_ERROR_INSTRUMENT, "its recalibration is due. Send it to Topcon"},
    {6, PB_ERROR_INSTRUMENT, "its correction factor is wrong. Clear it on the meter"},
    {13, PB_ERROR_INSTRUMENT, "zeroing failed. Try again, or have it serviced"},
    {14, PB_ERROR_INSTRUMENT, "its shutter has a fault. Have it serviced"},
    {15, PB_ERROR_INSTRUMENT, "averaging failed. Check that the light is steady"},
    {0},
};

typedef struct {
    bool is_fast;
    bool may_correct; /* by factors that are stored in the meter */
    int field;
} Bm7;

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    Bm7 *const meter = device->state;
    meter->is_fast = pb_ini_choice(ini, pb_ini_get(ini, section, "speed", NULL),
                                   (const char *const[]){"slow", "fast", NULL}) == 1;
    meter->may_correct = pb_ini_flag(ini, pb_ini_get(ini, section, "stored_correction", NULL));
    meter->field = pb_topcon_wanted_field(ini, section);
}

static const char *speed_code(const PbDevice *device) {
    return ((const Bm7 *)device->state)->is_fast ? "TF" : "TS";
}

static bool start(PbDevice *device, GError **error) {
    return pb_topcon_start(device, "MA", error) &&
           pb_topcon_command(device, speed_code(device), device->timeout_s, error);
}

/* Each reading tells the settings that it was taken with. */
static bool check_settings(PbDevice *device, char *const *lines, GError **error) {
    const Bm7 *const meter = device->state;
    char *const *const codes = lines + FIRST_CORRECTION_LINE;
    g_autofree char *correction = g_strjoin(" ", codes[0], codes[1], codes[2], NULL);
    const PbExchange exchange = {.device = device, .question = "ST"};
    if (!g_str_equal(lines[SPEED_LINE], speed_code(device)))
        return pb_exchange_nonsense(&exchange, "a reading at another speed", error);
    if (!g_regex_match_simple("^K\\d+ FG\\d+ GK\\d+$", correction, 0, 0))
        return pb_exchange_nonsense(&exchange, correction, error);
    const bool corrects = !g_str_equal(correction, "K0 FG0 GK0");
    pb_device_record(device, "speed", meter->is_fast ? "fast" : "slow");
    pb_device_record(device, "stored_correction", corrects ? correction : "none");
    if (corrects && !meter->may_correct)
        return pb_fail(error, PB_ERROR_INSTRUMENT,
                       "a correction that is stored in the meter is in force (%s). Switch it off "
                       "on the meter, or give stored_correction = yes if it is meant.",
                       correction);
    return pb_topcon_check_field(device, meter->field, lines[FIELD_LINE], error);
}

/* One more line follows the OK, when it is done. */
static bool zero(PbDevice *device, GError **error) {
    const PbExchange rest = {device, "CA", device->timeout_s,
                             pb_clock_deadline_us(&device->context->clock, device->timeout_s), 256};
    g_autofree char *line = pb_topcon_command(device, "CA", device->timeout_s, error)
                                ? pb_exchange_line(&rest, error)
                                : NULL;
    return line && pb_topcon_check_line(device, ERRORS, line, error) &&
           pb_exchange_expect_silence(device, error);
}

static bool read_light(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error) {
    (void)refresh_hz;
    /* The OK of the first command parts the new data from any old. */
    g_autoptr(GPtrArray) lines =
        pb_topcon_command(device, "MA", device->timeout_s, error)
            ? pb_topcon_data(device, ERRORS, "ST", device->timeout_s, error)
            : NULL;
    if (!lines)
        return false;
    const char *const range = lines->len > 0 ? lines->pdata[0] : "";
    if (g_str_equal(range, "D2"))
        return pb_fail(error, PB_ERROR_OVER_RANGE,
                       "the light is over range (D2). Choose a narrower field.");
    if (g_str_equal(range, "D1"))
        pb_sample_flag_under_range(sample, range);
    if (lines->len != DATA_LINES || !(sample->is_under_range || g_str_equal(range, "D0")))
        return pb_exchange_nonsense(&(PbExchange){.device = device, .question = "ST"},
                                    "data of another form", error);
    return pb_topcon_light(device, lines, FIRST_LIGHT_LINE, &sample->light, error) &&
           check_settings(device, (char *const *)lines->pdata, error);
}

const PbDriver PB_BM7_DRIVER = {
    .name = "bm7",
    .serial = {38400, 7, 'O', 1, false},
    .line_end = "\r\n",
    .timeout_s = 30,
    .reading_s = 0.5,
    .state_size = sizeof(Bm7),
    .emulator = &PB_BM7_EMULATOR,
    .configure = configure,
    .start = start,
    .resynchronize = start,
    .meter = &(const PbMeterOps){PB_ZEROING_SHUTTER, zero, read_light, NULL},
};
