#include "reports/statistics/capability.h"
#include "reports/statistics/gauge.h"
#include "reports/statistics/stations.h"
#include "tests/support/expect.h"

#include <gsl/gsl_randist.h>

static const PbLimits LIMITS = {4, NAN, 22};

Test(capability, follows_the_formulas) {
    /* Moving ranges 2, 1, 3, 1, 1; deviations from 12 square to 4 + 0 + 1 + 4 + 1 + 0. */
    const double values[] = {10, 12, 11, 14, 13, 12};
    const PbCapability got = pb_capability(values, 6, LIMITS, 1);
    const double within = (2 + 1 + 3 + 1 + 1) / 5.0 / 1.128;
    expect_near(got.mean, 12, 1e-12);
    expect_near(got.stdev, sqrt(2), 1e-12);
    expect_near(got.cp, 18 / (6 * within), 1e-12);
    expect_near(got.cpk, 8 / (3 * within), 1e-12);
    expect_near(got.pp, 18 / (6 * sqrt(2)), 1e-12);
    expect_near(got.ppk, 8 / (3 * sqrt(2)), 1e-12);
    expect_near(got.cpk_interval.max - got.cpk, 1.96 * sqrt(1 / 54.0 + got.cpk * got.cpk / 10),
                1e-4);
    expect_near(pb_capability(values, 6, LIMITS, 3).within, (2 + 2) / 2.0 / 1.693, 1e-12);
    const PbCapability one_sided = pb_capability(values, 6, (PbLimits){NAN, NAN, 22}, 1);
    cr_expect(isnan(one_sided.cp) && isnan(one_sided.pp));
    expect_near(one_sided.cpk, 10 / (3 * within), 1e-12);
}

Test(capability, what_cannot_be_had_is_said) {
    const double same[] = {0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1};
    for (size_t count = 0; count <= 7; count++) {
        const PbCapability got = pb_capability(same, count, LIMITS, 1);
        cr_expect(isnan(got.cp) && isnan(got.cpk) && isnan(got.pp) && isnan(got.ppk));
        cr_expect(count < 2 ? isnan(got.stdev) : got.stdev == 0);
        cr_expect_str_eq(got.remark, count < 5 ? "too few units" : "no variation");
    }
}

Test(control, each_rule_signals_at_the_point_that_completes_it) {
    const struct {
        double values[9];
        size_t index;
        int rule;
    } cases[] = {{{0, 0, -3.1}, 2, 1},
                 {{2.1, -1, 2.1}, 2, 2},
                 {{-1.1, -1.1, 0.5, -1.1, -1.1}, 4, 3},
                 {{-1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1}, 8, 4},
                 {{3, -2.1, 0, 2.1, 0.1, 0.1, 0.1, 0.1, 0.1}, 0, 0}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GArray) signals = pb_control_signals(cases[i].values, 9, 0, 1);
        cr_assert_eq(signals->len, cases[i].rule > 0, "case %zu", i);
        if (cases[i].rule > 0)
            cr_expect(g_array_index(signals, PbSignal, 0).index == cases[i].index &&
                      g_array_index(signals, PbSignal, 0).rule == cases[i].rule);
    }
}

Test(stations, one_that_drifts_stands_out_and_sound_ones_do_not) {
    const char *names[] = {"a", "b", "c", "d"};
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    int wrong = 0;
    for (int trial = 0; trial < 200; trial++) {
        double values[200];
        const char *stations[200];
        const double drift = trial % 2 ? 1.6 : 0;
        for (int i = 0; i < 200; i++) {
            stations[i] = names[i % 4];
            values[i] = 250 + gsl_ran_ugaussian(random) + (i % 4 == 2 ? drift : 0);
        }
        g_autoptr(GArray) means = pb_compare_stations(values, stations, 200);
        for (guint i = 0; i < 4; i++)
            wrong += g_array_index(means, PbStationMean, i).stands_out != (i == 2 && drift > 0);
    }
    gsl_rng_free(random);
    cr_expect_leq(wrong, 1);
}

/* Part effects of +-10, appraiser effects of +-3, an interaction and repeats of +-1. */
static PbGauge *study(GPtrArray *gauges, double interaction, int appraisers) {
    PbGauge *gauge = pb_gauge_new("v", "", 100);
    g_ptr_array_add(gauges, gauge);
    for (int part = -1; part <= 1; part += 2)
        for (int who = 2 - appraisers ? 1 : -1; who <= 1; who += 2)
            for (int repeat = -1; repeat <= 1; repeat += 2)
                pb_gauge_add(gauge, part < 0 ? "p" : "q", who < 0 ? "a" : "b",
                             50 + 10 * part + 3 * who + interaction * part * who + repeat);
    return gauge;
}

Test(gauge, components_follow_from_the_mean_squares) {
    g_autoptr(GPtrArray) gauges = pb_gauges_new();
    PbGauge *kept = study(gauges, 2, 2);
    cr_assert(pb_gauge_analyze(kept, NULL));
    const double squares[] = {800, 72, 32, 8};
    for (int i = 0; i < PB_SOURCES; i++)
        expect_near(kept->anova[i].squares, squares[i], 1e-9);
    cr_expect_not(kept->is_pooled);
    expect_near(pow(kept->stdevs[PB_REPRODUCIBILITY], 2), (72 - 32) / 4.0 + (32 - 2) / 2.0, 1e-9);
    expect_near(pow(kept->stdevs[PB_PART_TO_PART], 2), (800 - 32) / 4.0, 1e-9);
    expect_near(pb_gauge_tolerance_percent(kept, PB_GAUGE_RR), 6 * sqrt(27), 1e-9);
    cr_expect_str_eq(pb_gauge_rating(kept), "unacceptable");
    PbGauge *pooled = study(gauges, 0, 2);
    cr_assert(pb_gauge_analyze(pooled, NULL) && pooled->is_pooled);
    expect_near(pow(pooled->stdevs[PB_GAUGE_RR], 2), 1.6 + (72 - 1.6) / 4, 1e-9);
    PbGauge *alone = study(gauges, 0, 1);
    cr_assert(pb_gauge_analyze(alone, NULL));
    expect_near(alone->stdevs[PB_GAUGE_RR], sqrt(2), 1e-9);
    expect_near(pow(alone->stdevs[PB_PART_TO_PART], 2), (400 - 2) / 2.0, 1e-9);
}

Test(gauge, an_unbalanced_study_is_refused_by_its_cell) {
    g_autoptr(GPtrArray) gauges = pb_gauges_new();
    g_autoptr(GError) error = NULL;
    PbGauge *gauge = study(gauges, 0, 2);
    pb_gauge_add(gauge, "r", "a", 1);
    cr_expect_not(pb_gauge_analyze(gauge, &error));
    expect_error(error, "part \"r\" by \"a\" has 1 of 2");
}
