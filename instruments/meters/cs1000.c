/* Konica Minolta CS-1000. */
#include "common/text/ini_value.h"
#include "common/text/number.h"
#include "instruments/driver/exchange.h"
#include "instruments/emulators/kinds.h"

#include <math.h>
#include <string.h>

enum { LE, LV, BIG_X, BIG_Y, BIG_Z, X, Y, NEEDED_FIELDS, FIELD_COUNT = 11 };
enum { BLOCK_VALUES = 28, SPECTRUM_VALUES = 401 };

typedef struct {
    bool keeps_spectrum;
    bool keeps_sync;
    double sync_hz; /* as last accepted; 0 if none was */
} Cs1000;

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    ((Cs1000 *)device->state)->keeps_spectrum =
        pb_ini_flag(ini, pb_ini_get(ini, section, "keep_spectrum", NULL));
    ((Cs1000 *)device->state)->keeps_sync =
        pb_ini_choice(ini, pb_ini_get(ini, section, "sync", NULL),
                      (const char *const[]){"internal", "keep", NULL}) == 1;
}

/* Its error codes are not known, so they are passed on as they come. */
static char *next_line(const PbExchange *exchange, GError **error) {
    g_autofree char *line = pb_exchange_line(exchange, error);
    if (!line || !g_regex_match_simple("^ER\\d+$", line, 0, 0))
        return g_steal_pointer(&line);
    g_set_error(error, PB_ERROR, PB_ERROR_INSTRUMENT,
                "%s gave the error %s. Look it up in the meter's manual.", exchange->question,
                line);
    return NULL;
}

static bool expect_ok(const PbExchange *exchange, GError **error) {
    g_autofree char *line = next_line(exchange, error);
    return line && (g_str_has_prefix(line, "OK") || pb_exchange_nonsense(exchange, line, error));
}

static bool command(PbDevice *device, const char *text, double wait_s, GError **error) {
    PbExchange exchange;
    return pb_exchange_start(&exchange, device, text, wait_s, error) && expect_ok(&exchange, error);
}

static bool cancel_measurement(PbDevice *device, GError **error) {
    PbExchange unused;
    return pb_exchange_start(&unused, device, "MES,0", device->timeout_s, error) &&
           pb_exchange_drain(device, 5 * PB_QUIET_S, error);
}

static bool start(PbDevice *device, GError **error) {
    const bool may_be_measuring = device->out_of_step || device->is_recovering;
    ((Cs1000 *)device->state)->sync_hz = 0;
    pb_identity_set(device->identity.model, "CS-1000");
    pb_device_record_unconfirmed(device, "sync", "as set on the meter");
    return (may_be_measuring ? cancel_measurement(device, error)
                             : pb_exchange_drain(device, 0, error)) &&
           command(device, "RMT,1", fmin(pb_exchange_patience_s(device), 5), error) &&
           pb_exchange_drain(device, PB_QUIET_S, error);
}

static void stop(PbDevice *device) {
    if (!device->out_of_step || cancel_measurement(device, NULL))
        command(device, "RMT,0", pb_exchange_parting_s(device), NULL);
}

static bool follow_refresh(PbDevice *device, double refresh_hz, GError **error) {
    Cs1000 *const meter = device->state;
    if (meter->keeps_sync || meter->sync_hz == refresh_hz)
        return true;
    g_autofree char *text = g_strconcat("MMS,1,", pb_fixed(refresh_hz, 2).text, NULL);
    g_autoptr(GError) fault = NULL;
    meter->sync_hz = command(device, text, fmin(device->timeout_s, 5), &fault) ? refresh_hz : 0;
    if (pb_error_is(fault, PB_ERROR_INSTRUMENT))
        return pb_fail(error, PB_ERROR_INSTRUMENT,
                       "it refused internal sync (%s). Set the sync on the meter, and give "
                       "sync = keep.",
                       text);
    pb_device_record(device, "sync", "internal");
    return !fault || pb_pass_on(error, &fault);
}

/* It answers once as it starts, with its integration time, and once when it has finished. It
 * measures the dark for as long as the light. */
static bool measure(PbDevice *device, PbExchange *exchange, GError **error) {
    g_autofree char *line = pb_exchange_start(exchange, device, "MES,1", device->timeout_s, error)
                                ? next_line(exchange, error)
                                : NULL;
    if (!line)
        return false;
    if (!g_str_has_prefix(line, "OK"))
        return pb_exchange_nonsense(exchange, line, error);
    const double integration_s = line[2] == ',' ? pb_field_number(line + strlen("OK,")) : NAN;
    if (integration_s > 0 && integration_s <= 120) {
        exchange->wait_s = 2 * integration_s + 10;
        exchange->deadline_us = pb_clock_deadline_us(&device->context->clock, exchange->wait_s);
    }
    return expect_ok(exchange, error);
}

/* Fetches a line of `count` numbers, of which the first `needed` go to `values`. An answer too many
 * anywhere before shows here, as an OK in place of the numbers. */
static bool fetch(PbDevice *device, size_t count, size_t needed, double *values, GError **error) {
    PbExchange exchange;
    g_autofree char *line = pb_exchange_start(&exchange, device, "&", device->timeout_s, error)
                                ? next_line(&exchange, error)
                                : NULL;
    if (!line)
        return false;
    g_auto(GStrv) fields = g_regex_split_simple("\\s*,\\s*|\\s+", line, 0, 0);
    bool is_sound = g_strv_length(fields) >= needed && g_strv_length(fields) <= count + 1;
    for (size_t i = 0; is_sound && i < needed; i++)
        is_sound = !isnan(values[i] = pb_field_number(fields[i]));
    return is_sound || pb_exchange_nonsense(&exchange, line, error);
}

static bool fetch_spectrum(PbDevice *device, PbMeterSample *sample, GError **error) {
    PbSpectrum *const spectrum = sample->spectrum = pb_spectrum_new(SPECTRUM_VALUES);
    if (!command(device, "BDR,0,0,0", device->timeout_s, error))
        return false;
    for (size_t i = 0; i < SPECTRUM_VALUES; i++) {
        const size_t count = MIN(BLOCK_VALUES, SPECTRUM_VALUES - i);
        spectrum->wavelengths_nm[i] = 380 + (double)i;
        if (i % BLOCK_VALUES == 0 && !fetch(device, count, count, spectrum->radiances + i, error))
            return false;
    }
    return true;
}

static bool read_light(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error) {
    PbExchange exchange;
    double values[NEEDED_FIELDS] = {0};
    if (!pb_exchange_drain(device, 0, error) || !follow_refresh(device, refresh_hz, error) ||
        !measure(device, &exchange, error) ||
        !command(device, "BDR,1,0,0", device->timeout_s, error) ||
        !fetch(device, FIELD_COUNT, NEEDED_FIELDS, values, error))
        return false;
    sample->light = (PbLight){values[LV], {values[X], values[Y]}};
    if (!pb_light_agrees(sample->light, (PbXyz){values[BIG_X], values[BIG_Y], values[BIG_Z]}))
        return pb_exchange_nonsense(&exchange, "figures that disagree", error);
    return !((const Cs1000 *)device->state)->keeps_spectrum ||
           fetch_spectrum(device, sample, error);
}

const PbDriver PB_CS1000_DRIVER = {
    .name = "cs1000",
    .serial = {19200, 8, 'N', 1, false},
    .line_end = "\n",
    .timeout_s = 120,
    .reading_s = 3,
    .state_size = sizeof(Cs1000),
    .emulator = &PB_CS1000_EMULATOR,
    .configure = configure,
    .start = start,
    .resynchronize = start,
    .stop = stop,
    .meter = &(const PbMeterOps){.read_light = read_light},
};
