#include "station/analysis/response.h"
#include "tests/support/expect.h"
#include "tests/support/signals.h"

static const Spoilage ROUGH = {.noise = 0.01, .code = 1.2 / 255};

static PbResponse *analyze(const PbWaveform *waveform, GError **error) {
    return pb_response_analyze(waveform, (PbDetector){0}, error);
}

static PbWaveform *one_rise(double up_ms, double seconds, double rate_hz) {
    return make_edges((Edges){EXPONENTIAL, up_ms, 1, 0.02, 100}, seconds, rate_hz);
}

Test(response, a_clean_edge_of_each_shape_gives_its_time) {
    for (EdgeShape shape = 0; shape < SHAPE_COUNT; shape++) {
        g_autoptr(PbWaveform) waveform = make_edges((Edges){shape, 8, 3, 0.03, 0.1}, 0.22, 50000);
        g_autoptr(PbResponse) response = analyze(waveform, NULL);
        cr_assert(response);
        cr_expect_eq(response->edges->len, 2);
        expect_near(response->up.mean_ms, 8, 0.02);
        expect_near(response->down.mean_ms, 3, 0.01);
        cr_expect_eq(response->warnings->len, 0);
    }
}

Test(response, a_detector_wired_negative_gives_the_same_directions) {
    g_autoptr(PbWaveform) waveform = one_rise(4, 0.1, 50000);
    for (size_t i = 0; i < waveform->count; i++)
        waveform->samples[i] = 5 - waveform->samples[i];
    g_autoptr(PbResponse) response = pb_response_analyze(waveform, (PbDetector){5, true}, NULL);
    expect_near(response->up.mean_ms, 4, 0.02);
    cr_expect_eq(response->down.count, 0);
}

Test(response, overshoot_is_reported_and_does_not_move_the_thresholds) {
    /* A ramp of 0.2 a millisecond up to 1.25, and then back down to 1. */
    g_autoptr(PbWaveform) waveform = pb_waveform_new(6000, 50000);
    for (size_t i = 0; i < waveform->count; i++) {
        double ms = fmax((double)i / 50 - 20, 0);
        waveform->samples[i] = (float)(ms < 6.25 ? 0.2 * ms : 1 + 0.25 * exp((6.25 - ms) / 4));
    }
    g_autoptr(PbResponse) response = analyze(waveform, NULL);
    expect_near(response->up.mean_ms, 4, 0.02);
    expect_near(g_array_index(response->edges, PbEdge, 0).overshoot_percent, 25, 1);
}

Test(response, the_spread_over_edges_is_reported) {
    g_autoptr(PbWaveform) first = make_edges((Edges){RAMP, 4, 2, 0.05, 0.1}, 0.2, 50000);
    g_autoptr(PbWaveform) both = make_edges((Edges){RAMP, 6, 2, 0.05, 0.1}, 0.4, 50000);
    memcpy(both->samples, first->samples, first->count * sizeof(float));
    g_autoptr(PbResponse) response = analyze(both, NULL);
    expect_near(response->up.mean_ms, 5, 0.01);
    expect_near(response->up.stdev_ms, sqrt(2), 0.01);
    expect_near(response->up.max_ms, 6, 0.01);
}

static void expect_refusal(PbWaveform *record, const char *reason) {
    g_autoptr(PbWaveform) waveform = record;
    g_autoptr(GError) error = NULL;
    g_autoptr(PbResponse) response = analyze(waveform, &error);
    cr_expect(!response, "no refusal for: %s", reason);
    expect_error(error, reason);
}

static PbWaveform *spoilt(PbWaveform *waveform, Spoilage spoilage) {
    g_autoptr(gsl_rng) random = seeded(1);
    spoil(waveform, spoilage, random);
    return waveform;
}

Test(response, a_record_that_cannot_give_a_time_is_refused_with_the_reason) {
    expect_refusal(make_flicker(0, 30, 0, 0.2, 20000), "no transition");
    expect_refusal(spoilt(make_flicker(0, 30, 0, 0.2, 20000), ROUGH), "no transition");
    expect_refusal(make_flicker(0.05, 60, 0, 0.2, 20000), "no transition");
    expect_refusal(spoilt(make_flicker(0, 30, 0, 0.2, 20000), (Spoilage){240, 0.3, 0.5, 0.005}),
                   "no transition");
    expect_refusal(one_rise(20, 0.045, 50000), "before the level settles");
    expect_refusal(one_rise(2, 0.1, 1000), "too few samples");
    expect_refusal(one_rise(2, 0.02, 1000), "too few samples");
}

Test(response, a_clipped_level_is_refused_since_it_would_pass_a_slow_panel) {
    PbWaveform *waveform = spoilt(one_rise(10, 0.12, 50000), (Spoilage){.noise = 0.003});
    for (size_t i = 0; i < waveform->count; i++)
        waveform->samples[i] = fminf(waveform->samples[i], 0.7F);
    expect_refusal(waveform, "clipped");
}

static Spoilage draw_spoilage(gsl_rng *random) {
    Spoilage spoilage = ROUGH;
    spoilage.pwm_hz = draw_between(random, 180, 1200);
    spoilage.pwm_depth = gsl_rng_uniform(random) < 0.3 ? 0.3 : 0.3 * gsl_rng_uniform(random);
    spoilage.pwm_duty = gsl_rng_uniform(random) < 0.4 ? 0 : 0.2 + 0.6 * gsl_rng_uniform(random);
    spoilage.dark = 0.1 * gsl_rng_uniform(random);
    if (gsl_rng_uniform(random) < 0.3)
        spoilage.pwm_hz = 60 * round(spoilage.pwm_hz / 60); /* locked to the frames */
    return spoilage;
}

/* 1 % of noise on one edge of 1 ms at 50 kHz leaves about 3 % in any estimate, so a single edge is
 * sampled at least 400 times; a train of edges is averaged. */
Test(response, edges_of_1_to_25_ms_are_within_3_percent_under_noise_8_bits_and_pwm) {
    double worst = 0;
    int trials = trial_count(120);
    for (int seed = 1; seed <= trials; seed++) {
        g_autoptr(gsl_rng) random = seeded((unsigned long)seed);
        Edges edges = {seed % SHAPE_COUNT, draw_between(random, 1, 25),
                       draw_between(random, 1, 25)};
        bool is_single = seed % 2;
        edges.hold_s = fmax(0.1, 0.008 * fmax(edges.up_ms, edges.down_ms));
        edges.first_s = edges.hold_s * (0.3 + 0.6 * gsl_rng_uniform(random));
        edges.starts_bright = gsl_rng_uniform(random) < 0.5;
        double rate_hz =
            fmax(50000, (is_single ? 400e3 : 100e3) / fmin(edges.up_ms, edges.down_ms));
        Spoilage spoilage = draw_spoilage(random);
        g_autoptr(PbWaveform) waveform =
            make_edges(edges, edges.first_s + edges.hold_s * (is_single ? 0.95 : 7.7), rate_hz);
        spoil(waveform, spoilage, random);
        g_autoptr(GError) error = NULL;
        g_autoptr(PbResponse) response = analyze(waveform, &error);
        double miss = !response ? NAN
                                : fmax(fabs(response->up.mean_ms / edges.up_ms - 1),
                                       fabs(response->down.mean_ms / edges.down_ms - 1));
        worst = fmax(worst, miss);
        cr_expect(miss <= 0.03 &&
                      (is_single || (response && response->up.count && response->down.count)),
                  "seed %d: shape %d, %.2f and %.2f ms, PWM %.0f Hz depth %.2f duty %.2f: %.3f and "
                  "%.3f %s",
                  seed, edges.shape, edges.up_ms, edges.down_ms, spoilage.pwm_hz,
                  spoilage.pwm_depth, spoilage.pwm_duty, response ? response->up.mean_ms : NAN,
                  response ? response->down.mean_ms : NAN, error ? error->message : "");
    }
    cr_log_info("worst of %d: %.2f %%", trials, 100 * worst);
}
