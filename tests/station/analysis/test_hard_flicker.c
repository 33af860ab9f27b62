/* Records that tempt a wrong flicker figure: 0.5 s at 20 kHz, with 0.1 % of noise added last. */
#include "station/analysis/flicker_doubts.h"
#include "tests/support/expect.h"
#include "tests/support/signals.h"

typedef struct {
    double db, hz;
    double other_db, other_hz; /* a second sinusoid, which multiplies the first */
    double clipped_at, dc_removed;
    double pwm_hz, pwm_depth, pwm_duty;
    double rate_hz, noise; /* 0 for the usual ones */
} Hard;

typedef struct {
    PbFlicker flicker;
    char refusal[256];
    char doubts[1024];
} Outcome;

static double amplitude_of(double db) {
    return G_SQRT2 * pow(10, db / 20);
}

static Outcome review(const PbWaveform *waveform, PbFlickerMethod method) {
    Outcome outcome = {0};
    g_autoptr(GError) error = NULL;
    if (!pb_flicker_analyze(waveform, (PbDetector){0}, 30, &outcome.flicker, &error)) {
        g_strlcpy(outcome.refusal, error->message, sizeof outcome.refusal);
        return outcome;
    }
    g_autoptr(GArray) doubts = pb_flicker_doubts(&outcome.flicker, method);
    for (guint i = 0; i < doubts->len; i++)
        g_strlcat(outcome.doubts, g_array_index(doubts, PbFlickerDoubt, i).text,
                  sizeof outcome.doubts);
    return outcome;
}

static Outcome analyze(Hard hard, unsigned long seed) {
    g_autoptr(gsl_rng) random = seeded(seed);
    double rate_hz = hard.rate_hz > 0 ? hard.rate_hz : 20000;
    g_autoptr(PbWaveform) waveform =
        make_flicker(amplitude_of(hard.db), hard.hz, 7 * gsl_rng_uniform(random), 0.5, rate_hz);
    g_autoptr(PbWaveform) other =
        make_flicker(amplitude_of(hard.other_db), hard.other_hz, 0, 0.5, rate_hz);
    spoil(waveform, (Spoilage){hard.pwm_hz, hard.pwm_depth, hard.pwm_duty}, random);
    for (size_t i = 0; i < waveform->count; i++)
        waveform->samples[i] = (float)(fmin(waveform->samples[i] * other->samples[i],
                                            hard.clipped_at > 0 ? hard.clipped_at : INFINITY) -
                                       hard.dc_removed);
    spoil(waveform, (Spoilage){.noise = hard.noise > 0 ? hard.noise : 0.001}, random);
    return review(waveform, PB_FLICKER_RMS);
}

Test(hard_flicker, clipping_and_ac_coupling_are_refused) {
    Outcome outcome = analyze((Hard){-18, 30, .clipped_at = 0.92}, 1);
    expect_contains(outcome.refusal, "clipped");
    outcome = analyze((Hard){-40, 30, .dc_removed = 0.99}, 1);
    expect_contains(outcome.refusal, "AC-coupled");
    g_autoptr(PbWaveform) constant = make_flicker(0, 30, 0, 0.5, 20000);
    outcome = review(constant, PB_FLICKER_RMS);
    expect_contains(outcome.refusal, "every sample is the same");
}

Test(hard_flicker, flicker_at_another_frequency_is_named) {
    Outcome outcome = analyze((Hard){-15, 60}, 1);
    expect_contains(outcome.doubts, "60.0 Hz");
    outcome = analyze((Hard){-15, 72}, 1);
    expect_contains(outcome.doubts, "72.0 Hz");
    outcome = analyze((Hard){-19, 32}, 1);
    expect_contains(outcome.doubts, "32.0 Hz");
}

Test(hard_flicker, aliasing_is_named) {
    Outcome outcome = analyze((Hard){-40, 30, .pwm_hz = 206, 1, 0.5, .rate_hz = 1000}, 1);
    expect_contains(outcome.doubts, "aliasing");
    outcome = analyze((Hard){-40, 30, .pwm_hz = 19970, 0.3, 0.5}, 1);
    expect_contains(outcome.doubts, "aliasing");
}

Test(hard_flicker, flicker_under_the_noise_is_an_upper_bound) {
    Outcome outcome = analyze((Hard){-70, 30, .noise = 0.05}, 1);
    expect_contains(outcome.doubts, "noise floor");
    cr_expect(pb_flicker_is_at_floor(&outcome.flicker, PB_FLICKER_RMS));
    cr_expect_gt(pb_flicker_value(&outcome.flicker, PB_FLICKER_RMS), -70);
}

Test(hard_flicker, fma_takes_in_a_slower_component) {
    /* The 30 Hz is at its zero where the 15 Hz has its extremes, or adds up to 0.9 points. */
    Outcome outcome = analyze((Hard){-50, 30, -30, 15}, 1);
    expect_near(outcome.flicker.fma_percent, 200 * amplitude_of(-30), 0.3);
}

Test(hard_flicker, fma_is_the_true_swing_of_any_shape) {
    double worst = 0;
    int doubted = 0;
    int trials = trial_count(100);
    for (int seed = 1; seed <= trials; seed++) {
        g_autoptr(gsl_rng) random = seeded((unsigned long)seed);
        double amplitude = draw_between(random, 0.02, 0.3);
        g_autoptr(PbWaveform) waveform = make_shaped_flicker(
            seed % FLICKER_SHAPE_COUNT, amplitude, draw_between(random, 29.7, 30.3), 0.5, 20000);
        spoil(waveform, (Spoilage){.noise = 0.001}, random);
        Outcome outcome = review(waveform, PB_FLICKER_FMA);
        double miss = fabs(outcome.flicker.fma_percent / (200 * amplitude) - 1);
        worst = fmax(worst, miss);
        doubted += *outcome.doubts && !strstr(outcome.doubts, "aliasing");
        cr_expect(miss <= 0.03, "seed %d: %.2f %% for %.2f %s", seed, outcome.flicker.fma_percent,
                  200 * amplitude, outcome.refusal);
    }
    cr_log_info("worst of %d: %.2f %%; %d doubted", trials, 100 * worst, doubted);
}

typedef enum { CLIPPED, ELSEWHERE, AC_COUPLED, PWM, NOISY, TWO_LINES, PLAIN, KINDS } Kind;

static Hard draw(Kind kind, gsl_rng *random) {
    Hard hard = {-draw_between(random, 15, 50), draw_between(random, 29.7, 30.3)};
    if (kind == CLIPPED) {
        hard.db = -draw_between(random, 15, 30);
        hard.clipped_at = 1 + amplitude_of(hard.db) * (1.6 * gsl_rng_uniform(random) - 0.7);
    }
    hard.hz = kind == ELSEWHERE ? draw_between(random, 15, 100) : hard.hz;
    hard.dc_removed =
        kind == AC_COUPLED ? 1 - 1.5 * amplitude_of(hard.db) * gsl_rng_uniform(random) : 0;
    hard.noise = kind == NOISY ? draw_between(random, 0.001, 0.1) : 0;
    if (kind == PWM) {
        hard.pwm_hz = draw_between(random, 180, 25000);
        hard.pwm_depth = fmin(draw_between(random, 0.1, 2), 1);
        hard.pwm_duty = draw_between(random, 0.3, 0.8);
        hard.rate_hz = draw_between(random, 1000, 40000);
    }
    if (kind == TWO_LINES) {
        hard.other_db = -draw_between(random, 28, 50);
        hard.other_hz = draw_between(random, 8, 130);
        hard.other_hz += fabs(hard.other_hz - 30) < 6 ? 12 : 0;
    }
    return hard;
}

Test(hard_flicker, a_level_is_right_or_doubted_and_sound_records_are_not_refused) {
    int trials = trial_count(60);
    for (Kind kind = 0; kind < KINDS; kind++) {
        int refused = 0;
        int warned = 0;
        double worst = 0;
        for (int seed = 1; seed <= trials; seed++) {
            g_autoptr(gsl_rng) random = seeded((unsigned long)seed * KINDS + kind);
            Hard hard = draw(kind, random);
            Outcome outcome = analyze(hard, (unsigned long)seed);
            refused += *outcome.refusal != '\0';
            warned += *outcome.doubts != '\0';
            if (*outcome.refusal || *outcome.doubts)
                continue;
            double miss = fabs(pb_flicker_value(&outcome.flicker, PB_FLICKER_RMS) - hard.db);
            worst = fmax(worst, miss);
            cr_expect(
                miss <= 0.2,
                "kind %d, seed %d: %.1f dB at %.1f Hz, PWM %.1f at %.1f, cut %.2f: off by %.2f",
                kind, seed, hard.db, hard.hz, hard.pwm_hz, hard.rate_hz,
                (hard.clipped_at - 1) / amplitude_of(hard.db), miss);
        }
        cr_log_info("kind %d: of %d, %d refused and %d warned of; the rest within %.2f dB", kind,
                    trials, refused, warned, worst);
        cr_expect(kind < PWM || refused <= trials / 50, "kind %d: %d refused", kind, refused);
        cr_expect(kind != PLAIN || warned <= trials / 50, "%d warned of", warned);
    }
}
