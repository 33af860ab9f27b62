#include "limits/model_values.h"

#include "common/text/number.h"

#include <math.h>
#include <string.h>

const PbRange PB_REFRESH_RANGE_HZ = {1, 500};

const char *pb_model_keep_text(PbModel *model, const PbIniEntry *entry) {
    g_autofree char *text = pb_ini_text(entry);
    return text ? g_string_chunk_insert_const(model->strings, text) : NULL;
}

GStrv pb_model_words(const PbIniEntry *entry) {
    static const char *const SPELLINGS[][2] = {
        {"\u2212", "-"},  {"\u2010", "-"},        {"\u2011", "-"}, {"\u2012", "-"},
        {"\u2013", "-"},  {"\u2014", "-"},        {"\uFF0D", "-"}, {"+/-", "\u00B1"},
        {"+-", "\u00B1"}, {"\u00B1", " \u00B1 "}, {" %", "%"},     {" mm", "mm"},
        {" MM", "mm"},    {"MM", "mm"},           {" px", "px"},
    };
    g_autofree char *value = pb_ini_text(entry);
    g_autoptr(GString) text = g_string_new(value);
    for (size_t i = 0; i < G_N_ELEMENTS(SPELLINGS); i++)
        g_string_replace(text, SPELLINGS[i][0], SPELLINGS[i][1], 0);
    return pb_ini_words(text->str);
}

double pb_model_read_amount(PbIni *ini, const PbIniEntry *entry, const char *word, double whole) {
    if (!g_str_has_suffix(word, "%"))
        return pb_ini_word_number(ini, entry, word, (PbRange){0, fmax(fabs(whole), 1)});
    g_autofree char *digits = g_strndup(word, strlen(word) - 1);
    return pb_round(fabs(whole) * pb_ini_word_number(ini, entry, digits, (PbRange){0, 100}) / 100,
                    6);
}

PbLevels pb_model_read_levels(PbIni *ini, const PbModel *model, const char *section,
                              const char *key, const char *fallback, PbRange range, size_t most) {
    g_auto(GStrv) words = pb_ini_words(fallback);
    g_autoptr(GString) grays = g_string_new(NULL);
    for (char **word = words; *word; word++)
        g_string_append_printf(
            grays, "%s%d", word > words ? " " : "",
            pb_model_gray_of_level(model, (int)g_ascii_strtoll(*word, NULL, 10)));
    PbLevels levels = {0};
    range.max += model->top_gray - 255;
    levels.count =
        pb_ini_integers(ini, pb_ini_get(ini, section, key, grays->str), range, levels.levels, most);
    for (size_t i = 0; i < levels.count; i++)
        levels.levels[i] = pb_model_level_of_gray(model, levels.levels[i]);
    return levels;
}

static double read_figure(PbIni *ini, const PbIniEntry *entry, const char *word, PbRange possible) {
    if (word[strspn(word, "-")] == '\0')
        return NAN;
    /* Elsewhere a point is a decimal point; but a contrast of 1.000 is somebody's thousand. */
    PbNumber number;
    if (pb_number_scan(word, &number) && number.ambiguous && number.value < 20 &&
        possible.max >= 1e5) {
        pb_ini_fault(ini, entry, "%s: \"%s\" is ambiguous. Write %s, with no separator.",
                     entry->key, word, pb_short(number.value * 1000).text);
        return NAN;
    }
    return pb_ini_word_number(ini, entry, word, possible);
}

static bool is_signed(const char *word, char sign) {
    return word[0] == sign && word[1] != '\0' && word[1] != '-';
}

static PbLimits read_words(PbIni *ini, const PbIniEntry *entry, GStrv words, PbRange possible) {
    const char *below = "";
    const char *above = "";
    if (g_str_equal(words[1], "\u00B1")) {
        below = above = words[2];
    } else if (is_signed(words[1], '+') && is_signed(words[2], '-')) {
        above = words[1] + 1;
        below = words[2] + 1;
    } else if (words[0][0] != '-' && is_signed(words[1], '-') && is_signed(words[2], '+')) {
        below = words[1] + 1;
        above = words[2] + 1;
    }
    const double first = read_figure(ini, entry, words[0], possible);
    if (!*below) {
        const double typ = read_figure(ini, entry, words[1], possible);
        return (PbLimits){first, typ, read_figure(ini, entry, words[2], possible)};
    }
    if (isnan(first))
        pb_ini_fault(ini, entry, "%s: a tolerance needs a typical value before it.", entry->key);
    return (PbLimits){pb_round(first - pb_model_read_amount(ini, entry, below, first), 9), first,
                      pb_round(first + pb_model_read_amount(ini, entry, above, first), 9)};
}

PbLimits pb_model_read_limits(PbIni *ini, const PbIniEntry *entry, PbRange possible) {
    const PbLimits none = {NAN, NAN, NAN};
    if (!entry)
        return none;
    g_auto(GStrv) spaced = pb_model_words(entry);
    g_autofree char *row = g_strjoinv(" ", spaced);
    g_auto(GStrv) words = pb_ini_words(g_strdelimit(row, "/|", ' '));
    if (g_strv_length(words) != 3) {
        pb_ini_fault(ini, entry,
                     "%s: cannot read \"%s\". Write min, typ and max with - for a figure that is "
                     "not given, as in \"200 250 -\", or write \"0.313 +- 0.030\".",
                     entry->key, entry->value);
        return none;
    }
    const PbLimits limits = read_words(ini, entry, words, possible);
    if (limits.min > limits.max)
        pb_ini_fault(ini, entry, "%s: min %s is above max %s. The order is min, typ, max.",
                     entry->key, pb_short(limits.min).text, pb_short(limits.max).text);
    if (limits.typ < limits.min || limits.typ > limits.max)
        pb_ini_fault(ini, entry, "%s: typ %s is outside its limits. The order is min, typ, max.",
                     entry->key, pb_short(limits.typ).text);
    return limits;
}
