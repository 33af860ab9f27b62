#include "station/input/readings/names.h"

#include "common/text/text.h"
#include "limits/patterns.h"

#include <string.h>

/* A word comes before any that is part of it. Those with no meaning here become spaces. */
static const char *const WORDS[][2] = {
    {"亮度", "Lv"},       {"辉度", "Lv"},      {"輝度", "Lv"},      {"中心", "center"},
    {"中央", "center"},   {"中间", "center"},  {"中間", "center"},  {"灰阶", "gray"},
    {"灰階", "gray"},     {"闪烁", "flicker"}, {"閃爍", "flicker"}, {"响应", "response"},
    {"響應", "response"}, {"品红", "magenta"}, {"洋红", "magenta"}, {"洋紅", "magenta"},
    {"画面", ""},         {"畫面", ""},        {"坐标", ""},        {"座標", ""},
    {"色度", ""},         {"位置", ""},        {"测点", ""},        {"測點", ""},
    {"白", "white"},      {"黑", "black"},     {"红", "red"},       {"紅", "red"},
    {"绿", "green"},      {"綠", "green"},     {"蓝", "blue"},      {"藍", "blue"},
    {"灰", "gray"},       {"青", "cyan"},      {"黄", "yellow"},    {"黃", "yellow"},
    {"中", "center"},     {"上", "top"},       {"下", "bottom"},    {"左", "left"},
    {"右", "right"},      {"全", ""},          {"纯", ""},          {"純", ""},
    {"色", ""},           {"场", ""},          {"場", ""},          {"屏", ""},
    {"第", ""},           {"点", ""},          {"點", ""},
};

char *pb_words_in_english(const char *text) {
    g_autofree char *plain = pb_text_normalize(text);
    GString *const english = g_string_new(plain);
    for (size_t i = 0; i < G_N_ELEMENTS(WORDS) && !g_str_is_ascii(english->str); i++) {
        g_autofree char *spaced = g_strconcat(" ", WORDS[i][1], " ", NULL);
        g_string_replace(english, WORDS[i][0], spaced, 0);
    }
    return g_string_free(english, FALSE);
}

static char *fold_in_english(const char *text) {
    g_autofree char *english = pb_words_in_english(text);
    return pb_text_fold(english);
}

/* The name without a number at its end, which goes to *level; that is -1 if there is none. */
static char *cut_level(const char *name, double *level) {
    size_t length = strlen(name);
    while (length > 0 && g_ascii_isdigit(name[length - 1]))
        length--;
    *level = name[length] ? g_ascii_strtod(name + length, NULL) : -1;
    return g_strndup(name, length - (length > 0 && name[length - 1] == '_'));
}

static PbPatch colour_patch(const PbModel *model, const char *colour, double level) {
    static const struct {
        const char *names[7], *full;
        int mask[3];
    } COLOURS[] = {{{"white", "w"}, "white", {1, 1, 1}},
                   {{"gray", "grey", "l", "gl", "level"}, NULL, {1, 1, 1}},
                   {{"black", "k", "bk", "blk", "dark"}, "black", {0, 0, 0}},
                   {{"red", "r"}, "red", {1, 0, 0}},
                   {{"green", "g"}, "green", {0, 1, 0}},
                   {{"blue", "b"}, "blue", {0, 0, 1}}};
    PbPatch patch = {.needs_red = g_str_equal(colour, "g") || g_str_equal(colour, "b")};
    for (size_t i = 0; i < G_N_ELEMENTS(COLOURS); i++) {
        const int *const mask = COLOURS[i].mask;
        if (!g_strv_contains(COLOURS[i].names, colour))
            continue;
        if (level < 0 && COLOURS[i].full &&
            pb_model_pattern(model, COLOURS[i].full, &patch.pattern))
            patch.kind = PB_PATCH_NAMED;
        else if (level == 0 || (level > 0 && mask[0] + mask[1] + mask[2] > 0))
            patch.kind = PB_PATCH_LEVELS;
        for (size_t j = 0; j < 3; j++)
            patch.levels[j] = mask[j] * level;
    }
    return patch;
}

PbPatch pb_patch_named(const PbModel *model, const char *name) {
    static const char *const UNNEEDED[] = {"cyan", "magenta", "yellow", "c", "m", "y", NULL};
    g_autofree char *folded = fold_in_english(name);
    const char *const bare = folded + (g_str_has_prefix(folded, "full_") ? strlen("full_") : 0);
    double level = 0;
    g_autofree char *colour = cut_level(bare, &level);
    if (g_str_equal(bare, "viewing") || g_str_equal(bare, "viewing_angle"))
        return (PbPatch){.kind = PB_PATCH_VIEWING};
    if (g_strv_contains(UNNEEDED, colour))
        return (PbPatch){.kind = PB_PATCH_UNNEEDED};
    PbPatch patch = colour_patch(model, colour, level);
    if (patch.kind == PB_PATCH_UNKNOWN && pb_model_pattern(model, bare, &patch.pattern))
        patch.kind = PB_PATCH_NAMED;
    return patch;
}

bool pb_patch_is_red(const PbPatch *patch) {
    return patch->kind == PB_PATCH_NAMED ? g_str_equal(patch->pattern.name, "red")
                                         : patch->levels[0] > 0 && patch->levels[1] == 0;
}

bool pb_place_named(const PbModel *model, const char *name, PbPlace *place) {
    static const char *const PREFIXES[] = {"point", "position", "pos", "pt", "no.", "#"};
    if (pb_model_place(model, name, place))
        return true;
    g_autofree char *folded = fold_in_english(name);
    if (g_str_equal(folded, "c"))
        return pb_model_place(model, "center", place);
    for (size_t i = 0; i < G_N_ELEMENTS(PREFIXES); i++)
        if (g_str_has_prefix(folded, PREFIXES[i]))
            return pb_model_place(model, folded + strlen(PREFIXES[i]), place);
    return pb_model_place(model, folded, place);
}
