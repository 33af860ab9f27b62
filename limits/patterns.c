#include "limits/patterns.h"

#include "common/text/text.h"

#include <string.h>

const char *const PB_PATTERN_NAMES[] = {"white",    "black",     "red",         "green",
                                        "blue",     "gray",      "gray_window", "flicker",
                                        "response", "gray_bars", NULL};

static PbPattern named(const char *name, PbPatternKind kind, double refresh_hz, PbRgb first) {
    PbPattern pattern = {.kind = kind, .refresh_hz = refresh_hz, .first = first};
    g_strlcpy(pattern.name, name, sizeof pattern.name);
    return pattern;
}

PbPattern pb_model_gray(const PbModel *model, int level) {
    PbPattern pattern =
        named(level == 0 ? "black" : "white", PB_PATTERN_SOLID, model->refresh_hz, pb_gray(level));
    if (level > 0 && level < 255)
        g_snprintf(pattern.name, sizeof pattern.name, "gray_%d", level);
    return pattern;
}

PbPattern pb_model_color(const PbModel *model, PbColor color) {
    PbRgb rgb = pb_gray(color == PB_WHITE ? 255 : 0);
    if (color != PB_WHITE)
        rgb.level[color] = 255;
    return named(PB_COLOR_NAMES[color], PB_PATTERN_SOLID, model->refresh_hz, rgb);
}

PbPattern pb_model_crosstalk_background(const PbModel *model) {
    return named("gray", PB_PATTERN_SOLID, model->crosstalk.refresh_hz,
                 pb_gray(model->crosstalk.background));
}

PbPattern pb_model_crosstalk_window(const PbModel *model, size_t index) {
    PbPattern pattern = named(index == 0 ? "gray_window" : "gray_window_2", PB_PATTERN_WINDOW,
                              model->crosstalk.refresh_hz, pb_gray(model->crosstalk.background));
    pattern.second = pb_gray(model->crosstalk.windows.levels[index]);
    memcpy(pattern.rect, model->crosstalk.rect, sizeof pattern.rect);
    return pattern;
}

PbPattern pb_model_flicker(const PbModel *model) {
    PbPattern pattern = named("flicker", PB_PATTERN_SUBCHECKER, model->flicker.refresh_hz,
                              pb_gray(model->flicker.lit_level));
    pattern.second = pb_gray(model->flicker.other_level);
    pattern.layout = model->flicker.layout;
    return pattern;
}

PbPattern pb_model_response(const PbModel *model) {
    PbPattern pattern = named("response", PB_PATTERN_ALTERNATE, model->refresh_hz, pb_gray(0));
    pattern.second = pb_gray(255);
    pattern.frames = model->response_frames;
    return pattern;
}

PbPattern pb_model_gray_to_gray(const PbModel *model, int low, int high) {
    PbPattern pattern = pb_model_response(model);
    if (low == 0 && high == 255)
        return pattern;
    g_snprintf(pattern.name, sizeof pattern.name, "response_%d_%d", low, high);
    pattern.first = pb_gray(low);
    pattern.second = pb_gray(high);
    pattern.frames = model->gray_to_gray_frames;
    return pattern;
}

static bool parse_level(const char *digits, int *level) {
    guint64 value = 0;
    const bool parsed = g_ascii_string_to_unsigned(digits, 10, 0, 255, &value, NULL);
    *level = (int)value;
    return parsed;
}

static bool numbered_pattern(const PbModel *model, const char *name, PbPattern *pattern) {
    g_auto(GStrv) words = g_strsplit(name, "_", 3);
    const guint count = g_strv_length(words);
    int first = 0;
    int second = 0;
    if (count == 2 && g_str_equal(words[0], "gray") && parse_level(words[1], &first)) {
        *pattern = pb_model_gray(model, first);
        return true;
    }
    if (count != 3 || !g_str_equal(words[0], "response") || !parse_level(words[1], &first) ||
        !parse_level(words[2], &second) || first == second)
        return false;
    *pattern = pb_model_gray_to_gray(model, MIN(first, second), MAX(first, second));
    return true;
}

bool pb_model_pattern(const PbModel *model, const char *name, PbPattern *pattern) {
    g_autofree char *folded = pb_text_fold(name);
    if (g_str_has_prefix(folded, "grey"))
        folded[2] = 'a';
    const PbPattern known[] = {
        pb_model_color(model, PB_WHITE),
        pb_model_gray(model, 0),
        pb_model_color(model, PB_RED),
        pb_model_color(model, PB_GREEN),
        pb_model_color(model, PB_BLUE),
        pb_model_crosstalk_background(model),
        pb_model_crosstalk_window(model, 0),
        pb_model_crosstalk_window(model, model->crosstalk.windows.count > 1),
        pb_model_flicker(model),
        pb_model_response(model),
        named("gray_bars", PB_PATTERN_GRAY_BARS, model->refresh_hz, pb_gray(0)),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(known); i++) {
        if (g_str_equal(folded, known[i].name)) {
            *pattern = known[i];
            return true;
        }
    }
    return numbered_pattern(model, folded, pattern);
}

bool pb_model_place(const PbModel *model, const char *name, PbPlace *place) {
    static const char *const CENTERS[] = {"center", "centre", "middle", NULL};
    const int spot = pb_text_index(name, PB_SPOT_NAMES);
    /* "P5" is how meters label points, and "5.0" how data frames save whole numbers. */
    g_autofree char *digits = pb_text_fold(name + (g_ascii_tolower(name[0]) == 'p'));
    if (g_str_has_suffix(digits, ".0") || g_str_has_suffix(digits, ",0"))
        digits[strlen(digits) - 2] = '\0';
    guint64 number = 0;
    if (pb_text_index(name, CENTERS) >= 0)
        *place = PB_CENTER;
    else if (spot >= 0)
        *place = model->crosstalk.spots[spot];
    else if (g_ascii_string_to_unsigned(digits, 10, 1, model->point_count, &number, NULL))
        *place = model->points[number - 1];
    else
        return false;
    return true;
}
