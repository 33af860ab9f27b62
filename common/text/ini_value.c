#include "common/text/ini_value.h"

#include "common/error.h"
#include "common/text/number.h"
#include "common/text/text.h"

#include <math.h>
#include <string.h>

char *pb_ini_text(const PbIniEntry *entry) {
    static const char *const QUOTES[][2] = {{"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}};
    if (!entry)
        return NULL;
    const size_t length = strlen(entry->value);
    for (size_t i = 0; i < G_N_ELEMENTS(QUOTES); i++) {
        const size_t quote = strlen(QUOTES[i][0]);
        if (length >= 2 * quote && g_str_has_prefix(entry->value, QUOTES[i][0]) &&
            strstr(entry->value + quote, QUOTES[i][1]) == entry->value + length - quote)
            return g_strndup(entry->value + quote, length - 2 * quote);
    }
    return g_strdup(entry->value);
}

char *pb_ini_label(PbIni *ini, const PbIniEntry *entry) {
    char *const text = pb_ini_text(entry);
    g_autoptr(GError) fault = NULL;
    if (text && !pb_text_check_label(entry->key, text, &fault))
        pb_ini_fault(ini, entry, "%s", fault->message);
    return text;
}

char *pb_ini_command(PbIni *ini, const PbIniEntry *entry) {
    if (entry && !g_shell_parse_argv(entry->value, NULL, NULL, NULL))
        pb_ini_fault(ini, entry, "%s: a quote is never closed, or there is no program.",
                     entry->key);
    return entry ? g_strdup(entry->value) : NULL;
}

GRegex *pb_ini_regex(PbIni *ini, const PbIniEntry *entry) {
    g_autofree char *text = pb_ini_text(entry);
    g_autofree char *whole = text ? g_strconcat("^(?:", text, ")$", NULL) : NULL;
    g_autoptr(GError) fault = NULL;
    GRegex *const pattern = whole ? g_regex_new(whole, 0, 0, &fault) : NULL;
    if (fault)
        pb_ini_fault(ini, entry, "%s is no regular expression: %s", entry->key, fault->message);
    return pattern;
}

static GStrv split_words(const char *text, const char *separators) {
    g_auto(GStrv) pieces = g_strsplit_set(text, separators, -1);
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    for (char **piece = pieces; *piece; piece++) {
        if (g_str_has_suffix(*piece, ","))
            (*piece)[strlen(*piece) - 1] = '\0';
        if (**piece)
            g_strv_builder_add(words, *piece);
    }
    return g_strv_builder_end(words);
}

GStrv pb_ini_words(const char *value) {
    return split_words(value, " ");
}

static bool within(double value, PbRange range) {
    return value >= range.min && value <= range.max;
}

double pb_ini_word_number(PbIni *ini, const PbIniEntry *entry, const char *word, PbRange range) {
    PbNumber number;
    if (!pb_number_scan(word, &number)) {
        pb_ini_fault(ini, entry, "%s: \"%s\" is not a number. Write digits alone, with no unit.",
                     entry->key, word);
        return NAN;
    }
    const double grouped = number.value * 1000;
    if (number.ambiguous && number.decimal_mark == ',' && within(grouped, range)) {
        if (!within(number.value, range))
            return round(grouped);
        pb_ini_fault(ini, entry, "%s: \"%s\" is ambiguous. Write %s or %s.", entry->key, word,
                     pb_short(number.value).text, pb_short(grouped).text);
        return NAN;
    }
    if (within(number.value, range))
        return number.value;
    pb_ini_fault(ini, entry, "%s: %s is outside %s to %s. Check its unit and its sign.", entry->key,
                 word, pb_short(range.min).text, pb_short(range.max).text);
    return NAN;
}

double pb_ini_number(PbIni *ini, const PbIniEntry *entry, PbRange range) {
    g_autofree char *text = pb_ini_text(entry);
    return text ? pb_ini_word_number(ini, entry, text, range) : NAN;
}

static int whole_number(PbIni *ini, const PbIniEntry *entry, double value, PbRange range) {
    if (value == floor(value))
        return (int)value;
    if (!isnan(value))
        pb_ini_fault(ini, entry, "%s: %s is not a whole number.", entry->key, pb_short(value).text);
    return (int)range.min;
}

void pb_ini_numbers(PbIni *ini, const PbIniEntry *entry, PbRange range, double *values,
                    size_t count, const char *what) {
    g_autofree char *text = pb_ini_text(entry);
    g_auto(GStrv) words = text ? pb_ini_words(text) : NULL;
    if (words && g_strv_length(words) != count)
        pb_ini_fault(ini, entry, "%s: write %zu numbers: %s.", entry->key, count, what);
    for (size_t i = 0; words && i < count && words[i]; i++)
        values[i] = pb_ini_word_number(ini, entry, words[i], range);
}

int pb_ini_integer(PbIni *ini, const PbIniEntry *entry, PbRange range) {
    return whole_number(ini, entry, pb_ini_number(ini, entry, range), range);
}

static size_t append_distinct(PbIni *ini, const PbIniEntry *entry, int value, int *values,
                              size_t count, size_t capacity) {
    for (size_t i = 0; i < count; i++)
        if (values[i] == value)
            pb_ini_fault(ini, entry, "%s: %d is listed twice.", entry->key, value);
    if (count == capacity) {
        pb_ini_fault(ini, entry, "%s: at most %zu may be listed.", entry->key, capacity);
        return count;
    }
    values[count] = value;
    return count + 1;
}

size_t pb_ini_integers(PbIni *ini, const PbIniEntry *entry, PbRange range, int *values,
                       size_t capacity) {
    if (!entry)
        return 0;
    g_autofree char *unquoted = pb_ini_text(entry);
    g_autoptr(GString) text = g_string_new(unquoted);
    g_string_replace(text, "\u2013", "-", 0);
    g_auto(GStrv) words = split_words(text->str, " ,");
    size_t count = 0;
    for (char **word = words; *word; word++) {
        char *const dash = strchr(*word + 1, '-');
        if (dash)
            *dash = '\0';
        const double from = pb_ini_word_number(ini, entry, *word, range);
        const double to = dash ? pb_ini_word_number(ini, entry, dash + 1, range) : from;
        if (to < from)
            pb_ini_fault(ini, entry, "%s: a span runs from low to high.", entry->key);
        const int last = whole_number(ini, entry, to, range);
        for (int value = whole_number(ini, entry, from, range); value <= last; value++)
            count = append_distinct(ini, entry, value, values, count, capacity);
    }
    if (count == 0)
        pb_ini_fault(ini, entry, "%s is empty. List at least one number.", entry->key);
    return count;
}

int pb_ini_choice(PbIni *ini, const PbIniEntry *entry, const char *const *names) {
    g_autofree char *text = pb_ini_text(entry);
    const int index = text ? pb_text_index(text, names) : 0;
    if (index >= 0)
        return index;
    g_autofree char *hint = pb_text_suggest(text, names);
    pb_ini_fault(ini, entry, "unknown %s \"%s\". %s", entry->key, text, hint);
    return 0;
}

bool pb_ini_flag(PbIni *ini, const PbIniEntry *entry) {
    static const char *const NAMES[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    return pb_ini_choice(ini, entry, NAMES) % 2 == 1;
}

bool pb_names_to_mask(const char *text, const char *what, const char *const *names, unsigned *mask,
                      GError **error) {
    g_auto(GStrv) words = split_words(text, " ,");
    *mask = 0;
    for (char **word = words; *word; word++) {
        const int index = pb_text_index(*word, names);
        if (index < 0) {
            g_autofree char *excerpt = pb_text_excerpt(*word);
            g_autofree char *hint = pb_text_suggest(*word, names);
            return pb_fail(error, PB_ERROR_INPUT, "unknown %s \"%s\". %s", what, excerpt, hint);
        }
        *mask |= 1U << (unsigned)index;
    }
    return *mask != 0 || pb_fail(error, PB_ERROR_INPUT, "no %s is named. Name at least one.", what);
}

unsigned pb_ini_mask(PbIni *ini, const PbIniEntry *entry, const char *what,
                     const char *const *names) {
    g_autofree char *text = pb_ini_text(entry);
    g_autoptr(GError) fault = NULL;
    unsigned mask = 0;
    if (!text || pb_names_to_mask(text, what, names, &mask, &fault))
        return mask;
    pb_ini_fault(ini, entry, "%s", fault->message);
    return 0;
}
