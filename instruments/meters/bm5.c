/* Topcon BM-5A. Whether it acknowledges a command is not known, so nothing waits for that. */
#include "common/text/ini_value.h"
#include "instruments/emulators/kinds.h"
#include "instruments/meters/topcon.h"

#include <math.h>
#include <string.h>

enum { X, Y, BIG_X, BIG_Y, BIG_Z, FIELD_COUNT };
enum { STATUS_WIDTH = 12, FIELD_CODE_AT = 10 };

typedef struct {
    double zeroing_s; /* 0 to leave zeroing to the meter's own panel */
    int field;
} Bm5;

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    ((Bm5 *)device->state)->zeroing_s =
        pb_ini_number(ini, pb_ini_get(ini, section, "zeroing_s", "0"), (PbRange){0, 120});
    ((Bm5 *)device->state)->field = pb_topcon_wanted_field(ini, section);
}

static bool tell(PbDevice *device, const char *command, double quiet_s, GError **error) {
    PbExchange exchange;
    return pb_exchange_start(&exchange, device, command, device->timeout_s, error) &&
           pb_exchange_drain(device, quiet_s, error);
}

static bool start(PbDevice *device, GError **error) {
    pb_identity_set(device->identity.model, "BM-5A");
    return (!device->is_recovering || pb_exchange_outwait(device, error)) &&
           tell(device, "M0", 3 * PB_QUIET_S, error);
}

static bool zero(PbDevice *device, GError **error) {
    const double zeroing_s = ((const Bm5 *)device->state)->zeroing_s;
    return zeroing_s == 0 || tell(device, "CA", zeroing_s, error);
}

/* The labels are not known for sure, so the fields go by their order. */
static bool parse(const char *line, double values[FIELD_COUNT]) {
    g_auto(GStrv) parts = g_strsplit(line, "=", FIELD_COUNT + 2);
    if (strcspn(line, " ") != STATUS_WIDTH || line[0] != 'D' || !strchr("02", line[1]) ||
        g_strv_length(parts) != FIELD_COUNT + 1)
        return false;
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        char *const number = g_strchug(parts[i + 1]);
        number[strcspn(number, " ")] = '\0';
        if (isnan(values[i] = pb_field_number(number)))
            return false;
    }
    return true;
}

static bool read_light(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error) {
    (void)refresh_hz;
    PbExchange exchange;
    if (!pb_exchange_drain(device, 0, error) ||
        !pb_exchange_start(&exchange, device, "ST", device->timeout_s, error))
        return false;
    g_autofree char *first = pb_exchange_line(&exchange, error);
    g_autofree char *line =
        g_strcmp0(first, "OK") == 0 ? pb_exchange_line(&exchange, error) : g_steal_pointer(&first);
    if (!line || !pb_exchange_check_echo(&exchange, line, error) ||
        !pb_exchange_expect_silence(device, error))
        return false;
    if (g_str_has_prefix(line, "D1"))
        return pb_fail(error, PB_ERROR_OVER_RANGE,
                       "the light is over range (D1). Choose a narrower field.");
    if (g_str_has_prefix(line, "D2"))
        pb_sample_flag_under_range(sample, "D2");
    double values[FIELD_COUNT] = {0};
    const bool is_parsed = parse(line, values);
    if (!is_parsed && sample->is_under_range)
        return pb_fail(
            error, PB_ERROR_UNDER_RANGE,
            "the light is under range (D2), and it gives no figure. Choose a wider field.");
    sample->light = (PbLight){values[BIG_Y], {values[X], values[Y]}};
    if (!is_parsed ||
        !pb_light_agrees(sample->light, (PbXyz){values[BIG_X], values[BIG_Y], values[BIG_Z]}))
        return pb_exchange_nonsense(&exchange, line, error);
    line[STATUS_WIDTH] = '\0';
    pb_device_record(device, "status", line + strlen("D0"));
    return pb_topcon_check_field(device, ((const Bm5 *)device->state)->field, line + FIELD_CODE_AT,
                                 error);
}

const PbDriver PB_BM5_DRIVER = {
    .name = "bm5",
    .serial = {2400, 7, 'O', 1, false},
    .line_end = "\r\n",
    .timeout_s = 15,
    .reading_s = 2,
    .state_size = sizeof(Bm5),
    .emulator = &PB_BM5_EMULATOR,
    .opens_unheard = true,
    .configure = configure,
    .start = start,
    .resynchronize = pb_exchange_outwait,
    .meter = &(const PbMeterOps){PB_ZEROING_SHUTTER, zero, read_light, NULL},
};
