/* Konica Minolta CS-1000. */
#include "common/text/ini_value.h"
#include "instruments/driver/exchange.h"
#include "instruments/emulators/kinds.h"

#include <math.h>

enum { LE, LV, BIG_X, BIG_Y, BIG_Z, X, Y, NEEDED_FIELDS, FIELD_COUNT = 11 };
enum { BLOCK_VALUES = 28, SPECTRUM_VALUES = 401 };

typedef struct {
    bool keeps_spectrum;
} Cs1000;

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    ((Cs1000 *)device->state)->keeps_spectrum =
        pb_ini_flag(ini, pb_ini_get(ini, section, "keep_spectrum", NULL));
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

static bool start(PbDevice *device, GError **error) {
    PbExchange unused;
    const bool may_be_measuring = device->out_of_step || device->is_recovering;
    pb_identity_set(device->identity.model, "CS-1000");
    return (!may_be_measuring ||
            pb_exchange_start(&unused, device, "MES,0", device->timeout_s, error)) &&
           pb_exchange_drain(device, may_be_measuring ? 5 * PB_QUIET_S : 0, error) &&
           command(device, "RMT,1", fmin(pb_exchange_patience_s(device), 5), error) &&
           pb_exchange_drain(device, PB_QUIET_S, error);
}

static void stop(PbDevice *device) {
    command(device, "RMT,0", 0.5, NULL);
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
    (void)refresh_hz;
    PbExchange exchange;
    double values[NEEDED_FIELDS] = {0};
    /* It answers once as it starts, and once when it has finished. */
    if (!pb_exchange_drain(device, 0, error) ||
        !pb_exchange_start(&exchange, device, "MES,1", device->timeout_s, error) ||
        !expect_ok(&exchange, error) || !expect_ok(&exchange, error) ||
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
