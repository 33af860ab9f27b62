#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/settings.h"

static const char *const MODELS[] = {"G150XG03", "G150XG03-6.5mA", "M215HW03", "M215HW03@0.2",
                                     "M190EN04"};

Test(sim, good_panels_of_every_model_pass_with_their_true_values) {
    for (size_t i = 0; i < G_N_ELEMENTS(MODELS); i++) {
        g_autoptr(Rig) rig = rig_new(NULL, shipped_model(MODELS[i]), NULL);
        const PbSimPanel *panel = &rig->station->context.scene->panel;
        for (int unit = 0; unit < 8; unit++) {
            g_autoptr(PbRun) run = rig_test(rig, pb_short(unit).text);
            cr_expect(run->verdict == PB_PASS && run->simulated, "%s unit %d", MODELS[i], unit);
            expect_near(value_of(run, "luminance"), panel->white_cd_m2, 0.001 * panel->white_cd_m2);
            expect_near(value_of(run, "contrast"), panel->contrast, 0.003 * panel->contrast);
            expect_near(value_of(run, "blue_y"), panel->colors[PB_BLUE].y, 0.0002);
            expect_near(value_of(run, "response_black_to_white"), panel->rise_ms,
                        0.01 * panel->rise_ms);
            expect_near(value_of(run, "response_white_to_black"), panel->fall_ms,
                        0.01 * panel->fall_ms);
        }
    }
}

Test(sim, with_no_spread_a_panel_has_the_typical_figures) {
    g_autoptr(Rig) rig =
        rig_new(NULL, shipped_model("G150XG03"), "uniformity,crosstalk,flicker,viewing_angle");
    rig->station->simulation.spread = 0;
    g_autoptr(PbRun) run = rig_test(rig, "A");
    expect_near(value_of(run, "uniformity"), 80, 0.1);
    expect_near(value_of(run, "crosstalk"), 1.2, 0.05);
    expect_near(value_of(run, "flicker"), -30, 0.05);
    expect_near(value_of(run, "view_down_cr10"), 55, 0.5);
    expect_near(value_of(run, "view_up_cr5"), 75, 0.5);
}

Test(sim, each_defect_fails_its_own_item_and_no_other) {
    const char *const own[] = {"luminance",
                               "uniformity",
                               "contrast",
                               "red_x",
                               "green_y",
                               "blue_y",
                               "white_y",
                               "crosstalk",
                               "flicker",
                               "response_black_to_white",
                               "response_white_to_black"};
    for (size_t i = 0; i < G_N_ELEMENTS(MODELS); i++) {
        g_autoptr(Rig) rig = rig_new(NULL, shipped_model(MODELS[i]), NULL);
        for (unsigned defect = 0; defect < G_N_ELEMENTS(own); defect++) {
            rig->station->simulation.defects = 1U << defect;
            g_autoptr(PbRun) run = rig_test(rig, PB_DEFECT_NAMES[defect]);
            g_autofree char *names = pb_run_item_names(run, PB_ITEM_FAIL, " ");
            g_autoptr(GString) failed = g_string_new(names);
            if (defect >= PB_DEFECT_SLOW_RISE)
                g_string_replace(failed, " response_total", "", 1);
            const char *expected =
                pb_model_item(rig->model, own[defect])->listed ? own[defect] : "";
            cr_expect_str_eq(failed->str, expected, "%s with %s fails \"%s\"", MODELS[i],
                             PB_DEFECT_NAMES[defect], names);
            cr_expect_eq(run->verdict, *expected ? PB_FAIL : PB_PASS);
        }
    }
}

Test(sim, defects_beyond_the_production_plan_fail_their_items) {
    const char *limits =
        "[limits]\nview_down_cr10 = 60 70 -\ngamma = 2 2.2 2.4\ncolor_uniformity = - - 0.008\n";
    const char *const own[] = {"view_down_cr10", "gamma", "color_uniformity", ""};
    g_autoptr(Rig) rig = rig_new(NULL, model_of(limits), "viewing_angle,gamma,uniformity");
    for (unsigned i = 0; i < G_N_ELEMENTS(own); i++) {
        rig->station->simulation.defects = *own[i] ? 1U << (PB_DEFECT_NARROW_VIEW + i) : 0;
        g_autoptr(PbRun) run = rig_test(rig, pb_short(i).text);
        g_autofree char *failed = pb_run_item_names(run, PB_ITEM_FAIL, " ");
        cr_expect_str_eq(failed, own[i]);
        expect_near(value_of(run, "gamma"), rig->station->context.scene->panel.gamma, 0.01);
    }
}

Test(sim, flicker_shows_only_on_the_layout_of_the_panel) {
    g_autoptr(Rig) rig = rig_new(NULL, shipped_model("M215HW03"), "flicker");
    pb_run_free(rig_test(rig, "A"));
    PbPattern pattern = pb_model_flicker(rig->model);
    const PbSimPanel *panel = &rig->station->context.scene->panel;
    for (PbLayout layout = PB_LAYOUT_DOT; layout <= PB_LAYOUT_ROW; layout++) {
        pattern.layout = layout;
        cr_expect_eq(pb_sim_panel_flicker(panel, &pattern, &PB_CENTER) > 1e-6,
                     layout == PB_LAYOUT_DOT);
    }
}

Test(sim, no_light_is_an_error_of_the_bench) {
    g_autoptr(Rig) rig = rig_new(NULL, shipped_model("M215HW03"), NULL);
    rig->station->simulation.defects = 1U << PB_DEFECT_NO_LIGHT;
    g_autoptr(PbRun) run = rig_test(rig, "A");
    cr_expect_eq(run->verdict, PB_ERROR_VERDICT);
    expect_contains(run->error, "white at center gives no light");
    cr_expect(isnan(value_of(run, "luminance")));
}

Test(sim, a_panel_too_slow_for_the_pattern_is_given_a_longer_one_and_fails) {
    g_autoptr(Rig) rig = rig_new(
        NULL, model_of("[limits]\nresponse_total = - 60 70\n[response]\nframes = 3\n"), NULL);
    rig->station->simulation.defects = 1U << PB_DEFECT_SLOW_RISE;
    g_autoptr(PbRun) run = rig_test(rig, "A");
    cr_expect_neq(run->verdict, PB_PASS);
    rig->station->simulation.defects = 0;
    g_autoptr(PbRun) sound = rig_test(rig, "B");
    const PbSimPanel *panel = &rig->station->context.scene->panel;
    expect_near(value_of(sound, "response_total"), panel->rise_ms + panel->fall_ms, 1);
}

Test(sim, with_only_a_meter_flicker_is_an_estimate_and_response_is_missing) {
    const char *station =
        UNATTENDED SIM("meter", "ca210") SIM("pattern", "command") SIM("stage", "command");
    g_autoptr(Rig) rig = rig_new(station, shipped_model("M215HW03"), NULL);
    rig->station->simulation.spread = 0;
    g_autoptr(PbRun) run = rig_test(rig, "A");
    cr_expect_eq(run->verdict, PB_INCOMPLETE);
    cr_expect(pb_run_item(run, "flicker")->estimate);
    expect_near(value_of(run, "flicker"), -30, 0.1);
    expect_contains(pb_run_item(run, "response_total")->remark, "no [waveform]");
    g_autoptr(Rig) without =
        rig_new(station, shipped_model("M215HW03"), "luminance,uniformity,flicker");
    g_autoptr(PbRun) shorter = rig_test(without, "A");
    cr_expect_eq(shorter->verdict, PB_PASS);
}

Test(sim, an_unattended_bench_without_a_stage_does_not_pass_uniformity) {
    g_autoptr(Rig) rig = rig_new(UNATTENDED SIM("meter", "ca210"), shipped_model("M215HW03"),
                                 "luminance,uniformity");
    g_autoptr(PbRun) run = rig_test(rig, "A");
    cr_expect_eq(run->verdict, PB_INCOMPLETE);
    cr_expect_eq(pb_run_item(run, "luminance")->verdict, PB_ITEM_PASS);
    cr_expect_eq(rig->questions->len, 0);
}

Test(sim, the_operator_is_told_where_to_put_the_probe_in_mm) {
    g_autoptr(Rig) rig = rig_new(SIM("meter", "ca210") SIM("pattern", "command"),
                                 shipped_model("M215HW03"), "uniformity");
    pb_run_free(rig_test(rig, "A"));
    cr_assert_eq(rig->questions->len, 2 + 9);
    expect_contains(rig->questions->pdata[0], "0-CAL");
    expect_contains(rig->questions->pdata[1], "MEAS");
    expect_contains(rig->questions->pdata[2], "238.3 mm from the left and 134.1 mm from the top");
}

Test(sim, the_operator_is_led_through_the_angles_of_a_goniometer) {
    const char *limits = "[limits]\nview_up_cr10 = 30 - -\n[viewing_angle]\nangles_deg = 20 40\n";
    g_autoptr(Rig) rig =
        rig_new(SIM("meter", "command") SIM("pattern", "command") SIM("stage", "command"),
                model_of(limits), "viewing_angle");
    pb_run_free(rig_test(rig, "A"));
    cr_assert_eq(rig->questions->len, 4);
    expect_contains(rig->questions->pdata[1], "from above: theta 20, phi 90");
    expect_contains(rig->questions->pdata[3], "square on");
}

Test(sim, timed_warm_up_takes_the_model_s_minutes) {
    g_autoptr(Rig) rig =
        rig_new("[station]\nwarmup = timed\nunattended = yes\n" SIM("meter", "ca210"),
                shipped_model("G150XG03"), "luminance");
    g_autoptr(PbRun) run = rig_test(rig, "A");
    expect_near(pb_json_value(json_object_get(json_object_get(facts_of(run), "time_s"), "warm_up")),
                3600, 1);
}
