#include "station/analysis/flicker.h"
#include "tests/support/expect.h"
#include "tests/support/signals.h"

static PbFlicker analyze(PbWaveform *record, PbDetector detector, double hz) {
    g_autoptr(PbWaveform) waveform = record;
    g_autoptr(GError) error = NULL;
    PbFlicker flicker;
    cr_assert(pb_flicker_analyze(waveform, detector, hz, &flicker, &error), "%s", error->message);
    return flicker;
}

/* For L = L0 (1 + 0.1 sin 2 pi 30 t), with a weight of 0.708 at 30 Hz. */
static void expect_textbook_answers(PbFlicker flicker, double tolerance) {
    expect_near(pb_flicker_value(&flicker, PB_FLICKER_RMS), -23.01, tolerance);
    expect_near(pb_flicker_value(&flicker, PB_FLICKER_PEAK), -20.00, tolerance);
    expect_near(pb_flicker_value(&flicker, PB_FLICKER_PEAK_TO_PEAK), -13.98, tolerance);
    expect_near(pb_flicker_value(&flicker, PB_FLICKER_JEITA), -26.01, tolerance);
    expect_near(pb_flicker_value(&flicker, PB_FLICKER_VESA), -23.00, tolerance);
    expect_near(pb_flicker_value(&flicker, PB_FLICKER_FMA), 20.0, 5 * tolerance);
}

Test(flicker, every_method_gives_its_known_answer) {
    expect_textbook_answers(analyze(make_flicker(0.1, 30, 0, 1, 10000), (PbDetector){0}, 30),
                            0.006);
    expect_textbook_answers(pb_flicker_from_fma(20, 30), 0.006);
}

Test(flicker, broken_periods_a_frame_rate_1_percent_off_pwm_and_dark_move_nothing) {
    g_autoptr(gsl_rng) random = seeded(1);
    for (int percent = -1; percent <= 1; percent++) {
        PbWaveform *waveform = make_flicker(0.1, 30 + 0.3 * percent, 1, 0.413, 40000);
        spoil(waveform, (Spoilage){.pwm_hz = 247, .pwm_depth = 0.3, .pwm_duty = 0.6, .dark = 0.5},
              random);
        expect_textbook_answers(analyze(waveform, (PbDetector){.dark = 0.5}, 30), 0.05);
    }
}

Test(flicker, the_eye_is_weighted_linearly_between_the_knots) {
    const double weights[][2] = {{10, 1}, {25, 0.854}, {45, 0.376}, {50, 0.251}, {60, 0.010}};
    for (size_t i = 0; i < G_N_ELEMENTS(weights); i++) {
        PbFlicker flicker =
            analyze(make_flicker(0.1, weights[i][0], 0, 1, 10000), (PbDetector){0}, 0);
        expect_near(flicker.hz, weights[i][0], 0.01);
        expect_near(pb_flicker_value(&flicker, PB_FLICKER_VESA), 20 * log10(0.1 * weights[i][1]),
                    0.02);
    }
}

Test(flicker, a_square_wave_has_the_fma_of_its_extremes) {
    PbWaveform *waveform = make_flicker(0.1, 30, 0.01, 1, 10000);
    for (size_t i = 0; i < waveform->count; i++)
        waveform->samples[i] = waveform->samples[i] > 1 ? 1.1F : 0.9F;
    PbFlicker flicker = analyze(waveform, (PbDetector){0}, 30);
    expect_near(flicker.fma_percent, 20, 0.2);
    expect_near(flicker.amplitude, 0.4 / G_PI, 0.001);
}

Test(flicker, flicker_at_another_frame_rate_is_pointed_out) {
    expect_near(analyze(make_flicker(0.1, 37.5, 0, 0.5, 10000), (PbDetector){0}, 30).stray_hz, 37.5,
                0.1);
}

Test(flicker, a_record_too_short_or_with_no_light_is_refused) {
    g_autoptr(GError) error = NULL;
    PbFlicker flicker;
    g_autoptr(PbWaveform) brief = make_flicker(0.1, 30, 0, 0.05, 10000);
    cr_expect_not(pb_flicker_analyze(brief, (PbDetector){0}, 30, &flicker, &error));
    expect_error(error, "too short");
    g_autoptr(PbWaveform) whole = make_flicker(0.1, 30, 0, 1, 10000);
    cr_expect_not(pb_flicker_analyze(whole, (PbDetector){.dark = 1.01}, 30, &flicker, &error));
    expect_error(error, "dark level");
}

Test(flicker, minus_15_to_minus_50_db_are_within_two_tenths) {
    double worst = 0;
    int trials = trial_count(150);
    for (int seed = 1; seed <= trials; seed++) {
        g_autoptr(gsl_rng) random = seeded((unsigned long)seed);
        double db = -15 - 35 * gsl_rng_uniform(random);
        double hz = 30 * (0.99 + 0.02 * gsl_rng_uniform(random));
        double seconds = 0.5 + gsl_rng_uniform(random);
        PbWaveform *waveform = make_flicker(G_SQRT2 * pow(10, db / 20), hz,
                                            7 * gsl_rng_uniform(random), seconds, 200000);
        Spoilage spoilage = {draw_between(random, 180, 1200),
                             0.3 * gsl_rng_uniform(random),
                             seed % 2 ? 0 : 0.2 + 0.6 * gsl_rng_uniform(random),
                             0.004,
                             1.5 / 255,
                             0.1};
        spoil(waveform, spoilage, random);
        PbFlicker flicker = analyze(waveform, (PbDetector){.dark = 0.1}, 30);
        double miss = fabs(pb_flicker_value(&flicker, PB_FLICKER_RMS) - db);
        worst = fmax(worst, miss);
        cr_expect(miss <= 0.2 && flicker.stray_hz == 0 && !flicker.clipped,
                  "seed %d: %.2f dB, PWM %.1f Hz: off by %.2f, stray %.1f, clipped %d", seed, db,
                  spoilage.pwm_hz, miss, flicker.stray_hz, flicker.clipped);
    }
    cr_log_info("worst of %d: %.3f dB", trials, worst);
}
