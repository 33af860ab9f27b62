/* What every meter's driver must do, against emulators that wake in somebody else's settings. */
#include "instruments/conformance.h"
#include "instruments/connection.h"
#include "instruments/drivers.h"
#include "instruments/emulators/emulator.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/settings.h"

typedef void Check(PbDevice *meter, PbScene *scene);

static void on_every_meter(Check *check) {
    for (const PbDriver *const *driver = PB_DRIVERS; *driver; driver++) {
        if (!(*driver)->meter)
            continue;
        g_autofree char *text = g_strdup_printf(SIM("meter", "%s") "%s", (*driver)->name,
                                                settings_for((*driver)->name));
        g_autoptr(GBytes) bytes = bytes_of(text);
        g_autoptr(GError) error = NULL;
        g_autoptr(PbStation) station = pb_station_parse("s.ini", bytes, NULL, &error);
        assert_no_error(error);
        PbDevice *meter = station->devices[PB_ROLE_METER];
        cr_assert(pb_device_open(meter, &error) && pb_meter_zero(meter, &error), "%s",
                  error->message);
        check(meter, station->context.scene);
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

static void passes_the_probe(PbDevice *meter, PbScene *scene) {
    for (const PbConformanceCheck *check = PB_CONFORMANCE_CHECKS; check->name; check++) {
        g_autoptr(GString) seen = g_string_new(NULL);
        g_autoptr(GError) error = NULL;
        cr_expect(check->run(meter, seen, &error), "%s: %s", check->name, error->message);
    }
}

Test(conformance, readings_repeat_also_after_opening_again) {
    on_every_meter(passes_the_probe);
}

static void recovers(PbDevice *meter, PbScene *scene) {
    PbLight before = read_light(meter);
    cr_assert(pb_conformance_abandon_reading(meter, NULL));
    scene->panel.white_cd_m2 /= 2;
    before.luminance_cd_m2 /= 2;
    expect_alike(meter, read_light(meter), before, 0.02);
}

Test(conformance, a_reading_that_was_given_up_does_not_answer_the_next) {
    on_every_meter(recovers);
}

static void is_true(PbDevice *meter, PbScene *scene) {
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

static bool is_among(const PbDevice *meter, const char *names) {
    return strstr(names, meter->driver->name) != NULL;
}

static void tells_the_two_ends_apart(PbDevice *meter, PbScene *scene) {
    g_autoptr(GError) error = NULL;
    PbMeterSample sample;
    scene->noise = 0;
    scene->panel.white_cd_m2 = 0.005;
    cr_assert(pb_meter_read(meter, PB_READ_LIGHT, 60, &sample, &error), "%s", error->message);
    expect_near(sample.light.luminance_cd_m2, 0.005, 1e-4);
    cr_expect_eq(sample.is_under_range, is_among(meter, "ca210 ca410 bm7 bm5"), "%s",
                 meter->driver->name);
    if (!is_among(meter, "ca210 ca410 bm7 bm5 sr3"))
        return;
    scene->panel.white_cd_m2 = 20000;
    cr_expect_not(pb_meter_read(meter, PB_READ_LIGHT, 60, &sample, &error));
    cr_expect(pb_error_is(error, PB_ERROR_OVER_RANGE), "%s", meter->driver->name);
    scene->panel.white_cd_m2 = 1234;
    expect_near(read_light(meter).luminance_cd_m2, 1234, 1);
}

Test(conformance, under_range_keeps_its_figure_and_over_range_has_none) {
    on_every_meter(tells_the_two_ends_apart);
}

static bool is_in_remote_mode(PbEmulator *emulator, const char *question, const char *refusal) {
    g_string_truncate(emulator->output, 0);
    pb_emulator_feed(emulator, question, strlen(question));
    return !g_str_equal(emulator->output->str, refusal);
}

/* The emulators of these two answer differently in local mode. */
static void is_handed_back(PbDevice *meter, PbScene *scene) {
    if (!is_among(meter, "sr3 text"))
        return;
    const char *question = is_among(meter, "sr3") ? "D1\r\n" : "SU1\r";
    const char *refusal = is_among(meter, "sr3") ? "NO\r\n" : "";
    static atomic_bool interrupted = true;
    PbMeterSample sample;
    cr_assert(is_in_remote_mode(meter->emulator, question, refusal));
    meter->context->clock.stop = &interrupted;
    cr_assert_not(pb_meter_read(meter, PB_READ_LIGHT, 60, &sample, NULL));
    pb_device_close(meter);
    cr_expect_not(is_in_remote_mode(meter->emulator, question, refusal), "%s", meter->driver->name);
}

Test(conformance, ctrl_c_hands_a_meter_back) {
    on_every_meter(is_handed_back);
}

static void survives_a_power_cut(PbDevice *meter, PbScene *scene) {
    if (!is_among(meter, "ca210 ca410"))
        return;
    const PbEmulatorKind *kind = meter->emulator->kind;
    g_autoptr(GError) error = NULL;
    PbMeterSample sample;
    memset(meter->emulator->state, 0, kind->state_size);
    kind->switch_on(meter->emulator);
    cr_expect_not(pb_meter_read(meter, PB_READ_LIGHT, 60, &sample, &error));
    cr_assert(pb_error_is(error, PB_ERROR_NEEDS_ZERO) && pb_meter_zero(meter, NULL));
    expect_near(read_light(meter).luminance_cd_m2, 250, 0.3);
}

Test(conformance, a_meter_that_was_switched_off_and_on_is_set_up_again) {
    on_every_meter(survives_a_power_cut);
}
