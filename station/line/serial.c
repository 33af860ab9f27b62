#include "station/line/serial.h"

#include "common/error.h"
#include "common/text/text.h"

#include <string.h>

static bool is_framing(char byte) {
    return g_ascii_isspace(byte) || byte == '\002' || byte == '\003';
}

static void trim(GString *text) {
    while (text->len > 0 && is_framing(text->str[text->len - 1]))
        g_string_truncate(text, text->len - 1);
    while (text->len > 0 && is_framing(text->str[0]))
        g_string_erase(text, 0, 1);
}

/* What no label shows must not make a second unit of one panel. */
static void drop_invisible(GString *text) {
    if (!g_utf8_validate(text->str, -1, NULL))
        return;
    g_autofree char *original = g_strdup(text->str);
    g_string_truncate(text, 0);
    for (const char *at = original; *at; at = g_utf8_next_char(at)) {
        const gunichar c = g_utf8_get_char(at);
        const bool is_variation_selector = c >= 0xFE00 && c <= 0xFE0F;
        if (g_unichar_type(c) != G_UNICODE_FORMAT && !is_variation_selector)
            g_string_append_unichar(text, g_unichar_type(c) == G_UNICODE_SPACE_SEPARATOR ? ' ' : c);
    }
}

static void strip_affixes(GString *text, const PbRules *rules) {
    drop_invisible(text);
    trim(text);
    if (text->len > 3 && text->str[0] == ']' && g_ascii_isalpha(text->str[1]) &&
        g_ascii_isalnum(text->str[2]))
        g_string_erase(text, 0, 3);
    if (rules && rules->scanner_prefix && g_str_has_prefix(text->str, rules->scanner_prefix))
        g_string_erase(text, 0, (gssize)strlen(rules->scanner_prefix));
    if (rules && rules->scanner_suffix && g_str_has_suffix(text->str, rules->scanner_suffix))
        g_string_truncate(text, text->len - strlen(rules->scanner_suffix));
    trim(text);
}

/* What comes out when a scanner that types for a US keyboard meets another setting. */
typedef struct {
    const char *typed, *meant, *hint;
} Mishap;

#define LOWER "abcdefghijklmnopqrstuvwxyz"
#define UPPER "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

static const Mishap MISHAPS[] = {
    {LOWER UPPER, UPPER LOWER, "Caps Lock seems to be on"},
    {"&é\"'(-è_çà)qQaAzZwW,?", "1234567890-aAqQwWzZmM", "The keyboard layout seems to be French"},
    {"+ěščřžýáíé=yYzZ", "1234567890-zZyY", "The keyboard layout seems to be Czech"},
    {"ß-yYzZ", "-/zZyY", "The keyboard layout seems to be German"},
    {"фисвуапршолдьтщзйкыегмцчняФИСВУАПРШОЛДЬТЩЗЙКЫЕГМЦЧНЯ", LOWER UPPER,
     "The keyboard layout seems to be Russian"},
};

static char *as_meant(const char *serial, const Mishap *mishap) {
    GString *meant = g_string_new(NULL);
    for (const char *at = serial; *at; at = g_utf8_next_char(at)) {
        const char *const key = g_utf8_strchr(mishap->typed, -1, g_utf8_get_char(at));
        g_string_append_unichar(
            meant, key ? (gunichar)mishap->meant[g_utf8_pointer_to_offset(mishap->typed, key)]
                       : g_utf8_get_char(at));
    }
    return g_string_free(meant, FALSE);
}

static bool fits(const PbModel *model, const char *serial) {
    return !model->serial_regex || g_regex_match(model->serial_regex, serial, 0, NULL);
}

static const char *hint_for(const PbModel *model, const char *serial) {
    for (size_t i = 0; i < G_N_ELEMENTS(MISHAPS); i++) {
        g_autofree char *meant = as_meant(serial, &MISHAPS[i]);
        if (fits(model, meant))
            return MISHAPS[i].hint;
    }
    g_autofree char *narrow = g_utf8_normalize(serial, -1, G_NORMALIZE_NFKC);
    return fits(model, narrow) ? "A full-width input method seems to be on"
                               : "Check that it is the panel's own label";
}

char *pb_serial_from_scan(const char *scan, const PbModel *model, const PbRules *rules,
                          GError **error) {
    g_autoptr(GString) serial = g_string_new(scan);
    strip_affixes(serial, rules);
    if (!pb_text_check_label("serial", serial->str, error))
        return NULL;
    if (fits(model, serial->str))
        return g_strdup(serial->str);
    g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                "\"%s\" is no serial of %s, whose pattern is %s. %s; then scan again.", serial->str,
                model->name, model->serial_pattern, hint_for(model, serial->str));
    return NULL;
}

static char *folded_scan(const char *scan, const PbRules *rules) {
    g_autoptr(GString) text = g_string_new(scan);
    strip_affixes(text, rules);
    g_autofree char *valid = g_utf8_make_valid(text->str, -1);
    return g_utf8_casefold(valid, -1);
}

bool pb_scan_check_against_job(const char *scan, const PbJob *job, const PbRules *rules,
                               GError **error) {
    const struct {
        const char *what, *text;
    } labels[] = {{"lot", job->lot}, {"model", job->model->name}, {"operator", job->operator_name}};
    g_autofree char *serial = folded_scan(scan, rules);
    for (size_t i = 0; i < G_N_ELEMENTS(labels); i++) {
        g_autofree char *label = labels[i].text ? folded_scan(labels[i].text, rules) : NULL;
        if (g_strcmp0(label, serial) == 0)
            return pb_fail(
                error, PB_ERROR_INPUT,
                "\"%s\" is the name of the %s, and not a serial. Scan the panel's own label.",
                labels[i].text, labels[i].what);
    }
    return true;
}
