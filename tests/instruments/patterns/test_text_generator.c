#include "instruments/connection.h"
#include "station/bench/readiness.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/script.h"
#include "tests/support/settings.h"

#define COMMANDS "timing = T {}\nshow = P {}\n"
#define STORED "[patterns]\ntiming_60 = 5\nwhite = 1\nblack = 2\n[patterns M215HW03]\nBlack = 22\n"

static bool show(Script *script, PbPattern pattern, GError **error) {
    return pb_device_open(script->device, error) &&
           pb_generator_show(script->device, &pattern, (PbPixels){1920, 1080}, error);
}

Test(text_generator, a_model_s_own_numbers_come_first_and_a_timing_is_sent_once) {
    g_autoptr(PbModel) model = shipped_model("M215HW03");
    g_autoptr(Script) script =
        script_new(PB_ROLE_PATTERN, "text", COMMANDS "reply = \\x06\n" STORED, "*", "\x06", NULL);
    pb_generator_choose_model(script->device, "M215HW03");
    cr_assert(show(script, pb_model_gray(model, 255), NULL) &&
              show(script, pb_model_gray(model, 0), NULL));
    pb_generator_choose_model(script->device, "OTHER");
    cr_assert(show(script, pb_model_gray(model, 0), NULL));
    cr_expect_str_eq(script->sent->str, "T 5\rP 1\rP 22\rT 5\rP 2\r");
    PbPattern other = pb_model_gray(model, 255);
    other.kind = PB_PATTERN_WINDOW;
    cr_expect_not(pb_generator_can_show(script->device, &other), "a name alone is no pattern");
    other = pb_model_gray(model, 255);
    other.refresh_hz = 75;
    cr_expect_not(pb_generator_can_show(script->device, &other));
}

Test(text_generator, a_refusal_or_silence_is_an_error) {
    g_autoptr(PbModel) model = shipped_model("M215HW03");
    const char *cases[][3] = {{COMMANDS "error = E\\d+\n" STORED, "E12\r", "reports an error"},
                              {COMMANDS "reply = OK\n" STORED, "", "no answer to T 5"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Script) script =
            script_new(PB_ROLE_PATTERN, "text", cases[i][0], "*", cases[i][1], NULL);
        g_autoptr(GError) error = NULL;
        cr_expect_not(show(script, pb_model_gray(model, 255), &error));
        expect_error(error, cases[i][2]);
    }
}

Test(text_generator, control_characters_may_be_written_in_hexadecimal) {
    g_autoptr(PbModel) model = shipped_model("M215HW03");
    g_autoptr(Script) script =
        script_new(PB_ROLE_PATTERN, "text", "show = \\x02\\xFD{}\\x03\\c\n" STORED, NULL);
    cr_assert(show(script, pb_model_gray(model, 255), NULL));
    cr_expect_str_eq(script->sent->str, "\x02\xFD"
                                        "1\x03");
}

Test(text_generator, a_plan_is_refused_unless_it_holds_each_pattern) {
    g_autoptr(Rig) rig =
        rig_new(UNATTENDED SIM("meter", "ca210") SIM("pattern", "text") COMMANDS STORED,
                shipped_model("M215HW03"), "contrast");
    g_autoptr(GError) error = NULL;
    PbPlan plan;
    cr_assert(pb_plan_choose(rig->model, NULL, "contrast,color", &plan, NULL));
    cr_expect_not(pb_bench_check_patterns(rig->station, rig->model, &plan, &error));
    expect_error(error, "for: red at 60 Hz, green at 60 Hz, blue at 60 Hz. ");
    rig->station->simulation.spread = 0;
    g_autoptr(PbRun) run = rig_test(rig, "A");
    expect_near(value_of(run, "contrast"), 1000, 3);
}

#define LINE \
    UNATTENDED SIM("meter", "ca210") SIM("stage", "grbl") GRBL_SETTINGS SIM("pattern", "text") \
        COMMANDS STORED "gray = 3\ngray_window = 4\n[simulation]\nflawless = true\n"

Test(text_generator, the_stored_window_settles_the_doubts_about_a_flawless_panel) {
    g_autoptr(Rig) rig = rig_new(LINE, shipped_model("M215HW03"), "uniformity,crosstalk");
    g_autoptr(PbRun) run = rig_test(rig, "A");
    cr_expect_eq(run->verdict, PB_PASS, "%s", run->error);
    cr_expect_gt(run->facts.proofs.doubts->len, 0);
}

Test(text_generator, the_stored_window_shows_a_stage_or_a_generator_that_does_not_obey) {
    const char *lies[] = {"stage_stays", "stage_stops_half_way", "stage_loses_x", "stage_loses_y",
                          "generator_ignores_windows"};
    for (size_t i = 0; i < G_N_ELEMENTS(lies); i++) {
        g_autofree char *station = g_strconcat(LINE "lies = ", lies[i], "\n", NULL);
        g_autoptr(Rig) rig = rig_new(station, shipped_model("M215HW03"), "uniformity,crosstalk");
        g_autoptr(PbRun) run = rig_test(rig, "A");
        cr_assert_eq(run->verdict, PB_ERROR_VERDICT, "%s", lies[i]);
        cr_expect(strstr(run->error, "corner of the window"), "%s: %s", lies[i], run->error);
    }
}
