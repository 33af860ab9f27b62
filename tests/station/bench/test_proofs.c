/* What the proofs cost a sound bench, and what happens to panels that look like a fault of the
 * bench. */
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/settings.h"
#include "tests/support/signals.h"

#define METER_AND_GENERATOR SIM("meter", "command") SIM("pattern", "command")
#define BENCH UNATTENDED METER_AND_GENERATOR SIM("stage", "command") SIM("waveform", "command")

static const char *const MODELS[] = {"M215HW03", "G150XG03", "M190EN04"};
static const char *const ALONE[] = {"luminance", "uniformity", "contrast", "color",
                                    "crosstalk", "flicker",    "response"};

static int count_by(const PbRun *run, const char *role, PbReadingState state) {
    int count = 0;
    for (guint i = 0; i < run->readings->len; i++) {
        const PbReading *reading = run->readings->pdata[i];
        count += reading->state == state && g_str_equal(reading->role, role);
    }
    return count;
}

static void lie(Rig *rig, PbLie which, int from, int count) {
    rig->station->simulation.lies = (PbLies){1U << which, from, count};
}

/* PANELBENCH_TRIALS=100 makes it 6,000 units. */
Test(proofs, good_and_flawless_panels_pass_also_with_noisy_instruments) {
    int units = 0;
    int errors = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(MODELS); i++) {
        g_autoptr(Rig) rig = rig_new(NULL, shipped_model(MODELS[i]), NULL);
        for (int unit = 0; unit < trial_count(20); unit++, units++) {
            rig->station->simulation.is_flawless = unit % 4 == 0;
            rig->station->simulation.noise = unit % 5 == 0 ? 4 : 1;
            g_autoptr(PbRun) run = rig_measure(rig, pb_short(unit).text);
            cr_expect_eq(run->verdict, PB_PASS, "%s unit %d: %s", MODELS[i], unit, run->error);
            errors += run->verdict == PB_ERROR_VERDICT;
        }
    }
    cr_log_info("%d errors among %d good units", errors, units);
}

Test(proofs, a_flawless_panel_passes_each_procedure_alone_even_with_no_noise) {
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(ALONE); i++) {
        g_autoptr(Rig) rig = rig_new(BENCH, shipped_model("M215HW03"), ALONE[i / 2]);
        rig->station->simulation.is_flawless = true;
        rig->station->simulation.noise = (double)(i % 2);
        g_autoptr(PbRun) run = rig_test(rig, "A");
        cr_expect_eq(run->verdict, PB_PASS, "%s: %s", ALONE[i / 2], run->error);
        if (g_str_equal(ALONE[i / 2], "uniformity"))
            cr_expect_eq(run->facts.proofs.doubts->len, 8);
    }
}

Test(proofs, a_panel_that_looks_like_a_bench_fault_fails_its_own_item) {
    const struct {
        PbDefect defect;
        const char *only, *item;
    } cases[] = {{PB_DEFECT_VERY_DIM, "luminance", "luminance"},
                 {PB_DEFECT_VERY_LEAKY, "contrast", "contrast"},
                 {PB_DEFECT_SLOW_TAIL, "response", "response_black_to_white"}};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(cases); i++) {
        g_autoptr(Rig) rig =
            rig_new(NULL, shipped_model("M215HW03"), i % 2 ? cases[i / 2].only : NULL);
        rig->station->simulation.defects = 1U << cases[i / 2].defect;
        g_autoptr(PbRun) run = rig_test(rig, "A");
        cr_expect(run->verdict == PB_FAIL &&
                      pb_run_item(run, cases[i / 2].item)->verdict == PB_ITEM_FAIL,
                  "%s: %s", PB_DEFECT_NAMES[cases[i / 2].defect], run->error);
    }
}

Test(proofs, cost_a_passing_unit_a_tenth_of_its_cycle_and_five_readings_at_most) {
    for (size_t i = 0; i < G_N_ELEMENTS(MODELS); i++) {
        g_autoptr(Rig) rig = rig_new(NULL, shipped_model(MODELS[i]), NULL);
        g_autoptr(Rig) waived = rig_new(NULL, shipped_model(MODELS[i]), NULL);
        waived->engine->job.operator_name = waived->engine->job.reason = "test";
        waived->engine->job.waivers = 1U << PB_WAIVE_PROOFS;
        pb_run_free(rig_measure(rig, "first"));
        pb_run_free(rig_measure(waived, "first"));
        for (int unit = 0; unit < 4; unit++) {
            g_autoptr(PbRun) proved = rig_measure(rig, pb_short(unit).text);
            g_autoptr(PbRun) bare = rig_measure(waived, pb_short(unit).text);
            /* One more is read when the panel is off. */
            cr_expect_leq(count_by(proved, "meter", PB_READING_WITNESS) + 1, 5, "%s", MODELS[i]);
            cr_expect_leq(proved->facts.total_s, 1.1 * bare->facts.total_s, "%s: %f %f", MODELS[i],
                          proved->facts.total_s, bare->facts.total_s);
            cr_expect(bare->facts.proofs.held == 0 && bare->facts.waived->len == 1);
        }
    }
}

Test(proofs, a_run_keeps_the_proofs_that_it_had) {
    g_autoptr(Rig) rig = rig_new(NULL, shipped_model("M215HW03"), "uniformity,electrical");
    g_autoptr(PbRun) run = rig_test(rig, "A");
    g_autoptr(PbRun) stored = pb_store_run(rig->store, run->id, PB_WITH_READINGS, NULL);
    cr_expect_eq(stored->facts.proofs.held, PB_PROOF(PICTURE) | PB_PROOF(PLACE) |
                                                PB_PROOF(STEADY_LIGHT) | PB_PROOF(METER_LINEARITY) |
                                                PB_PROOF(FRAME_RATE) | PB_PROOF(FRESH_RECORDS) |
                                                PB_PROOF(CURRENT));
    cr_expect_eq(count_by(stored, "meter", PB_READING_TAKEN), 9);
}

Test(proofs, a_failure_keeps_both_readings_of_the_points_that_decide_it) {
    g_autoptr(Rig) rig = rig_new(NULL, shipped_model("M215HW03"), "uniformity");
    rig->station->simulation.defects = 1U << PB_DEFECT_DARK_CORNER;
    g_autoptr(PbRun) run = rig_test(rig, "A");
    g_autoptr(PbRun) stored = pb_store_run(rig->store, run->id, PB_WITH_READINGS, NULL);
    cr_expect(count_by(stored, "meter", PB_READING_TAKEN) == 9 &&
              count_by(stored, "meter", PB_READING_REPEAT) == 2);
    cr_assert_eq(stored->facts.proofs.confirmations->len, 1);
    const PbConfirmation *repeat =
        &g_array_index(stored->facts.proofs.confirmations, PbConfirmation, 0);
    cr_expect_eq(repeat->first, value_of(stored, "uniformity"));
    expect_near(repeat->second, repeat->first, 0.2);
}

Test(proofs, a_repeat_inside_the_limit_does_not_save_a_panel) {
    g_autoptr(Rig) rig = rig_new(BENCH, model_of("[limits]\nluminance = 250 250.05 -\n"), NULL);
    rig->station->simulation.noise = 10;
    int better_repeats = 0;
    for (int unit = 0; unit < 60; unit++) {
        g_autoptr(PbRun) run = rig_measure(rig, pb_short(unit).text);
        const GArray *repeats = run->facts.proofs.confirmations;
        cr_expect_eq(run->verdict, repeats->len > 0 ? PB_FAIL : PB_PASS);
        better_repeats +=
            repeats->len > 0 && g_array_index(repeats, PbConfirmation, 0).second >= 250;
    }
    cr_expect_gt(better_repeats, 0);
}

Test(proofs, an_unsound_bench_leaves_no_value_and_uses_no_attempt) {
    g_autoptr(Rig) rig = rig_new(NULL, shipped_model("M215HW03"), NULL);
    rig->station->simulation.defects = 1U << PB_DEFECT_DIM;
    lie(rig, PB_LIE_STAGE_STAYS, 40, 0);
    g_autoptr(PbRun) unsound = rig_test(rig, "A");
    cr_expect(unsound->verdict == PB_ERROR_VERDICT &&
              pb_run_item(unsound, "luminance")->verdict == PB_ITEM_ERROR &&
              isnan(value_of(unsound, "luminance")));
    rig->station->simulation.lies = (PbLies){0};
    g_autoptr(PbRun) sound = rig_test(rig, "A");
    cr_expect(sound->verdict == PB_FAIL && sound->attempt == 1);
}

Test(proofs, an_operator_who_misses_a_place_is_asked_again_and_one_who_never_moves_gets_no_pass) {
    for (int count = 0; count < 2; count++) {
        g_autoptr(Rig) rig = rig_new(METER_AND_GENERATOR, shipped_model("M215HW03"), "uniformity");
        rig->station->simulation.defects = 1U << PB_DEFECT_DARK_CORNER;
        lie(rig, PB_LIE_STAGE_STAYS, 8, count);
        g_autoptr(PbRun) run = rig_test(rig, "A");
        cr_expect_eq(run->verdict, count ? PB_FAIL : PB_ERROR_VERDICT);
        cr_assert_eq(run->facts.retries->len, 1);
        expect_contains(g_array_index(run->facts.retries, PbRetry, 0).fault,
                        "the probe is not where it should be");
    }
}

Test(proofs, pictures_put_up_by_hand_are_held_to_the_same_proof) {
    for (int from = 0; from < 16; from++) {
        g_autoptr(Rig) rig =
            rig_new(SIM("meter", "command"), shipped_model("M215HW03"), "contrast,color");
        g_autoptr(PbRun) sound = rig_measure(rig, "A");
        cr_assert_eq(sound->verdict, PB_PASS, "%s", sound->error);
        lie(rig, PB_LIE_GENERATOR_HANGS, from, 0);
        g_autoptr(PbRun) run = rig_measure(rig, "A");
        cr_expect(run->verdict == PB_ERROR_VERDICT ? strstr(run->error, "pattern") != NULL
                                                   : run->verdict == PB_PASS && from > 10,
                  "from %d: %s", from, run->error);
    }
}

Test(proofs, an_operators_word_does_not_stand_for_a_probe_that_never_moves) {
    for (int stays = 0; stays < 2; stays++) {
        g_autoptr(Rig) rig =
            rig_new(SIM("meter", "command"), shipped_model("M215HW03"), "uniformity");
        rig->station->simulation.is_flawless = true;
        rig->station->simulation.lies.lies = (unsigned)stays << PB_LIE_STAGE_STAYS;
        g_autoptr(PbRun) run = rig_test(rig, "A");
        cr_expect_eq(run->verdict, stays ? PB_ERROR_VERDICT : PB_PASS, "%s", run->error);
    }
}

Test(proofs, a_zero_is_checked_from_below) {
    g_autoptr(Rig) rig =
        rig_new(BENCH SIM("supply", "scpi") "vdd_v = 5\n[conditions]\ndark_check = once\n",
                model_of("[limits]\ncontrast = 600 1000 -\n"), NULL);
    rig->station->simulation.defects = 1U << PB_DEFECT_LIGHT_LEAK;
    lie(rig, PB_LIE_METER_READS_BELOW_ZERO, 0, 0);
    g_autoptr(PbRun) run = rig_test(rig, "A");
    cr_expect_eq(run->verdict, PB_ERROR_VERDICT);
    expect_contains(run->error, "light reached the probe while it was zeroed");
}

Test(proofs, a_black_that_the_meter_cannot_resolve_gives_a_contrast_of_at_least) {
    g_autoptr(PbModel) model = model_of("[limits]\ncontrast = 600 - -\n");
    g_autoptr(PbRun) judged =
        judge_text(model, NULL, "pattern,position,Lv\nwhite,center,250\nblack,center,0.0003\n");
    cr_expect(pb_run_item(judged, "contrast")->at_least &&
              value_of(judged, "contrast") == 250 / 0.001 && judged->verdict == PB_PASS);
    g_autoptr(Rig) rig = rig_new(UNATTENDED SIM("pattern", "command")
                                     SIM("meter", "command") "resolution_cd_m2 = 0.5\n",
                                 shipped_model("M215HW03"), "contrast");
    rig->station->simulation.spread = 0;
    g_autoptr(PbRun) run = rig_test(rig, "A");
    expect_near(value_of(run, "contrast"), 250 / 0.5, 1);
    cr_expect(pb_run_item(run, "contrast")->at_least && run->verdict == PB_INCOMPLETE,
              "500 or more settles nothing against 600");
}

Test(proofs, meter_noise_does_not_make_one_panel_another) {
    g_autoptr(Rig) rig = rig_new(BENCH "[line]\nstop_after_same_panel = 3\n",
                                 shipped_model("M215HW03"), "luminance,uniformity");
    rig->station->simulation.noise = 15;
    lie(rig, PB_LIE_PANEL_STAYS, 0, 0);
    for (int unit = 0; unit < 12; unit++) {
        g_autoptr(PbRun) run = rig_test(rig, pb_short(unit).text);
        cr_expect_eq(run->verdict, unit < 2 ? PB_PASS : PB_ERROR_VERDICT, "unit %d", unit);
    }
}

Test(proofs, one_panel_under_several_serials_draws_a_warning_and_then_stops_the_line) {
    g_autoptr(Rig) rig = rig_new(BENCH "[line]\nstop_after_same_panel = 3\n",
                                 shipped_model("M215HW03"), "uniformity,color");
    lie(rig, PB_LIE_PANEL_STAYS, 0, 0);
    g_autoptr(PbRun) first = rig_test(rig, "A");
    g_autoptr(PbRun) second = rig_test(rig, "B");
    cr_expect(first->warnings->len == 0 && second->verdict == PB_PASS);
    cr_assert_eq(second->warnings->len, 1);
    expect_contains(second->warnings->pdata[0], "reads the same as A");
    for (const char *const *serial = (const char *const[]){"C", "D", NULL}; *serial; serial++) {
        g_autoptr(PbRun) stopped = rig_test(rig, *serial);
        cr_expect(stopped->verdict == PB_ERROR_VERDICT &&
                  g_str_equal(stopped->facts.error_code, "blocked"));
        expect_contains(stopped->error, "the same as B, A");
    }
    rig->station->simulation.lies = (PbLies){0};
    for (int unit = 0; unit < 40; unit++) {
        g_autoptr(PbRun) other = rig_test(rig, pb_short(unit).text);
        cr_expect(other->verdict == PB_PASS && other->warnings->len == 0);
    }
}
