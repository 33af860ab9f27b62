#include "limits/catalog.h"

#include <string.h>

/* clang-format off */
const PbItemKind PB_ITEM_KINDS[] = {
    {"luminance", PB_LUMINANCE, PB_MEAN_LUMINANCE, 0, "cd/m2", 2, {0, 1e6}, PB_NEITHER, false, true},
    {"uniformity", PB_UNIFORMITY, PB_LUMINANCE_SPREAD, 0, "%", 2, {0, 100}, PB_HIGHER, false, true},
    {"color_uniformity", PB_UNIFORMITY, PB_COLOR_SPREAD, 0, "", 4, {0, 1}, PB_LOWER, true, true},
    {"contrast", PB_CONTRAST, PB_CONTRAST_RATIO, 0, "", 1, {0, 1e8}, PB_HIGHER, false, false},
    {"black_luminance", PB_CONTRAST, PB_BLACK_LUMINANCE, 0, "cd/m2", 4, {0, 1e4}, PB_LOWER, true, false},
    {"red_x", PB_COLOR, PB_CHROMATICITY_X, PB_RED, "", 4, {0, 1}, PB_NEITHER, false, false},
    {"red_y", PB_COLOR, PB_CHROMATICITY_Y, PB_RED, "", 4, {0, 1}, PB_NEITHER, false, false},
    {"green_x", PB_COLOR, PB_CHROMATICITY_X, PB_GREEN, "", 4, {0, 1}, PB_NEITHER, false, false},
    {"green_y", PB_COLOR, PB_CHROMATICITY_Y, PB_GREEN, "", 4, {0, 1}, PB_NEITHER, false, false},
    {"blue_x", PB_COLOR, PB_CHROMATICITY_X, PB_BLUE, "", 4, {0, 1}, PB_NEITHER, false, false},
    {"blue_y", PB_COLOR, PB_CHROMATICITY_Y, PB_BLUE, "", 4, {0, 1}, PB_NEITHER, false, false},
    {"white_x", PB_COLOR, PB_CHROMATICITY_X, PB_WHITE, "", 4, {0, 1}, PB_NEITHER, false, false},
    {"white_y", PB_COLOR, PB_CHROMATICITY_Y, PB_WHITE, "", 4, {0, 1}, PB_NEITHER, false, false},
    {"red_u_prime", PB_COLOR, PB_CHROMATICITY_U, PB_RED, "", 4, {0, 1}, PB_NEITHER, true, false},
    {"red_v_prime", PB_COLOR, PB_CHROMATICITY_V, PB_RED, "", 4, {0, 1}, PB_NEITHER, true, false},
    {"green_u_prime", PB_COLOR, PB_CHROMATICITY_U, PB_GREEN, "", 4, {0, 1}, PB_NEITHER, true, false},
    {"green_v_prime", PB_COLOR, PB_CHROMATICITY_V, PB_GREEN, "", 4, {0, 1}, PB_NEITHER, true, false},
    {"blue_u_prime", PB_COLOR, PB_CHROMATICITY_U, PB_BLUE, "", 4, {0, 1}, PB_NEITHER, true, false},
    {"blue_v_prime", PB_COLOR, PB_CHROMATICITY_V, PB_BLUE, "", 4, {0, 1}, PB_NEITHER, true, false},
    {"white_u_prime", PB_COLOR, PB_CHROMATICITY_U, PB_WHITE, "", 4, {0, 1}, PB_NEITHER, true, false},
    {"white_v_prime", PB_COLOR, PB_CHROMATICITY_V, PB_WHITE, "", 4, {0, 1}, PB_NEITHER, true, false},
    {"gamut_ntsc", PB_COLOR, PB_GAMUT, 0, "%", 2, {0, 250}, PB_NEITHER, false, false},
    {"gamut_srgb", PB_COLOR, PB_GAMUT, 1, "%", 2, {0, 350}, PB_NEITHER, true, false},
    {"white_cct", PB_COLOR, PB_CCT, 0, "K", 0, {1000, 1e5}, PB_NEITHER, false, false},
    {"white_duv", PB_COLOR, PB_DUV, 0, "", 4, {-0.05, 0.05}, PB_NEITHER, true, false},
    {"gray_color_shift", PB_COLOR, PB_GRAY_COLOR_SHIFT, 0, "", 4, {0, 1}, PB_LOWER, true, false},
    {"crosstalk", PB_CROSSTALK, PB_CROSSTALK_PERCENT, 0, "%", 3, {0, 100}, PB_LOWER, false, false},
    {"flicker", PB_FLICKER, PB_FLICKER_LEVEL, 0, "dB", 2, {-120, 0}, PB_LOWER, false, false},
    {"response_black_to_white", PB_RESPONSE, PB_RISE_TIME, 0, "ms", 2, {0, 1000}, PB_LOWER, false, false},
    {"response_white_to_black", PB_RESPONSE, PB_FALL_TIME, 0, "ms", 2, {0, 1000}, PB_LOWER, false, false},
    {"response_total", PB_RESPONSE, PB_TOTAL_TIME, 0, "ms", 2, {0, 1000}, PB_LOWER, false, false},
    {"view_right_cr10", PB_VIEWING_ANGLE, PB_ANGLE_AT_CR10, PB_RIGHT, "deg", 1, {0, 90}, PB_HIGHER, false, false},
    {"view_left_cr10", PB_VIEWING_ANGLE, PB_ANGLE_AT_CR10, PB_LEFT, "deg", 1, {0, 90}, PB_HIGHER, false, false},
    {"view_up_cr10", PB_VIEWING_ANGLE, PB_ANGLE_AT_CR10, PB_UP, "deg", 1, {0, 90}, PB_HIGHER, false, false},
    {"view_down_cr10", PB_VIEWING_ANGLE, PB_ANGLE_AT_CR10, PB_DOWN, "deg", 1, {0, 90}, PB_HIGHER, false, false},
    {"view_right_cr5", PB_VIEWING_ANGLE, PB_ANGLE_AT_CR5, PB_RIGHT, "deg", 1, {0, 90}, PB_HIGHER, false, false},
    {"view_left_cr5", PB_VIEWING_ANGLE, PB_ANGLE_AT_CR5, PB_LEFT, "deg", 1, {0, 90}, PB_HIGHER, false, false},
    {"view_up_cr5", PB_VIEWING_ANGLE, PB_ANGLE_AT_CR5, PB_UP, "deg", 1, {0, 90}, PB_HIGHER, false, false},
    {"view_down_cr5", PB_VIEWING_ANGLE, PB_ANGLE_AT_CR5, PB_DOWN, "deg", 1, {0, 90}, PB_HIGHER, false, false},
    {"view_right_cr", PB_VIEWING_ANGLE, PB_ANGLE_AT_CONTRAST, PB_RIGHT, "deg", 1, {0, 90}, PB_HIGHER, true, false},
    {"view_left_cr", PB_VIEWING_ANGLE, PB_ANGLE_AT_CONTRAST, PB_LEFT, "deg", 1, {0, 90}, PB_HIGHER, true, false},
    {"view_up_cr", PB_VIEWING_ANGLE, PB_ANGLE_AT_CONTRAST, PB_UP, "deg", 1, {0, 90}, PB_HIGHER, true, false},
    {"view_down_cr", PB_VIEWING_ANGLE, PB_ANGLE_AT_CONTRAST, PB_DOWN, "deg", 1, {0, 90}, PB_HIGHER, true, false},
    {"view_horizontal_cr", PB_VIEWING_ANGLE, PB_ANGLE_SUM, PB_RIGHT, "deg", 1, {0, 180}, PB_HIGHER, true, false},
    {"view_vertical_cr", PB_VIEWING_ANGLE, PB_ANGLE_SUM, PB_UP, "deg", 1, {0, 180}, PB_HIGHER, true, false},
    {"idd", PB_ELECTRICAL, PB_SUPPLY_CURRENT, 0, "A", 3, {0, 50}, PB_LOWER, false, true},
    {"pdd", PB_ELECTRICAL, PB_SUPPLY_POWER, 0, "W", 2, {0, 900}, PB_LOWER, false, true},
    {"gamma", PB_GAMMA, PB_GAMMA_EXPONENT, 0, "", 2, {0, 10}, PB_NEITHER, false, false},
    {"gray_to_gray", PB_GRAY_TO_GRAY, PB_MEAN_GRAY_TIME, 0, "ms", 2, {0, 1000}, PB_LOWER, false, false},
    {"gray_to_gray_max", PB_GRAY_TO_GRAY, PB_LONGEST_GRAY_TIME, 0, "ms", 2, {0, 1000}, PB_LOWER, false, false},
    {0},
};
/* clang-format on */

int pb_item_contrast(const char *name) {
    const char *const mark = g_strrstr(name, "_cr");
    guint64 contrast = 0;
    return mark && mark[3] != '0' &&
                   g_ascii_string_to_unsigned(mark + 3, 10, 2, 9999, &contrast, NULL)
               ? (int)contrast
               : 0;
}

bool pb_item_kind_takes_contrast(const PbItemKind *kind) {
    return kind->quantity == PB_ANGLE_AT_CONTRAST || kind->quantity == PB_ANGLE_SUM;
}

static bool is_named(const PbItemKind *kind, const char *name) {
    if (!pb_item_kind_takes_contrast(kind))
        return g_str_equal(kind->name, name) || pb_item_is_of_family(kind, name);
    return g_str_has_prefix(name, kind->name) && g_ascii_isdigit(name[strlen(kind->name)]) &&
           pb_item_contrast(name) > 0;
}

bool pb_item_is_of_family(const PbItemKind *kind, const char *name) {
    const size_t stem = strlen(kind->name);
    return kind->has_family && g_str_has_prefix(name, kind->name) && name[stem] == '_' &&
           name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")] == '\0';
}

static ptrdiff_t place_in_catalog(const char *name) {
    const PbItemKind *kind = PB_ITEM_KINDS;
    while (kind->name && !is_named(kind, name))
        kind++;
    return kind - PB_ITEM_KINDS;
}

const PbItemKind *pb_item_kind(const char *name) {
    const PbItemKind *const kind = &PB_ITEM_KINDS[place_in_catalog(name)];
    return kind->name ? kind : NULL;
}

int pb_item_name_compare(const char *a, const char *b) {
    const ptrdiff_t apart = place_in_catalog(a) - place_in_catalog(b);
    return apart != 0 ? (int)apart : strcmp(a, b);
}
