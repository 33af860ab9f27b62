#include "limits/patterns.h"
#include "station/engine/rejudge.h"
#include "station/engine/verdict.h"
#include "station/procedures/needs.h"
#include "station/uncertainty/combination.h"
#include "station/uncertainty/observed.h"
#include "station/uncertainty/risk.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/signals.h"

#include <gsl/gsl_randist.h>

#define BENCH(meter, waveform) \
    "[station]\nname = b\nwarmup = upstream\nunattended = true\n" \
    "[pattern]\ndriver = command\naddress = sim\n[stage]\ndriver = command\naddress = sim\n" \
    "[meter]\ndriver = ca210\naddress = sim\n" meter \
    "[waveform]\ndriver = command\naddress = sim\n" waveform
#define CERTIFIED "luminance_uncertainty = 2%\nxy_uncertainty = 0.002\n"

static double uncertainty_of(const PbRun *run, const char *item) {
    return pb_run_item(run, item)->uncertainty;
}

/* The standard uncertainty of one line of a budget. */
static double line_of(const PbRun *run, const char *item, const char *source) {
    const GArray *budget = run->facts.uncertainty.budget;
    for (guint i = 0; i < budget->len; i++) {
        const PbContribution *line = &g_array_index(budget, PbContribution, i);
        if (g_str_equal(line->item, item) && g_str_equal(line->source, source))
            return line->standard;
    }
    return -1;
}

static PbRun *judge_with(const PbModel *model, const PbFigures *figures, const char *readings) {
    g_autoptr(PbRun) run = judge_text(model, NULL, readings);
    run->facts.uncertainty.figures = *figures;
    return pb_rejudge(run, model, model);
}

Test(uncertainty, the_end_gauge_of_jcgm_100) {
    const PbContribution lines[] = {{"", "", 25, 18}, {"", "", 5.8, 24},  {"", "", 3.9, 5},
                                    {"", "", 6.7, 8}, {"", "", 2.89, 50}, {"", "", 16.6, 2}};
    PbCombined combined = pb_contributions_combine(lines, G_N_ELEMENTS(lines));
    expect_near(combined.standard, 31.66, 0.01);
    expect_near(combined.degrees_of_freedom, 16.75, 0.02);
}

Test(uncertainty, the_ball_bearings_of_jcgm_106) {
    const PbRiskCase bearings = {PB_PROCESS_GAMMA, 1, 0.5, {NAN, NAN, 2}, 0.25};
    PbRisks risks = pb_risks_of(&bearings, 0);
    expect_near(100 * risks.out_of_tolerance, 4.24, 0.005);
    expect_near(100 * risks.falsely_accepted, 0.80, 0.005);
    expect_near(2 - pb_guard_band_for(&bearings, 0.001), 1.672, 0.001);
}

Test(uncertainty, a_scale_error_cancels_in_a_ratio_and_a_zero_does_not) {
    g_autoptr(PbModel) model =
        model_of("[limits]\nluminance = 200 - -\ncontrast = 600 - -\nuniformity = 70 - -\n"
                 "white_x = 0.31 +- 0.03\n[uniformity]\npoints = 1 2 3 5\n");
    PbFigures figures = {0};
    pb_figure_set(&figures, "meter", PB_FIGURE_LUMINANCE, 0.02);
    pb_figure_set(&figures, "meter", PB_FIGURE_LUMINANCE_REPEATABILITY, 0.002);
    pb_figure_set(&figures, "meter", PB_FIGURE_ZERO, 0.01);
    pb_figure_set(&figures, "meter", PB_FIGURE_LINEARITY, 0);
    g_autoptr(PbRun) run = judge_with(model, &figures,
                                      "pattern,position,Lv,x,y\nwhite,5,250,.3131,.3291\nblack,5,0."
                                      "25001\nwhite,1,200.001\nwhite,2,250\nwhite,3,250\n");
    expect_near(uncertainty_of(run, "luminance"), 250 * hypot(0.02, 0.002), 0.01);
    expect_near(line_of(run, "contrast", "luminance calibration"), 0, 0);
    expect_near(line_of(run, "uniformity", "luminance calibration"), 0, 0);
    expect_near(line_of(run, "contrast", "zero"), 1000 * (0.005 / 0.25 - 0.005 / 250), 0.1);
    expect_near(uncertainty_of(run, "uniformity"), 80 * 0.002 * G_SQRT2, 0.006);
    cr_expect(isnan(uncertainty_of(run, "white_x")), "it has no xy_uncertainty");
}

Test(uncertainty, one_that_lacks_a_main_source_says_so_and_gives_no_guard_band) {
    static const char READINGS[] =
        "pattern,position,Lv\nwhite,5,250\nblack,5,0.412\nwhite,1,200\nwhite,2,250\n";
    g_autoptr(PbModel) model =
        model_of("[limits]\nluminance = 200 - -\ncontrast = 600 - -\nuniformity = 70 - "
                 "-\nblack_luminance = - - 0.5\n"
                 "[uniformity]\npoints = 1 2 5\n[guard_bands]\ncontrast = U\nmarginal = fail\n");
    PbFigures figures = {0};
    pb_figure_set(&figures, "meter", PB_FIGURE_LUMINANCE, 0.02);
    g_autoptr(PbRun) run = judge_with(model, &figures, READINGS);
    expect_near(uncertainty_of(run, "luminance"), 5, 0.1);
    expect_near(uncertainty_of(run, "black_luminance"), 0.02 * 0.412, 0.001);
    cr_expect(isnan(uncertainty_of(run, "contrast")));
    expect_contains(pb_run_item(run, "uniformity")->remark, "luminance_repeatability");
    expect_contains(pb_run_item(run, "black_luminance")->remark,
                    "linearity_uncertainty, zero_uncertainty");
    cr_expect_eq(pb_run_item(run, "contrast")->verdict, PB_ITEM_ERROR);
    pb_figure_set(&figures, "meter", PB_FIGURE_LUMINANCE_REPEATABILITY, 0);
    pb_figure_set(&figures, "meter", PB_FIGURE_LINEARITY, 0.01);
    pb_figure_set(&figures, "meter", PB_FIGURE_ZERO, 0.01);
    g_autoptr(PbRun) whole = judge_with(model, &figures, READINGS);
    expect_near(uncertainty_of(whole, "contrast"), 250 / 0.412 * hypot(0.01, 0.01 / 0.412), 0.2);
    cr_expect_eq(pb_run_item(whole, "contrast")->verdict, PB_ITEM_MARGINAL);
}

Test(uncertainty, one_repeat_is_widened_by_students_t) {
    g_autoptr(PbModel) model = model_of("[limits]\nluminance = 200 - -\n");
    g_autoptr(GPtrArray) readings = pb_readings_new();
    const PbAcquisition white = pb_gray_at_center(model, 255);
    pb_readings_add(readings, &white)->light.luminance_cd_m2 = 100;
    pb_readings_add(readings, &white)->light.luminance_cd_m2 = 101;
    /* JCGM 100, table G.2: 13.97 for one degree of freedom at 95.45 %. */
    expect_near(2 * pb_observed_repeatability(readings, NULL, PB_PART_LUMINANCE).standard_deviation,
                13.97 * 0.01 / G_SQRT2, 1e-4);
}

Test(uncertainty, a_guard_band_follows_it_and_is_an_error_without_it) {
    g_autoptr(PbModel) model =
        model_of("[limits]\nluminance = 200 - -\n[guard_bands]\nall = U\nmarginal = fail\n");
    PbFigures figures = {0};
    pb_figure_set(&figures, "meter", PB_FIGURE_LUMINANCE, 0.02);
    g_autoptr(PbRun) near = judge_with(model, &figures, "pattern,position,Lv\nwhite,5,204.01\n");
    g_autoptr(PbRun) clear = judge_with(model, &figures, "pattern,position,Lv\nwhite,5,204.11\n");
    cr_expect(near->verdict == PB_FAIL &&
              pb_run_item(near, "luminance")->verdict == PB_ITEM_MARGINAL);
    cr_expect_eq(clear->verdict, PB_PASS);
    cr_expect_str_eq(json_string_value(json_object_get(facts_of(clear), "decision_rule")),
                     "uncertainty_guard_bands");
    g_autoptr(PbRun) unknown = judge_text(model, NULL, "pattern,position,Lv\nwhite,5,300\n");
    cr_expect_eq(unknown->verdict, PB_ERROR_VERDICT);
    expect_contains(unknown->error, "not stated");
    g_autoptr(PbRun) dim = judge_text(model, NULL, "pattern,position,Lv\nwhite,5,150\n");
    cr_expect_eq(dim->verdict, PB_FAIL);
}

Test(uncertainty, with_no_figures_none_is_stated) {
    g_autoptr(Rig) rig = rig_new(NULL, shipped_model("M215HW03"), NULL);
    g_autoptr(PbRun) run = rig_test(rig, "A");
    for (guint i = 0; i < run->items->len; i++)
        cr_expect(isnan(g_array_index(run->items, PbItem, i).uncertainty));
    cr_expect_str_eq(json_string_value(json_object_get(facts_of(run), "decision_rule")),
                     "simple_acceptance");
}

Test(uncertainty, the_record_survives_json) {
    g_autoptr(Rig) rig =
        rig_new(BENCH(CERTIFIED, ""), shipped_model("M215HW03"), "luminance,flicker");
    g_autoptr(PbRun) run = rig_test(rig, "A");
    g_autoptr(json_t) stored = pb_facts_to_json(&run->facts);
    g_autoptr(PbRun) again = pb_run_new();
    pb_facts_from_json(&again->facts, stored, again->strings);
    expect_near(pb_figure(&again->facts.uncertainty.figures, "meter", PB_FIGURE_LUMINANCE), 0.02,
                1e-12);
    expect_near(line_of(again, "luminance", "luminance calibration"),
                0.01 * value_of(run, "luminance"), 0.01);
    cr_expect(isnan(line_of(again, "flicker", "flicker calibration")));
}

Test(uncertainty, a_figure_without_its_percent_sign_is_refused) {
    g_autoptr(GBytes) text = bytes_of(BENCH("luminance_uncertainty = 0.02\n", ""));
    g_autoptr(GError) error = NULL;
    cr_expect_null(pb_station_parse("s.ini", text, NULL, &error));
    expect_error(error, "percentage");
}

Test(uncertainty, an_edge_too_fast_for_the_detector_reads_at_most) {
    g_autoptr(Rig) rig =
        rig_new(BENCH("", "rise_time_ms = 0.5\n"), shipped_model("M215HW03"), "response");
    g_autoptr(PbRun) run = rig_test(rig, "A"); /* about 3.8 ms up and 1.2 ms down */
    cr_expect_eq(run->verdict, PB_PASS);
    cr_expect(pb_run_item(run, "response_white_to_black")->at_most);
    cr_expect(!pb_run_item(run, "response_black_to_white")->at_most);
    rig_restart(rig, BENCH("", "rise_time_ms = 8\n[simulation]\ndefects = slow_rise\n"));
    g_autoptr(PbRun) slow = rig_test(rig, "B");
    cr_expect_eq(slow->verdict, PB_ERROR_VERDICT);
    expect_contains(slow->error, "too fast for the detector");
}

static double true_luminance(const PbSimPanel *panel, PbPattern pattern, const PbPlace *place) {
    return pb_sim_panel_xyz(panel, &pattern, place).Y;
}

static const char *const COUNTED[] = {"luminance",
                                      "contrast",
                                      "uniformity",
                                      "white_x",
                                      "red_y",
                                      "flicker",
                                      "response_black_to_white",
                                      "response_white_to_black"};

static void find_true_values(const PbModel *model, const PbSimPanel *panel, double *values) {
    const PbPattern white = pb_model_gray(model, 255);
    const PbPattern flicker = pb_model_flicker(model);
    const PbItemSpec *field = pb_model_item(model, "uniformity");
    double low = INFINITY;
    double high = 0;
    for (size_t i = 0; i < field->point_count; i++) {
        low = fmin(low, true_luminance(panel, white, field->points[i]));
        high = fmax(high, true_luminance(panel, white, field->points[i]));
    }
    values[0] = true_luminance(panel, white, &PB_CENTER);
    values[1] = values[0] / true_luminance(panel, pb_model_gray(model, 0), &PB_CENTER);
    values[2] = 100 * low / high;
    values[3] = panel->colors[PB_WHITE].x;
    values[4] = panel->colors[PB_RED].y;
    values[5] = 20 * log10(pb_sim_panel_flicker(panel, &flicker, &PB_CENTER) / G_SQRT2);
    values[6] = panel->rise_ms;
    values[7] = panel->fall_ms;
}

/* Each unit is read by another meter, whose errors are drawn as its certificate has them. */
static void miscalibrate(GPtrArray *readings, gsl_rng *random) {
    const double scale = 1 + gsl_ran_gaussian(random, 0.01);
    const double zero = gsl_ran_gaussian(random, 0.002);
    const PbChromaticity shift = {gsl_ran_gaussian(random, 0.001), gsl_ran_gaussian(random, 0.001)};
    for (guint i = 0; i < readings->len; i++) {
        PbReading *reading = readings->pdata[i];
        const PbLight light = reading->raw = reading->light;
        reading->light = (PbLight){scale * light.luminance_cd_m2 + zero,
                                   {light.xy.x + shift.x, light.xy.y + shift.y}};
    }
}

Test(uncertainty, about_95_percent_of_true_values_lie_within_it, .timeout = 600) {
    g_autoptr(Rig) rig =
        rig_new(BENCH(CERTIFIED "luminance_repeatability = 0.02%\nzero_uncertainty = "
                                "0.004\nlinearity_uncertainty = 0%\n",
                      ""),
                shipped_model("M215HW03"), "luminance,uniformity,contrast,color,flicker,response");
    g_autoptr(gsl_rng) random = seeded(1);
    const int units = trial_count(60);
    int within[G_N_ELEMENTS(COUNTED)] = {0};
    for (int unit = 0; unit < units; unit++) {
        g_autofree char *serial = g_strdup_printf("MC%d", unit);
        g_autoptr(PbRun) measured = rig_test(rig, serial);
        miscalibrate(measured->readings, random);
        g_autoptr(PbRun) run = pb_rejudge(measured, rig->model, rig->model);
        double truth[G_N_ELEMENTS(COUNTED)];
        find_true_values(rig->model, &rig->station->context.scene->panel, truth);
        for (size_t i = 0; i < G_N_ELEMENTS(COUNTED); i++)
            within[i] +=
                fabs(value_of(run, COUNTED[i]) - truth[i]) <= uncertainty_of(run, COUNTED[i]);
    }
    double overall = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(COUNTED); i++) {
        cr_log_info("%s: %d of %d", COUNTED[i], within[i], units);
        cr_expect_geq(within[i], 0.85 * units, "%s", COUNTED[i]);
        overall += (double)within[i] / units / (double)G_N_ELEMENTS(COUNTED);
    }
    cr_log_info("overall: %.1f %%", 100 * overall);
    cr_expect(overall > 0.92 && overall < 0.985, "%g", overall);
}
