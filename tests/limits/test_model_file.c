#include "tests/support/expect.h"
#include "tests/support/fixtures.h"

Test(model_file, a_bad_file_is_refused_with_its_line) {
    const char *cases[][2] = {
        {"[limits]\nuniformty = 75 - -",
         "t.ini:7: unknown item \"uniformty\". Did you mean \"uniformity\"?"},
        {"[limits]\nluminance = 300 - 200", "t.ini:7:"},
        {"[limits]\nluminance = 200 - -\nLuminance = 100 - -",
         "t.ini:8: \"luminance\" is repeated"},
        {"[limits]\n", "t.ini:6: there are no limits"},
        {"[limits]\nluminance = - 250 -", "no limits"},
        {"[limits]\nluminance = 200 250", "t.ini:7:"},
        {"[limits]\nluminance = 2OO - -", "t.ini:7:"},
        {"[limits]\nflicker = - - 20", "t.ini:7:"},
        {"[limits]\ncrosstalk = 1.5 - -", "Check the columns"},
        {"[limits]\nuniformity = 0.75 - -", "Write 75"},
        {"[limits]\ncontrast = 1,000 - -", "t.ini:7:"},
        {"[limits]\nluminance 200 - -", "t.ini:7: cannot read"},
        {"[limit]\nluminance = 200 - -", "Did you mean \"limits\"?"},
        {"[limits]\ncontrast = 9 - -\n[flicker]\nmethd = peak", "t.ini:9: unknown key"},
        {"[limits]\ncontrast = 9 - -\n[points]\ncolumns = 10 50 90", "not inside the active area"},
        {"[limits]\ncontrast = 9 - -\n[guard_bands]\ncontrast = 1", "marginal"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        cr_expect_null(try_model(cases[i][0], &error), "%s", cases[i][0]);
        expect_error(error, cases[i][1]);
    }
}

Test(model_file, figures_pasted_from_a_datasheet_are_read) {
    g_autoptr(PbModel) model =
        model_of("[ Limits ]\r\n  Flicker\t=\u00A0\u2013 \u2014 \u221220 ; dB\r\n"
                 "White X = 0,313 \u00B1 0,030\r\nluminance = 250 +- 10%\r\n");
    cr_expect_eq(pb_model_item(model, "flicker")->limits.max, -20);
    cr_expect(isnan(pb_model_item(model, "flicker")->limits.min));
    cr_expect_eq(pb_model_item(model, "white_x")->limits.min, 0.283);
    cr_expect_eq(pb_model_item(model, "luminance")->limits.max, 275);
}

Test(model_file, two_sections_are_enough) {
    g_autoptr(PbModel) model = model_of("[limits]\nuniformity = 75 - -\ngamma = 2 - 2.4\n");
    PbPlan plan;
    cr_assert(pb_plan_choose(model, NULL, NULL, &plan, NULL));
    cr_expect_eq(plan.procedures, PB_ONLY(PB_UNIFORMITY));
    cr_expect_eq(model->point_count, 9);
    cr_expect(model->points[2].x == 0.9 && model->points[2].y == 0.1);
    cr_expect(model->crosstalk.background == 127 && model->flicker.hz == 30);
    g_autoptr(GPtrArray) assumed = pb_model_assumptions(model, plan.procedures);
    cr_expect_geq(assumed->len, 1);
}

Test(model_file, a_plan_is_chosen_by_name_or_by_its_procedures) {
    g_autoptr(PbModel) model =
        model_of("[limits]\nluminance = 1 - -\ncontrast = 9 - -\n[plans]\nQuick = luminance\n");
    g_autoptr(GError) error = NULL;
    PbPlan plan;
    cr_assert(pb_plan_choose(model, "quick", NULL, &plan, NULL));
    cr_expect(plan.procedures == PB_ONLY(PB_LUMINANCE) && plan.partial);
    cr_assert(pb_plan_choose(model, NULL, "Contrast, luminance", &plan, NULL));
    cr_expect_not(plan.partial);
    cr_expect_not(pb_plan_choose(model, NULL, "contrst", &plan, &error));
    expect_error(error, "Did you mean \"contrast\"?");
}
