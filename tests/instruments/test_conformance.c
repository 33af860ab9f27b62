/* What every meter's driver must do. With PANELBENCH_METER set to a station file, this runs on its
 * [meter] in place of the emulators: face that at a steady white, already zeroed if that takes a
 * hand. */
#include "instruments/connection.h"
#include "instruments/drivers.h"
#include "instruments/roles.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/settings.h"

typedef void Check(PbDevice *meter, PbScene *scene);

static void on_station(PbStation *loaded, const GError *error, Check *check) {
    g_autoptr(PbStation) station = loaded;
    assert_no_error(error);
    PbDevice *meter = station->devices[PB_ROLE_METER];
    g_autoptr(GError) fault = NULL;
    const bool is_emulated = meter->address.scheme == PB_ADDRESS_SIM;
    cr_assert(pb_device_open(meter, &fault) &&
                  ((!is_emulated && pb_meter_zeroing(meter) == PB_ZEROING_BY_HAND) ||
                   pb_meter_zero(meter, &fault)),
              "%s", fault->message);
    check(meter, is_emulated ? station->context.scene : NULL);
}

static void on_every_meter(Check *check) {
    GError *error = NULL;
    const char *real = g_getenv("PANELBENCH_METER");
    if (real) {
        PbStation *station = pb_station_load(real, NULL, NULL, &error);
        on_station(station, error, check);
    }
    for (const PbDriver *const *driver = PB_DRIVERS; !real && *driver; driver++) {
        if (!(*driver)->meter)
            continue;
        g_autofree char *text = g_strdup_printf(SIM("meter", "%s") "%s", (*driver)->name,
                                                settings_for((*driver)->name));
        g_autoptr(GBytes) bytes = bytes_of(text);
        PbStation *station = pb_station_parse("s.ini", bytes, NULL, &error);
        on_station(station, error, check);
    }
}

static PbLight read_light(PbDevice *meter) {
    g_autoptr(GError) error = NULL;
    PbMeterSample sample;
    cr_assert(pb_meter_read(meter, PB_READ_LIGHT, 60, &sample, &error), "%s", error->message);
    pb_spectrum_free(sample.spectrum);
    return sample.light;
}

static void expect_alike(const PbDevice *meter, PbLight a, PbLight b, double share) {
    cr_expect(fabs(a.luminance_cd_m2 / b.luminance_cd_m2 - 1) <= share &&
                  fabs(a.xy.x - b.xy.x) <= share / 3 && fabs(a.xy.y - b.xy.y) <= share / 3,
              "%s: %g %g %g, not %g %g %g", meter->driver->name, a.luminance_cd_m2, a.xy.x, a.xy.y,
              b.luminance_cd_m2, b.xy.x, b.xy.y);
}

static void repeats(PbDevice *meter, PbScene *scene) {
    PbLight first = read_light(meter);
    cr_expect(first.luminance_cd_m2 > 1 && pb_xy_is_possible(first.xy));
    for (int i = 0; i < 4; i++)
        expect_alike(meter, read_light(meter), first, 0.02);
}

Test(conformance, readings_repeat) {
    on_every_meter(repeats);
}

static void reopens(PbDevice *meter, PbScene *scene) {
    PbIdentity identity = meter->identity;
    PbLight before = read_light(meter);
    pb_device_close(meter);
    cr_assert(pb_device_open(meter, NULL));
    cr_expect_str_eq(meter->identity.serial, identity.serial);
    expect_alike(meter, read_light(meter), before, 0.02);
}

Test(conformance, a_meter_is_the_same_when_opened_again) {
    on_every_meter(reopens);
}

static void recovers(PbDevice *meter, PbScene *scene) {
    PbLight before = read_light(meter);
    const double timeout_s = meter->timeout_s;
    PbMeterSample sample = {.light.luminance_cd_m2 = -7};
    meter->timeout_s = 1e-4;
    if (pb_meter_read(meter, PB_READ_LIGHT, 60, &sample, NULL))
        pb_spectrum_free(sample.spectrum); /* its port may answer faster than a poll ends */
    else
        cr_expect(sample.light.luminance_cd_m2 == -7 && meter->out_of_step);
    meter->timeout_s = timeout_s;
    pb_clock_sleep_s(&meter->context->clock, fmin(timeout_s, 10));
    if (scene) {
        scene->panel.white_cd_m2 /= 2;
        before.luminance_cd_m2 /= 2;
    }
    if (!meter->driver->resynchronize)
        pb_device_close(meter);
    cr_assert(pb_device_open(meter, NULL));
    expect_alike(meter, read_light(meter), before, 0.02);
}

Test(conformance, a_reading_that_was_given_up_does_not_answer_the_next) {
    on_every_meter(recovers);
}

static void is_true(PbDevice *meter, PbScene *scene) {
    if (!scene)
        cr_skip_test("only an emulator's light is known");
    expect_alike(meter, read_light(meter), (PbLight){250, {0.313, 0.329}}, 0.001);
    scene->pattern.first = pb_gray(0);
    expect_alike(meter, read_light(meter), (PbLight){0.25, {0.313, 0.329}}, 0.003);
    scene->pattern.first.level[2] = 255;
    expect_near(read_light(meter).xy.y, 0.06, 0.0002);
    if (!pb_meter_has_fma(meter))
        return;
    PbMeterSample sample;
    scene->pattern =
        (PbPattern){.kind = PB_PATTERN_SUBCHECKER, .refresh_hz = 60, .first = pb_gray(127)};
    cr_assert(pb_meter_read(meter, PB_READ_FMA, 60, &sample, NULL));
    expect_near(sample.fma_percent, 200 * scene->panel.flicker, 0.2);
    expect_near(read_light(meter).xy.x, 0.313, 0.0003);
}

Test(conformance, readings_are_the_panel_s_in_cd_m2) {
    on_every_meter(is_true);
}
