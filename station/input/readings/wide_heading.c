#include "station/input/readings/wide_heading.h"

#include "common/text/heading.h"
#include "common/text/text.h"
#include "station/input/readings/names.h"

#include <math.h>
#include <string.h>

typedef struct {
    PbWideHeading heading;
    const char *unit;
} Words;

/* False if the heading has said that already. */
static bool set_once(char *to, size_t size, const char *word) {
    return !*to && g_strlcpy(to, word, size) < size;
}

static bool take_quantity(Words *words, const char *word) {
    static const char *const LUMINANCES[] = {"lv", "l", "lum", "luminance", "brightness", NULL};
    char *const quantity = words->heading.quantity;
    if (pb_text_index(word, LUMINANCES) >= 0)
        return set_once(quantity, sizeof words->heading.quantity, "Lv");
    return !word[1] && strchr("xyzXYZ", *word) &&
           set_once(quantity, sizeof words->heading.quantity, word);
}

static bool take_word(Words *words, const char *word) {
    static const char *const FILLERS[] = {"p",   "pt", "point", "pos",  "position", "spot",
                                          "cie", "no", "nit",   "nits", NULL};
    static const char *const PLACES[] = {"center", "centre", "middle", "top",
                                         "bottom", "left",   "right",  NULL};
    static const char *const PATTERNS[] = {"white", "black", "red", "green", "blue", "w",
                                           "k",     "bk",    "r",   "g",     "b",    NULL};
    PbWideHeading *const heading = &words->heading;
    if (g_ascii_isdigit(*word) || pb_text_index(word, PLACES) >= 0)
        return set_once(heading->place, sizeof heading->place, word);
    if (pb_text_index(word, PATTERNS) >= 0)
        return set_once(heading->pattern, sizeof heading->pattern, word);
    if (g_ascii_strcasecmp(word, "fl") == 0)
        words->unit = "fL";
    else if (pb_text_index(word, FILLERS) < 0)
        return take_quantity(words, word);
    return true;
}

/* Wx, Ry, Lw and the like. */
static bool take_pair(Words *words, const char *word) {
    if (strlen(word) != 2)
        return false;
    const bool colour_first = strchr("WKRGBwkrgb", word[0]) && strchr("xyXYL", word[1]);
    const bool colour_last = word[0] == 'L' && strchr("WKRGBwkrgb", word[1]);
    return (colour_first || colour_last) && take_word(words, (char[]){word[0], '\0'}) &&
           take_word(words, (char[]){word[1], '\0'});
}

static bool take_words(Words *words, const char *text) {
    for (const char *at = text; *(at += strspn(at, " _-#.:/"));) {
        size_t length = strspn(at, "0123456789");
        while (!g_ascii_isdigit(*at) && g_ascii_isalpha(at[length]))
            length++;
        g_autofree char *word = g_strndup(at, length);
        if (length == 0 || !(take_word(words, word) || take_pair(words, word)))
            return false;
        at += length;
    }
    return true;
}

bool pb_wide_heading_parse(const char *cell, PbWideHeading *heading) {
    if (strlen(cell) > 200)
        return false;
    g_autofree char *english = pb_words_in_english(cell);
    g_autoptr(GString) text = g_string_new(NULL);
    g_autofree char *unit = NULL;
    /* What is in brackets is a unit, as in "P1 (fL)", or more words, as in "Lv (center)". */
    g_auto(GStrv) parts = g_strsplit_set(english, "([])", -1);
    for (guint i = 0; parts[i]; i++) {
        if (i % 2 == 1 && !unit && isfinite(pb_luminance_scale(parts[i])))
            unit = g_strdup(g_strstrip(parts[i]));
        else
            g_string_append_printf(text, " %s", parts[i]);
    }
    g_string_replace(text, "cd/m2", "", 0);
    Words words = {.unit = unit};
    if (!take_words(&words, text->str) || (!*words.heading.pattern && !*words.heading.place))
        return false;
    *heading = words.heading;
    g_snprintf(heading->quantity, sizeof heading->quantity, "%s%s%.30s%s",
               *words.heading.quantity ? words.heading.quantity : "Lv", words.unit ? " (" : "",
               words.unit ? words.unit : "", words.unit ? ")" : "");
    return true;
}
