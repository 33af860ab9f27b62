#include "common/optics/pattern.h"

#include "common/text/number.h"
#include "common/text/text.h"

#include <math.h>
#include <string.h>

enum { GRAY_BAR_COUNT = 16 };

const char *const PB_LAYOUT_NAMES[] = {"dot", "two_dot", "column", "row", NULL};
static const char *const KIND_NAMES[] = {"solid",     "window",    "subchecker",
                                         "alternate", "gray_bars", NULL};

PbRgb pb_gray(int level) {
    return (PbRgb){{level, level, level}};
}

static bool same_rgb(PbRgb a, PbRgb b) {
    return memcmp(a.level, b.level, sizeof a.level) == 0;
}

bool pb_pattern_equal(const PbPattern *a, const PbPattern *b) {
    for (size_t i = 0; i < G_N_ELEMENTS(a->rect); i++)
        if (fabs(a->rect[i] - b->rect[i]) > 1e-6)
            return false;
    return a->kind == b->kind && a->refresh_hz == b->refresh_hz && same_rgb(a->first, b->first) &&
           same_rgb(a->second, b->second) && a->layout == b->layout && a->frames == b->frames;
}

bool pb_layout_is_lit(PbLayout layout, int x, int y, int channel) {
    const int column = 3 * x + channel;
    switch (layout) {
    case PB_LAYOUT_DOT:
        return (column + y) % 2 == 0;
    case PB_LAYOUT_TWO_DOT:
        return (column + y / 2) % 2 == 0;
    case PB_LAYOUT_COLUMN:
        return column % 2 == 0;
    case PB_LAYOUT_ROW:
        return y % 2 == 0;
    }
    return false;
}

static bool in_window(const double rect[4], PbPixels size, int x, int y) {
    const double across = (x + 0.5) / size.width;
    const double down = (y + 0.5) / size.height;
    return across >= rect[0] && across < rect[2] && down >= rect[1] && down < rect[3];
}

PbRgb pb_pattern_pixel(const PbPattern *pattern, PbPixels size, int x, int y, int frame) {
    PbRgb pixel = pattern->first;
    switch (pattern->kind) {
    case PB_PATTERN_SOLID:
        break;
    case PB_PATTERN_WINDOW:
        return in_window(pattern->rect, size, x, y) ? pattern->second : pixel;
    case PB_PATTERN_SUBCHECKER:
        for (int channel = 0; channel < 3; channel++)
            if (!pb_layout_is_lit(pattern->layout, x, y, channel))
                pixel.level[channel] = pattern->second.level[channel];
        break;
    case PB_PATTERN_ALTERNATE:
        return frame / pattern->frames % 2 == 1 ? pattern->second : pixel;
    case PB_PATTERN_GRAY_BARS:
        return pb_gray(x * GRAY_BAR_COUNT / size.width * 255 / (GRAY_BAR_COUNT - 1));
    }
    return pixel;
}

uint32_t *pb_pattern_render(const PbPattern *pattern, PbPixels size, int frame) {
    uint32_t *const picture = g_new(uint32_t, (size_t)size.width * (size_t)size.height);
    uint32_t *pixel = picture;
    for (int y = 0; y < size.height; y++) {
        for (int x = 0; x < size.width; x++) {
            const PbRgb rgb = pb_pattern_pixel(pattern, size, x, y, frame);
            *pixel++ = (uint32_t)(rgb.level[0] << 16 | rgb.level[1] << 8 | rgb.level[2]);
        }
    }
    return picture;
}

char *pb_pattern_describe(const PbPattern *pattern) {
    const int *const first = pattern->first.level;
    const int *const second = pattern->second.level;
    const double *const rect = pattern->rect;
    GString *text = g_string_new(NULL);
    if (pattern->kind == PB_PATTERN_SOLID)
        g_string_printf(text, "full screen R %d G %d B %d", first[0], first[1], first[2]);
    else if (pattern->kind == PB_PATTERN_WINDOW)
        g_string_printf(text,
                        "gray %d, with a window of gray %d from %.1f to %.1f %% across and "
                        "%.1f to %.1f %% down",
                        first[0], second[0], 100 * rect[0], 100 * rect[2], 100 * rect[1],
                        100 * rect[3]);
    else if (pattern->kind == PB_PATTERN_SUBCHECKER)
        g_string_printf(text, "%s sub-pixel checker of levels %d and %d",
                        PB_LAYOUT_NAMES[pattern->layout], first[0], second[0]);
    else if (pattern->kind == PB_PATTERN_ALTERNATE)
        g_string_printf(text, "gray %d and gray %d in turn, %d frames each", first[0], second[0],
                        pattern->frames);
    else
        g_string_printf(text, "%d vertical gray bars", GRAY_BAR_COUNT);
    g_string_append_printf(text, ", at %s Hz", pb_short(pattern->refresh_hz).text);
    return g_string_free(text, FALSE);
}

static json_t *rgb_to_json(PbRgb rgb) {
    return json_pack("[iii]", rgb.level[0], rgb.level[1], rgb.level[2]);
}

json_t *pb_pattern_to_json(const PbPattern *pattern) {
    const char *const kind = KIND_NAMES[pattern->kind];
    const double *const rect = pattern->rect;
    switch (pattern->kind) {
    case PB_PATTERN_SOLID:
        return json_pack("{ss so}", "kind", kind, "rgb", rgb_to_json(pattern->first));
    case PB_PATTERN_WINDOW:
        return json_pack("{ss so so s[ffff]}", "kind", kind, "rgb", rgb_to_json(pattern->first),
                         "window_rgb", rgb_to_json(pattern->second), "rect", rect[0], rect[1],
                         rect[2], rect[3]);
    case PB_PATTERN_SUBCHECKER:
        return json_pack("{ss s[ii] ss}", "kind", kind, "levels", pattern->first.level[0],
                         pattern->second.level[0], "layout", PB_LAYOUT_NAMES[pattern->layout]);
    case PB_PATTERN_ALTERNATE:
        return json_pack("{ss so so si}", "kind", kind, "rgb", rgb_to_json(pattern->first),
                         "other_rgb", rgb_to_json(pattern->second), "frames", pattern->frames);
    case PB_PATTERN_GRAY_BARS:
        break;
    }
    return json_pack("{ss}", "kind", kind);
}

static bool rgb_from_json(json_t *object, const char *key, PbRgb *rgb) {
    return json_unpack(object, "{s[iii!]}", key, &rgb->level[0], &rgb->level[1], &rgb->level[2]) ==
           0;
}

static bool subchecker_from_json(json_t *json, PbPattern *pattern) {
    int lit = 0;
    int unlit = 0;
    const char *name = NULL;
    if (json_unpack(json, "{s[ii!] ss}", "levels", &lit, &unlit, "layout", &name) != 0)
        return false;
    const int layout = pb_text_index(name, PB_LAYOUT_NAMES);
    pattern->first = pb_gray(lit);
    pattern->second = pb_gray(unlit);
    pattern->layout = (PbLayout)MAX(layout, 0);
    return layout >= 0;
}

static bool fields_from_json(json_t *json, PbPattern *pattern) {
    double *const rect = pattern->rect;
    switch (pattern->kind) {
    case PB_PATTERN_SOLID:
        return rgb_from_json(json, "rgb", &pattern->first);
    case PB_PATTERN_WINDOW:
        return rgb_from_json(json, "rgb", &pattern->first) &&
               rgb_from_json(json, "window_rgb", &pattern->second) &&
               json_unpack(json, "{s[FFFF!]}", "rect", &rect[0], &rect[1], &rect[2], &rect[3]) == 0;
    case PB_PATTERN_SUBCHECKER:
        return subchecker_from_json(json, pattern);
    case PB_PATTERN_ALTERNATE:
        return rgb_from_json(json, "rgb", &pattern->first) &&
               rgb_from_json(json, "other_rgb", &pattern->second) &&
               json_unpack(json, "{si}", "frames", &pattern->frames) == 0 && pattern->frames > 0;
    case PB_PATTERN_GRAY_BARS:
        break;
    }
    return true;
}

bool pb_pattern_from_json(json_t *json, PbPattern *pattern) {
    const char *const name = json_string_value(json_object_get(json, "kind"));
    const int kind = name ? pb_text_index(name, KIND_NAMES) : -1;
    PbPattern parsed = {.kind = (PbPatternKind)MAX(kind, 0)};
    if (kind < 0 || !fields_from_json(json, &parsed))
        return false;
    for (size_t channel = 0; channel < 3; channel++)
        if (MIN(parsed.first.level[channel], parsed.second.level[channel]) < 0 ||
            MAX(parsed.first.level[channel], parsed.second.level[channel]) > 255)
            return false;
    *pattern = parsed;
    return true;
}
