/* Rules from other makers' datasheets, each stated by a model file alone. */
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"

#define HEAD "pattern,position,Lv,x,y\n"

/* White at points 1 to `count`, falling by 10 from 300. */
static PbRun *judge_falling_white(const PbModel *model, int count) {
    g_autoptr(GString) text = g_string_new(HEAD);
    for (int i = 0; i < count; i++)
        g_string_append_printf(text, "white,%d,%d,0.31%d,0.329\n", i + 1, 300 - 10 * i, i % 10);
    return judge_text(model, NULL, text->str);
}

Test(makers, innolux_has_a_mean_of_5_and_two_uniformities) {
    g_autoptr(PbModel) model =
        model_of("[limits]\nluminance = 170 200 -\nuniformity_5 = 80 - -\nuniformity = 67 - -\n"
                 "[points]\n1 = 50% 50%\n2 = 1/4 1/4\n3 = 3/4 1/4\n4 = 1/4 3/4\n5 = 3/4 3/4\n"
                 "6 = 10mm 10mm\n7 = 50% 10 mm\n8 = -10mm 10mm\n9 = 10mm 50%\n10 = -10mm 50%\n"
                 "11 = 10mm -10mm\n12 = 50% -10mm\n13 = -10mm -10mm\n"
                 "[luminance]\npoints = 1-5\n[uniformity_5]\npoints = 1-5\n");
    expect_near(model->points[12].x, 390 / 400.0, 1e-12);
    expect_near(model->points[12].y, 190 / 200.0, 1e-12);
    g_autoptr(PbRun) run = judge_falling_white(model, 13);
    expect_near(value_of(run, "luminance"), 280, 0);
    expect_near(value_of(run, "uniformity_5"), 100 * 260 / 300.0, 0.005);
    expect_near(value_of(run, "uniformity"), 60, 0);
    g_autofree char *failed = pb_run_item_names(run, PB_ITEM_FAIL, " ");
    cr_expect_str_eq(failed, "uniformity");
}

Test(makers, the_four_formulas) {
    const struct {
        const char *text;
        double value;
        PbVerdict verdict;
    } cases[] = {
        {"[limits]\nuniformity = 75 - -\n", 100 * 220 / 300.0, PB_FAIL},
        {"[limits]\nuniformity = - - 1.6\n[uniformity]\nformula = max/min\n", 300 / 220.0, PB_PASS},
        {"[limits]\nuniformity = - - 25\n[uniformity]\nformula = (Max - Min) / Max\n"
         "[points]\ncolumns = 1/6 1/2 5/6\nrows = 1/6 1/2 5/6\n",
         100 * 80 / 300.0, PB_FAIL},
        {"[limits]\nuniformity = 80 - -\n[uniformity]\nformula = min/mean\n"
         "[points]\ncolumns = 25mm 50% -25mm\nrows = 25mm 50% -25mm\n",
         100 * 220 / 260.0, PB_PASS},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(PbModel) model = model_of(cases[i].text);
        g_autoptr(PbRun) run = judge_falling_white(model, 9);
        expect_near(value_of(run, "uniformity"), cases[i].value, 0.005);
        cr_expect_eq(run->verdict, cases[i].verdict);
    }
}

Test(makers, colour_uniformity_is_the_largest_distance) {
    g_autoptr(PbModel) model = model_of("[limits]\ncolor_uniformity = - - 0.005\n");
    g_autoptr(PbRun) run = judge_falling_white(model, 9);
    double first = 3 - 2 * .310 + 12 * .329;
    double last = 3 - 2 * .318 + 12 * .329;
    expect_near(value_of(run, "color_uniformity"),
                hypot(4 * .318 / last - 4 * .310 / first, 9 * .329 / last - 9 * .329 / first),
                5e-5);
    cr_expect_eq(run->verdict, PB_FAIL);
}

Test(makers, panasonic_has_two_windows_uneven_limits_and_a_gamut_in_uv) {
    g_autoptr(PbModel) model = model_of(
        "[limits]\ncrosstalk = - - 2\nwhite_x = 0.313 +0.01 -0.04\ngamut_ntsc = 85 - -\n"
        "[color]\ngamut_space = u'v'\n[crosstalk]\nwindow_levels = 0 255\nspots = top left\n");
    g_autoptr(PbRun) run =
        judge_text(model, NULL,
                   HEAD "gray,top,50\ngray,left,40\ngray_window,top,50.5\ngray_window,left,40\n"
                        "gray_window_2,top,50\ngray_window_2,left,39.4\nwhite,center,,0.273,0.33\n"
                        "red,center,,.64,.33\ngreen,center,,.3,.6\nblue,center,,.15,.06\n");
    expect_near(value_of(run, "crosstalk"), 1.5, 0);
    expect_near(value_of(run, "gamut_ntsc"), 87.19, 0);
    cr_expect_eq(run->verdict, PB_PASS);
}

Test(makers, boe_has_a_gamma) {
    g_autoptr(PbModel) model =
        model_of("[limits]\ngamma = 2.0 2.2 2.4\n[gamma]\nlevels = 32 128 192\n");
    g_autoptr(GString) text = g_string_new(HEAD "white,center,301\nblack,center,1\n");
    for (const int *level = (int[]){32, 128, 192, 0}; *level; level++)
        g_string_append_printf(text, "gray_%d,center,%.5f\n", *level,
                               1 + 300 * pow(*level / 255.0, 2.45));
    g_autoptr(PbRun) run = judge_text(model, "gamma", text->str);
    expect_near(value_of(run, "gamma"), 2.45, 0);
    cr_expect_eq(run->verdict, PB_FAIL);
}

Test(makers, sharp_has_flicker_as_fma_on_columns) {
    g_autoptr(Rig) rig = rig_new(
        NULL, model_of("[limits]\nflicker = - 10 30\n[flicker]\nmethod = fma\nlayout = column\n"),
        NULL);
    rig->station->simulation.spread = 0;
    g_autoptr(PbRun) run = rig_test(rig, "A");
    expect_near(value_of(run, "flicker"), 10, 0.1);
    cr_expect_str_eq(pb_run_item(run, "flicker")->unit, "%");
    g_autoptr(PbRun) typed =
        judge_text(rig->model, NULL, "pattern,position,FMA (%)\nflicker,center,30.1\n");
    cr_expect(typed->verdict == PB_FAIL && !pb_run_item(typed, "flicker")->estimate);
}

Test(makers, samsung_has_gray_to_gray_over_9_levels_and_a_temperature) {
    g_autoptr(Rig) rig =
        rig_new(NULL,
                model_of("[limits]\ngray_to_gray = - 8 16\nwhite_cct = 8000 10000 12000\n"
                         "[gray_to_gray]\nlevels = 0 31 63 95 127 159 191 223 255\n"),
                "gray_to_gray,color");
    rig->station->simulation.noise = 0.2;
    g_autoptr(PbRun) run = rig_test(rig, "A");
    const PbSimPanel *panel = &rig->station->context.scene->panel;
    const int *levels = rig->model->gray_to_gray_levels.levels;
    double sum_ms = 0;
    for (int i = 0; i < 81; i++)
        if (i / 9 != i % 9)
            sum_ms +=
                (i / 9 < i % 9 ? panel->rise_ms : panel->fall_ms) *
                (1 + (panel->gray_slowness - 1) * (1 - abs(levels[i / 9] - levels[i % 9]) / 255.0));
    expect_near(value_of(run, "gray_to_gray"), sum_ms / 72, 0.01 * sum_ms / 72);
    cr_expect_str_eq(pb_run_item(run, "gray_to_gray")->method, "mean of 72 transitions");
    cr_expect_eq(pb_run_item(run, "white_cct")->verdict,
                 PB_ITEM_FAIL); /* the simulated white is D65 */
}

Test(makers, riverdi_takes_contrast_and_colour_as_means_of_points) {
    g_autoptr(PbModel) model = model_of(
        "[limits]\ncontrast = 400 500 -\nblack_luminance = - - 0.4\nwhite_x = 0.31 +- 0.02\n"
        "[contrast]\npoints = 1 5\n[color]\npoints = 1 5\n");
    g_autoptr(PbRun) run =
        judge_text(model, NULL,
                   HEAD "white,1,200,0.30,0.33\nwhite,5,300,0.31,0.34\nblack,1,0.2\nblack,5,0.8\n");
    expect_near(value_of(run, "contrast"), 500, 0); /* the mean of the two ratios is 687.5 */
    expect_near(value_of(run, "black_luminance"), 0.5, 0);
    expect_near(value_of(run, "white_x"), 0.305, 0);
    g_autofree char *failed = pb_run_item_names(run, PB_ITEM_FAIL, " ");
    cr_expect_str_eq(failed, "black_luminance");
}

Test(makers, nec_gives_points_in_pixels) {
    g_autoptr(PbModel) model =
        model_of("[limits]\nuniformity = 80 - -\n[points]\n1 = 100px 50 px\n2 = -100px -50px\n");
    expect_near(model->points[0].x, 100.0 / model->pixels.width, 1e-12);
    expect_near(model->points[1].y, 1 - 50.0 / model->pixels.height, 1e-12);
    g_autoptr(GError) error = NULL;
    cr_expect_null(
        try_model("[limits]\nuniformity = 80 - -\n[points]\ncolumns = 1px 99999px\n", &error));
    expect_error(error, "99999");
}

Test(makers, grays_may_be_counted_from_0_to_63) {
    const char *text = "white_gray = 63\n[limits]\ngamma = 2.0 2.2 2.4\n[gamma]\nlevels = 7 31\n"
                       "[crosstalk]\nbackground = 31\nwindow_levels = 0 63\n";
    g_autoptr(PbModel) model = model_of(text);
    cr_expect(model->crosstalk.background == 125 && model->crosstalk.windows.levels[1] == 255);
    g_autofree char *readings = g_strdup_printf(
        HEAD "white,center,301\nblack,center,1\ngray_28,center,%.5f\ngray_125,center,%.5f\n",
        1 + 300 * pow(7 / 63.0, 2.3), 1 + 300 * pow(31 / 63.0, 2.3));
    g_autoptr(PbRun) run = judge_text(model, "gamma", readings);
    expect_near(value_of(run, "gamma"), 2.3, 0);
    g_autoptr(GError) error = NULL;
    cr_expect_null(
        try_model("white_gray = 63\n[limits]\ngamma = 2 - 3\n[gamma]\nlevels = 128\n", &error));
    expect_error(error, "128");
}

Test(makers, colour_in_uv_at_gray_204_over_srgb_and_between_grays) {
    g_autoptr(PbModel) model =
        model_of("[limits]\nwhite_u_prime = 0.198 +- 0.01\nwhite_v_prime = 0.468 +- 0.01\n"
                 "gamut_srgb = 95 - -\ngray_color_shift = - - 0.02\nluminance = 100 - -\n"
                 "[color]\nwhite_level = 204\n[luminance]\nlevel = 204\n[gray_color_shift]\nlevels "
                 "= 64 204 255\n");
    g_autoptr(PbRun) run = judge_text(
        model, NULL,
        HEAD "white,center,250,.3,.3\ngray_204,center,150,.313,.329\ngray_64,center,12,.305,.31\n"
             "red,center,,.67,.33\ngreen,center,,.21,.71\nblue,center,,.14,.08\n");
    expect_near(value_of(run, "luminance"), 150, 0);
    expect_near(value_of(run, "white_u_prime"), 0.1980, 0);
    expect_near(value_of(run, "white_v_prime"), 0.4684, 0);
    expect_near(value_of(run, "gamut_srgb"), 100 / 0.7083, 0.01);
    expect_near(value_of(run, "gray_color_shift"), hypot(0.2 - 0.198039, 0.45 - 0.468364), 5e-5);
    cr_expect_eq(run->verdict, PB_PASS);
}

Test(makers, crosstalk_over_the_luminance_of_white) {
    g_autoptr(PbModel) model =
        model_of("[limits]\ncrosstalk = - - 1\n[crosstalk]\nrelative_to = white\nspots = top\n");
    g_autoptr(PbRun) run =
        judge_text(model, NULL, HEAD "gray,top,50\ngray_window,top,51\nwhite,top,200\n");
    expect_near(value_of(run, "crosstalk"), 0.5, 0);
}

Test(makers, viewing_angles_at_any_contrast_and_as_sums) {
    g_autoptr(Rig) rig = rig_new(NULL,
                                 model_of("[limits]\nview_right_cr100 = 20 - -\nview_up_cr2 = 60 - "
                                          "-\nview_horizontal_cr10 = 120 - -\n"),
                                 "viewing_angle");
    g_autoptr(PbRun) run = rig_test(rig, "A");
    const PbSimPanel *panel = &rig->station->context.scene->panel;
    expect_near(value_of(run, "view_horizontal_cr10"),
                panel->angles_deg[0][PB_RIGHT] + panel->angles_deg[0][PB_LEFT], 2);
    PbPlace place = {.x = 0.5, .y = 0.5, .theta_deg = value_of(run, "view_right_cr100")};
    PbPattern white = {.refresh_hz = 60, .first = pb_gray(255)};
    PbPattern black = {.refresh_hz = 60};
    expect_near(pb_sim_panel_xyz(panel, &white, &place).Y /
                    pb_sim_panel_xyz(panel, &black, &place).Y,
                100, 10);
    cr_expect(pb_run_item(run, "view_up_cr2")->at_least);
    cr_expect_eq(run->verdict, PB_PASS, "%s", run->error);
    g_autoptr(GError) error = NULL;
    cr_expect_null(try_model("[limits]\nview_up_cr = 60 - -\n", &error));
    expect_error(error, "unknown item");
}
