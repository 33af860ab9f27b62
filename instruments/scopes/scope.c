#include "instruments/scopes/scope.h"

#include "common/text/ini_value.h"
#include "common/text/number.h"

#include <math.h>

enum { MAX_SHOTS = 8 };

static const PbScopeRange WIDEST = {5, 0};
static const PbScopeRange FIRST_TRY = {1, 0};
static const double FINEST_V = 0.005;

void pb_scope_configure(PbDevice *device, PbIni *ini, const char *section) {
    PbScope *const scope = device->state;
    scope->channel = pb_ini_integer(ini, pb_ini_get(ini, section, "channel", "1"), (PbRange){1, 8});
    scope->points =
        pb_ini_integer(ini, pb_ini_get(ini, section, "points", "120000"), (PbRange){1000, 24e6});
    scope->probe_ratio =
        pb_ini_number(ini, pb_ini_get(ini, section, "probe_ratio", "1"), (PbRange){0.01, 1000});
}

double pb_scope_step_up(double value) {
    const double power = pow(10, floor(log10(value)));
    const double mantissa = value / power - 1e-9;
    return power * (mantissa > 5 ? 10 : mantissa > 2 ? 5 : mantissa > 1 ? 2 : 1);
}

bool pb_scope_ask_scale(PbDevice *device, const char *prefix, const char *const queries[4],
                        PbScopeRecord *record, GError **error) {
    double *const values[] = {&record->zero_code, &record->volts_per_code, &record->offset_v,
                              &record->interval_s};
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++) {
        g_autofree char *query = g_strconcat(prefix, queries[i], NULL);
        if (!pb_scpi_number(device, query, values[i], error))
            return false;
    }
    return (record->interval_s > 1e-12 && record->interval_s < 1 && record->volts_per_code > 0 &&
            record->volts_per_code < 1e3 &&
            fabs(record->zero_code) + fabs(record->offset_v) < 1e7) ||
           pb_fail(error, PB_ERROR_PROTOCOL,
                   "its record has no usable scale. Check that the channel is switched on.");
}

/* NULL if it is clipped. */
static PbWaveform *to_volts(const PbScopeRecord *record) {
    g_autoptr(PbWaveform) waveform = pb_waveform_new(record->codes->len, 1 / record->interval_s);
    for (guint i = 0; i < record->codes->len; i++) {
        const int code = g_array_index(record->codes, int, i);
        if (code <= record->lowest_code || code >= record->highest_code)
            return NULL;
        waveform->samples[i] =
            (float)((code - record->zero_code) * record->volts_per_code + record->offset_v);
    }
    return g_steal_pointer(&waveform);
}

/* Zero stays on the screen: every oscilloscope can shift that far, and flicker needs the DC level.
 */
static PbScopeRange range_for(const PbWaveform *waveform, double volts_per_code) {
    const PbWaveformSummary summary = pb_waveform_summarize(waveform);
    const double low = fmin(summary.min - volts_per_code, 0);
    const double high = fmax(summary.max + volts_per_code, 0);
    const double scale =
        pb_scope_step_up(CLAMP((high - low) / 7, FINEST_V, WIDEST.volts_per_division));
    return (PbScopeRange){scale, scale * round(10 * (low + high) / 2 / scale) / 10};
}

static PbScopeRange *range_of(PbScope *scope, const PbPattern *pattern) {
    size_t i = 0;
    while (i < scope->remembered && !pb_pattern_equal(&scope->patterns[i], pattern))
        i++;
    if (i < scope->remembered)
        return &scope->ranges[i];
    i = MIN(i, PB_SCOPE_REMEMBERED - 1);
    scope->remembered = i + 1;
    scope->patterns[i] = *pattern;
    scope->ranges[i] = FIRST_TRY;
    return &scope->ranges[i];
}

PbWaveform *pb_scope_capture(PbDevice *device, const PbAcquisition *what, PbScopeShot *shoot,
                             GError **error) {
    PbScopeRange *const range = range_of(device->state, &what->pattern);
    double seconds = what->seconds;
    for (int shot = 0; shot < MAX_SHOTS; shot++) {
        g_autoptr(GArray) codes = g_array_new(FALSE, FALSE, sizeof(int));
        PbScopeRecord record = {.codes = codes};
        if (!shoot(device, *range, seconds, &record, error) || !pb_scpi_confirm(device, error))
            return NULL;
        g_autoptr(PbWaveform) waveform = to_volts(&record);
        if (!waveform && range->volts_per_division == WIDEST.volts_per_division &&
            range->center_v == 0)
            break;
        if (!waveform) {
            *range = (PbScopeRange){
                fmin(pb_scope_step_up(4 * range->volts_per_division), WIDEST.volts_per_division),
                0};
        } else if (pb_waveform_seconds(waveform) < 0.9 * what->seconds) {
            seconds *= 2; /* it rounded its time base down */
        } else {
            const PbScopeRange better = range_for(waveform, record.volts_per_code);
            if (better.volts_per_division > range->volts_per_division / 1.5 ||
                shot >= MAX_SHOTS / 2) {
                pb_device_record(device, "points", pb_short(codes->len).text);
                return g_steal_pointer(&waveform);
            }
            *range = better;
        }
    }
    g_set_error(error, PB_ERROR, PB_ERROR_OVER_RANGE,
                "%s. Check the detector's gain, and the oscilloscope's probe ratio and mode.",
                seconds > what->seconds ? "its records are too short"
                                        : "the signal is clipped at every vertical range");
    return NULL;
}
