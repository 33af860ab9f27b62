/* Records that tempt a wrong response time. Edges are exponential, in five pictures of 100 ms at
 * 50 kHz, with 0.1 % of noise added last. */
#include "station/analysis/response.h"
#include "tests/support/expect.h"
#include "tests/support/signals.h"

typedef struct {
    PbResponse *response;
    GError *error;
} Outcome;

static void outcome_clear(Outcome *outcome) {
    g_clear_pointer(&outcome->response, pb_response_free);
    g_clear_error(&outcome->error);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Outcome, outcome_clear)

static Outcome analyze(HardEdges edges, gsl_rng *random) {
    g_autoptr(PbWaveform) waveform = make_hard_edges(edges, random);
    Outcome outcome = {0};
    outcome.response = pb_response_analyze(waveform, (PbDetector){0}, &outcome.error);
    return outcome;
}

static void expect_time(HardEdges edges) {
    g_autoptr(gsl_rng) random = seeded(1);
    g_auto(Outcome) outcome = analyze(edges, random);
    assert_no_error(outcome.error);
    expect_near(outcome.response->up.mean_ms, edges.ms, 0.01 * edges.ms);
    expect_near(outcome.response->down.mean_ms, edges.ms, 0.01 * edges.ms);
    const GPtrArray *warnings = outcome.response->warnings;
    cr_expect_eq(warnings->len, 0, "%s", warnings->len ? (char *)warnings->pdata[0] : "");
}

static void expect_refusal(HardEdges edges, const char *reason) {
    g_autoptr(gsl_rng) random = seeded(1);
    g_auto(Outcome) outcome = analyze(edges, random);
    expect_error(outcome.error, reason);
}

Test(hard_edges, clipping_is_seen_under_noise) {
    expect_refusal((HardEdges){.ms = 8, .clipped_at = 0.8}, "clipped");
}

Test(hard_edges, a_slow_tail_is_not_taken_for_settled) {
    HardEdges edges = {.ms = 4, .tail_share = 0.15, .tail_ms = 200};
    g_autoptr(gsl_rng) random = seeded(1);
    g_auto(Outcome) outcome = analyze(edges, random);
    expect_error(outcome.error, "before the level settles");
    /* Its whole time is 200 ln 1.5 = 81 ms. */
    edges.hold_ms = 400;
    g_autoptr(PbWaveform) longer = make_hard_edges(edges, random);
    double least_ms = pb_response_at_least_ms(longer, (PbDetector){0}, true);
    cr_expect(least_ms > 15 && least_ms < 81, "%g", least_ms);
}

Test(hard_edges, the_panels_own_flicker_bends_no_time) {
    expect_time((HardEdges){.ms = 8, .low = 0.5, .flicker_db = -30, .flicker_hz = 30});
}

Test(hard_edges, on_off_pwm_is_divided_out_or_named) {
    expect_time((HardEdges){.ms = 4, .pwm_hz = 5000, .pwm_duty = 0.5});
    expect_refusal((HardEdges){.ms = 4, .pwm_hz = 200, .pwm_duty = 0.5}, "PWM hides");
}

Test(hard_edges, a_foot_before_an_edge_is_no_unsettled_level) {
    expect_time((HardEdges){.ms = 4, .foot = 0.05});
}

Test(hard_edges, an_edge_after_a_full_overshoot_is_timed) {
    g_autoptr(gsl_rng) random = seeded(1);
    g_auto(Outcome) outcome = analyze((HardEdges){.ms = 4, .overshoot = 1}, random);
    assert_no_error(outcome.error);
    expect_near(outcome.response->down.mean_ms, 4, 0.04);
    /* Towards twice the step, 10 and 90 % are reached at 5 and 45 % of the way. */
    expect_near(outcome.response->up.mean_ms, 4 * log(0.95 / 0.55) / log(9), 0.03);
}

typedef enum { CLIPPED, TAIL, FLICKER, PWM, FOOT, OVERSHOOT, PLAIN, KINDS } Kind;

static HardEdges draw(Kind kind, gsl_rng *random) {
    HardEdges edges = {.ms = draw_between(random, 2, 12),
                       .shift_ms = 200 * gsl_rng_uniform(random)};
    if (kind == CLIPPED)
        edges.clipped_at = 1 - draw_between(random, 0.02, 0.6);
    if (kind == TAIL) {
        edges.tail_share = draw_between(random, 0.03, 0.3);
        edges.tail_ms = draw_between(random, 20, 400);
    }
    if (kind == FLICKER) {
        edges.low = draw_between(random, 0.1, 0.7);
        edges.flicker_db = -draw_between(random, 28, 55);
        edges.flicker_hz = draw_between(random, 24, 75);
    }
    if (kind == PWM) {
        edges.pwm_hz = draw_between(random, 150, 12000);
        edges.pwm_duty = draw_between(random, 0.25, 0.9);
    }
    edges.foot = kind == FOOT ? draw_between(random, 0.01, 0.07) : 0;
    edges.overshoot = kind == OVERSHOOT ? draw_between(random, 0.1, 1) : 0;
    return edges;
}

Test(hard_edges, a_time_is_right_or_doubted_and_sound_records_are_not_refused) {
    int trials = trial_count(30);
    int sound = 0;
    int sound_refused = 0;
    for (Kind kind = 0; kind < KINDS; kind++) {
        int refused = 0;
        int warned = 0;
        double worst = 0;
        for (int seed = 1; seed <= trials; seed++) {
            g_autoptr(gsl_rng) random = seeded((unsigned long)seed * KINDS + kind);
            HardEdges edges = draw(kind, random);
            g_auto(Outcome) outcome = analyze(edges, random);
            const PbResponse *response = outcome.response;
            bool is_sound = kind >= FLICKER && (kind != PWM || edges.pwm_hz * edges.ms > 6000);
            sound += is_sound;
            sound_refused += is_sound && !response;
            refused += !response;
            warned += response && response->warnings->len > 0;
            if (!response || response->warnings->len > 0)
                continue;
            double miss = fmax(fabs(response->up.mean_ms / hard_edge_ms(edges, true) - 1),
                               fabs(response->down.mean_ms / hard_edge_ms(edges, false) - 1));
            worst = fmax(worst, miss);
            cr_expect(miss <= 0.03, "kind %d, seed %d: %.2f ms is off by %.1f %%", kind, seed,
                      edges.ms, 100 * miss);
        }
        cr_log_info("kind %d: of %d, %d refused and %d warned of; the rest within %.2f %%", kind,
                    trials, refused, warned, 100 * worst);
    }
    cr_log_info("%d of %d sound records were refused", sound_refused, sound);
    cr_expect_leq(sound_refused, sound / 50);
}

Test(hard_edges, ripple_of_any_shape_is_never_timed) {
    for (int seed = 1; seed <= trial_count(40); seed++) {
        g_autoptr(gsl_rng) random = seeded((unsigned long)seed);
        g_autoptr(PbWaveform) waveform = make_shaped_flicker(
            seed % FLICKER_SHAPE_COUNT, draw_between(random, 0.005, 0.12),
            draw_between(random, 24, 170), draw_between(random, 0.1, 0.5), 50000);
        spoil(waveform, (Spoilage){.noise = 0.001}, random);
        g_autoptr(GError) error = NULL;
        g_autoptr(PbResponse) response = pb_response_analyze(waveform, (PbDetector){0}, &error);
        cr_expect_null(response);
        expect_error(error, "no transition");
    }
}

Test(hard_edges, a_quiet_level_on_a_coarse_digitiser_is_not_clipped) {
    for (int seed = 1; seed <= 12; seed++) {
        g_autoptr(gsl_rng) random = seeded((unsigned long)seed);
        g_autoptr(PbWaveform) waveform =
            make_edges((Edges){EXPONENTIAL, 3.8, 1.2, 0.05, 0.1}, 0.5, 48000);
        spoil(waveform, (Spoilage){.noise = 1e-4, .code = 0.006, .dark = 0.0005 * seed}, random);
        g_autoptr(PbResponse) response = pb_response_analyze(waveform, (PbDetector){0}, NULL);
        cr_assert(response, "seed %d", seed);
        cr_expect(response->edges->len == 5 && response->down.maybe_longer_ms == 0, "seed %d",
                  seed);
    }
}
