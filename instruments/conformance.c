#include "instruments/conformance.h"

#include "common/text/number.h"
#include "instruments/connection.h"

#include <math.h>

enum { REPEATS = 5 };

static const double REFRESH_HZ = 60;
static const double ALIKE_SHARE = 0.02;
static const double ALIKE_XY = 0.006;

static bool read_light(PbDevice *meter, PbLight *light, GString *seen, GError **error) {
    PbMeterSample sample;
    if (!pb_meter_read(meter, PB_READ_LIGHT, REFRESH_HZ, &sample, error))
        return false;
    pb_spectrum_free(sample.spectrum);
    *light = sample.light;
    if (seen)
        g_string_append_printf(seen, "Lv %s cd/m2, x %s, y %s%s%s",
                               pb_short(light->luminance_cd_m2).text, pb_fixed(light->xy.x, 4).text,
                               pb_fixed(light->xy.y, 4).text, *sample.remark ? "; " : "",
                               sample.remark);
    return true;
}

static bool read_alike(PbDevice *meter, PbLight before, double *share, GError **error) {
    PbLight now;
    if (!read_light(meter, &now, NULL, error))
        return false;
    *share = fabs(now.luminance_cd_m2 / before.luminance_cd_m2 - 1);
    return (*share <= ALIKE_SHARE &&
            !(hypot(now.xy.x - before.xy.x, now.xy.y - before.xy.y) > ALIKE_XY)) ||
           pb_fail(
               error, PB_ERROR_SIGNAL,
               "it read %s cd/m2 at x %s, y %s after %s at %s, %s. Check that the panel is warm "
               "and steady.",
               pb_short(now.luminance_cd_m2).text, pb_fixed(now.xy.x, 4).text,
               pb_fixed(now.xy.y, 4).text, pb_short(before.luminance_cd_m2).text,
               pb_fixed(before.xy.x, 4).text, pb_fixed(before.xy.y, 4).text);
}

static bool sees_light(PbDevice *meter, GString *seen, GError **error) {
    PbLight light;
    return read_light(meter, &light, seen, error) &&
           (light.luminance_cd_m2 > 1 ||
            pb_fail(error, PB_ERROR_SIGNAL,
                    "that is no white. Face the open probe at a lit panel."));
}

static bool repeats(PbDevice *meter, GString *seen, GError **error) {
    PbLight first;
    double widest = 0;
    if (!read_light(meter, &first, NULL, error))
        return false;
    for (int i = 1; i < REPEATS; i++) {
        double share = 0;
        if (!read_alike(meter, first, &share, error))
            return false;
        widest = fmax(widest, share);
    }
    g_string_append_printf(seen, "%d readings within %s %%", REPEATS,
                           pb_fixed(100 * widest, 2).text);
    return true;
}

/* Opening it fails by itself on another serial number. */
static bool reopens(PbDevice *meter, GString *seen, GError **error) {
    (void)seen;
    PbLight before;
    double share = 0;
    if (!read_light(meter, &before, NULL, error))
        return false;
    pb_device_close(meter);
    return pb_device_open(meter, error) && read_alike(meter, before, &share, error);
}

bool pb_conformance_abandon_reading(PbDevice *meter, GError **error) {
    PbClock *const clock = &meter->context->clock;
    const double timeout_s = meter->timeout_s;
    PbMeterSample sample = {.light.luminance_cd_m2 = NAN};
    meter->timeout_s = 1e-4;
    /* Its port may answer faster than a poll ends. */
    const bool is_read = pb_meter_read(meter, PB_READ_LIGHT, REFRESH_HZ, &sample, NULL);
    pb_spectrum_free(sample.spectrum);
    meter->timeout_s = timeout_s;
    if (!is_read && !(isnan(sample.light.luminance_cd_m2) && meter->out_of_step))
        return pb_fail(error, PB_ERROR_PROTOCOL, "a reading that failed was not treated as lost.");
    if (!pb_clock_wait_until(clock, pb_clock_deadline_us(clock, fmin(timeout_s, 10)), error))
        return false;
    if (!meter->driver->resynchronize)
        pb_device_close(meter);
    return pb_device_open(meter, error);
}

static bool recovers(PbDevice *meter, GString *seen, GError **error) {
    (void)seen;
    PbLight before;
    double share = 0;
    return read_light(meter, &before, NULL, error) &&
           pb_conformance_abandon_reading(meter, error) && read_alike(meter, before, &share, error);
}

/* Not every probe has the function, so a refusal in the meter's own words will do. */
static bool changes_mode(PbDevice *meter, GString *seen, GError **error) {
    PbLight before;
    PbMeterSample sample;
    double share = 0;
    g_autoptr(GError) fault = NULL;
    if (!pb_meter_has_fma(meter)) {
        g_string_append(seen, "this driver has no flicker mode");
        return true;
    }
    if (!read_light(meter, &before, NULL, error))
        return false;
    if (pb_meter_read(meter, PB_READ_FMA, REFRESH_HZ, &sample, &fault))
        g_string_append_printf(seen, "FMA %s %%", pb_short(sample.fma_percent).text);
    else if (meter->out_of_step)
        return pb_pass_on(error, &fault);
    else
        g_string_append(seen, fault->message);
    return read_alike(meter, before, &share, error);
}

const PbConformanceCheck PB_CONFORMANCE_CHECKS[] = {
    {"it reads the light", sees_light},
    {"its readings repeat", repeats},
    {"it reads the same after its flicker mode", changes_mode},
    {"it reads the same when opened again", reopens},
    {"it reads the same after a reading was given up", recovers},
    {0},
};
