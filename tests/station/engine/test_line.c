#include "reports/records/outcome.h"
#include "station/analysis/correction.h"
#include "station/line/serial.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/settings.h"

Test(correction, gives_the_known_answer_and_the_reference_s_own_colours) {
    const PbLight reference[] = {
        {50, {.646, .332}}, {180, {.331, .625}}, {20, {.156, .051}}, {250, {.313, .329}}};
    const PbLight meter[] = {
        {48, {.640, .335}}, {175, {.325, .620}}, {19, {.152, .055}}, {242, {.309, .326}}};
    PbCorrection correction;
    cr_assert(pb_correction_find(reference, meter, &correction));
    PbLight corrected = pb_correction_apply(&correction, (PbLight){100, {.4, .4}});
    expect_near(corrected.xy.x, .402780, 1e-6);
    expect_near(corrected.xy.y, .403621, 1e-6);
    for (size_t i = 0; i < 4; i++)
        expect_near(pb_correction_apply(&correction, meter[i]).xy.y, reference[i].xy.y, 1e-12);
    expect_near(pb_correction_apply(&correction, meter[3]).luminance_cd_m2, 250, 1e-9);
    expect_near(pb_correction_apply(&correction, (PbLight){0.242, {NAN, NAN}}).luminance_cd_m2,
                0.25, 0.001);
    const PbLight stuck[] = {meter[3], meter[3], meter[3], meter[3]};
    cr_expect_not(pb_correction_find(reference, stuck, &correction));
}

static PbModel *with_serials(void) {
    return model_of("serial_pattern = AZ[0-9]{4}-Y\n[limits]\nluminance = 1 - -\n");
}

Test(serial, what_scanners_add_is_stripped) {
    g_autoptr(PbModel) model = with_serials();
    const PbRules rules = {.scanner_prefix = "S/N:", .scanner_suffix = "$"};
    const char *scans[] = {"AZ0012-Y\r\n", "\002AZ0012-Y\003", "]C1AZ0012-Y", "]d2S/N: AZ0012-Y$\t",
                           "\uFEFFAZ00\u200B12-Y\u00A0"};
    for (size_t i = 0; i < G_N_ELEMENTS(scans); i++) {
        g_autofree char *serial = pb_serial_from_scan(scans[i], model, &rules, NULL);
        cr_expect_str_eq(serial, "AZ0012-Y");
    }
}

Test(serial, a_keyboard_that_is_set_wrong_is_named) {
    g_autoptr(PbModel) model = with_serials();
    const char *cases[][2] = {{"az0012-y", "Caps Lock"}, {"QWàà&é)Y", "French"},
                              {"AY0012ßZ", "German"},    {"AYéé+ě=Z", "Czech"},
                              {"ФЯ0012-Н", "Russian"},   {"ＡＺ００１２－Ｙ", "full-width"},
                              {"AZ0012-YY", "own label"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        cr_expect_null(pb_serial_from_scan(cases[i][0], model, NULL, &error));
        expect_error(error, cases[i][1]);
    }
}

static void add_result(PbOutcome *outcome, const PbModel *model, const char *only,
                       const char *rows) {
    g_autofree char *text = g_strconcat("pattern,position,Lv\n", rows, NULL);
    g_autoptr(PbRun) run = judge_text(model, only, text);
    pb_outcome_add(outcome, run);
}

Test(outcome, a_short_retest_overrules_only_what_it_tested) {
    g_autoptr(PbModel) model = model_of("[limits]\nluminance = 200 - -\ncontrast = 500 - -\n");
    g_auto(PbOutcome) outcome = {0};
    add_result(&outcome, model, NULL, "white,5,0\n");
    cr_expect_eq(outcome.results, 0);
    add_result(&outcome, model, NULL, "white,5,250\nblack,5,1\n");
    add_result(&outcome, model, "luminance", "white,5,250\n");
    cr_expect_eq(pb_outcome_verdict(&outcome), PB_FAIL);
    add_result(&outcome, model, NULL, "white,5,250\n");
    cr_expect_eq(pb_outcome_verdict(&outcome), PB_FAIL);
    add_result(&outcome, model, "contrast", "white,5,250\nblack,5,0.25\n");
    PbYield yield = {0};
    pb_yield_add(&yield, &outcome);
    cr_expect(pb_yield_first_pass(&yield) == 0 && pb_yield_final(&yield) == 1);
}

static double time_s(const PbRun *run, const char *kind) {
    return pb_json_value(json_object_get(json_object_get(facts_of(run), "time_s"), kind));
}

static double condition(const PbRun *run, const char *key) {
    return pb_json_value(json_object_get(json_object_get(facts_of(run), "conditions"), key));
}

#define TIMED "[station]\nwarmup = timed\nunattended = yes\n" SIM("meter", "ca210")

Test(conditions, warm_up_ends_early_only_once_white_is_stable) {
    g_autoptr(Rig) rig = rig_new(TIMED "[conditions]\nstable_percent = 0.5\n",
                                 shipped_model("G150XG03"), "luminance");
    g_autoptr(PbRun) run = rig_test(rig, "A");
    /* The simulated panel lacks 15 % exp(-t / 3 min), which changes by 0.5 % over 5 min at 14.6
     * min. */
    expect_near(condition(run, "warmup_min"), 3 * log(15 * (exp(5 / 3.0) - 1) / 0.5), 1.1);
    expect_near(value_of(run, "luminance") / rig->station->context.scene->panel.white_cd_m2, 1,
                0.003);
    expect_contains(json_string_value(json_array_get(json_object_get(facts_of(run), "waived"), 0)),
                    "of 60 min");
    cr_expect_eq(run->readings->len, 1);
}

Test(conditions, stray_light_is_an_error_of_the_bench) {
    g_autoptr(Rig) rig = rig_new(UNATTENDED SIM("meter", "ca210") SIM("pattern", "command")
                                     SIM("supply", "scpi") "[conditions]\ndark_check = once\n",
                                 shipped_model("M215HW03"), "contrast");
    rig->station->simulation.stray_cd_m2 = 0.2; /* which would fail it on contrast */
    g_autoptr(PbRun) lit = rig_test(rig, "A");
    cr_expect_eq(lit->verdict, PB_ERROR_VERDICT);
    expect_contains(lit->error, "not dark");
    rig->station->simulation.stray_cd_m2 = 0.003;
    g_autoptr(PbRun) dark = rig_test(rig, "A");
    cr_expect_eq(dark->verdict, PB_PASS);
    expect_near(condition(dark, "dark_cd_m2"), 0.003, 0.0005);
}

Test(zeroing, is_repeated_on_time) {
    g_autoptr(Rig) rig = rig_new(TIMED "[calibration]\nzero_every_min = 45\n",
                                 shipped_model("M215HW03"), "luminance");
    for (int unit = 0; unit < 7; unit++) {
        /* Each takes 30 min, and is zeroed at its end: so the zero is an hour old as the third next
         * starts. */
        g_autoptr(PbRun) run = rig_test(rig, pb_short(unit).text);
        cr_expect_eq(time_s(run, "zeroing") > 1, unit % 3 == 0, "unit %d", unit);
    }
}

Test(cycle, the_pattern_settles_while_the_stage_moves) {
    g_autoptr(Rig) rig =
        rig_new(UNATTENDED SIM("meter", "ca210")
                    SIM("pattern", "command") "settle_ms = 100\n" SIM("stage", "command"),
                shipped_model("M215HW03"), "crosstalk");
    g_autoptr(PbRun) run = rig_test(rig, "A");
    /* Only the change at each of the four spots, and that to the meter's witness, has no move to
     * hide behind. */
    expect_near(time_s(run, "settling"), 5 * 0.1, 0.002);
    expect_near(time_s(run, "total"),
                time_s(run, "set_up") + time_s(run, "zeroing") + time_s(run, "pattern") +
                    time_s(run, "moving") + time_s(run, "settling") + time_s(run, "reading"),
                0.005);
}

Test(cycle, a_run_may_stop_at_its_first_failure) {
    g_autoptr(Rig) rig = rig_new(NULL, shipped_model("M215HW03"), NULL);
    rig->station->rules.stops_at_first_failure = true;
    g_autoptr(PbRun) good = rig_test(rig, "A");
    cr_expect(good->verdict == PB_PASS && count_values(good) == 25);
    rig->station->simulation.defects = 1U << PB_DEFECT_DIM;
    g_autoptr(PbRun) dim = rig_test(rig, "B");
    cr_expect(dim->verdict == PB_FAIL && count_values(dim) == 9);
    cr_expect_eq(pb_run_item(dim, "crosstalk")->verdict, PB_ITEM_NOT_MEASURED);
}
