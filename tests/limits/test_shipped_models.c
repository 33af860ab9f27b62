/* The shipped files against the datasheets' figures. */
#include "limits/library.h"
#include "limits/model_file.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"

/* `rows` is "item min typ max; ...". */
static void expect_limits(const char *name, const char *rows) {
    g_autoptr(PbModel) model = shipped_model(name);
    g_auto(GStrv) expected = g_strsplit(rows, "; ", -1);
    for (char **row = expected; *row; row++) {
        g_autofree char *item = g_strndup(*row, strcspn(*row, " "));
        PbLimits limits = pb_model_item(model, item)->limits;
        g_autofree char *actual =
            g_strjoin(" ", item, pb_short(limits.min).text, pb_short(limits.typ).text,
                      pb_short(limits.max).text, NULL);
        cr_expect_str_eq(actual, *row, "%s has %s, not %s", name, actual, *row);
    }
}

static void expect_colors(const char *name, const double typical[8]) {
    g_autoptr(PbModel) model = shipped_model(name);
    for (int i = 0; i < 8; i++) {
        g_autofree char *item = g_strconcat(PB_COLOR_NAMES[i / 2], i % 2 ? "_y" : "_x", NULL);
        PbLimits limits = pb_model_item(model, item)->limits;
        expect_near(limits.typ, typical[i], 1e-12);
        expect_near(limits.min, typical[i] - 0.03, 1e-12);
        expect_near(limits.max, typical[i] + 0.03, 1e-12);
    }
}

Test(shipped, g150xg03) {
    const char *names[] = {"G150XG03", "G150XG03-6.5mA"};
    expect_limits(names[0], "luminance 200 250 -");
    expect_limits(names[1], "luminance 180 200 -");
    for (size_t i = 0; i < 2; i++) {
        expect_limits(
            names[i],
            "uniformity 75 80 -; contrast 400 500 -; response_black_to_white - 8.5 11; "
            "response_white_to_black - 3.5 5; response_total - 12 -; crosstalk - 1.2 1.5; "
            "flicker - - -20; gamut_ntsc - 65 -; view_right_cr10 60 70 -; view_left_cr10 60 70 -; "
            "view_up_cr10 55 65 -; view_down_cr10 45 55 -; view_down_cr5 65 75 -; idd - 0.6 0.7; "
            "pdd - 2 2.3");
        expect_colors(names[i], (double[]){.642, .337, .306, .581, .144, .101, .313, .329});
        g_autoptr(PbModel) model = shipped_model(names[i]);
        cr_expect(model->crosstalk.refresh_hz == 75 && model->warmup_min == 60 &&
                  model->width_mm == 304.128);
        cr_expect(model->power.absolute_max_v == 3.6 &&
                  pb_model_item(model, "idd")->load.kind == PB_PATTERN_GRAY_BARS);
    }
}

Test(shipped, m215hw03) {
    const char *names[] = {"m215hw03", "M215HW03@0.2"};
    expect_colors(names[0], (double[]){.646, .332, .331, .625, .156, .051, .313, .329});
    expect_colors(names[1], (double[]){.641, .333, .331, .626, .155, .047, .313, .329});
    for (size_t i = 0; i < 2; i++)
        expect_limits(
            names[i],
            "luminance 200 250 -; uniformity 75 80 -; contrast 600 1000 -; "
            "response_black_to_white - 3.8 5.5; response_white_to_black - 1.2 2.5; response_total "
            "- 5 8; "
            "crosstalk - - 1.5; flicker - - -20; view_left_cr10 75 85 -; view_up_cr10 70 80 -; "
            "idd - 0.82 0.98; idd_75hz - 0.92 1.1; pdd - 4.1 4.9; pdd_75hz - 4.6 5.5");
}

Test(shipped, m190en04) {
    expect_colors("M190EN04", (double[]){.634, .354, .300, .615, .138, .077, .310, .330});
    expect_limits(
        "M190EN04",
        "luminance 200 250 -; uniformity 70 75 -; contrast 250 450 -; "
        "response_black_to_white - 4 5; response_white_to_black - 12 20; response_total - 16 25; "
        "crosstalk - - 1.5; flicker - - -; gamut_ntsc - 72 -; view_up_cr10 65 70 -; "
        "view_down_cr10 60 65 -; idd - 1.5 1.9; pdd - 7.5 10");
    g_autoptr(PbModel) model = shipped_model("M190EN04");
    expect_contains(pb_model_item(model, "response_black_to_white")->note, "swapped");
}

Test(shipped, the_template_is_a_sound_model) {
    g_autoptr(GBytes) text = pb_library_template();
    g_autoptr(GError) error = NULL;
    g_autoptr(PbModel) model = pb_model_parse("template", text, &error);
    assert_no_error(error);
    expect_near(pb_model_item(model, "white_y")->limits.max, 0.364, 1e-12);
}
