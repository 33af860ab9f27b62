#include "station/line/hook_answer.h"

#include "common/text/text_file.h"

#include <string.h>

enum { MAX_REASON_CHARACTERS = 300 };

/* Outside any sound object: the start of a damaged one, "ok" as a key in some other notation and
 * not true, or a line that is a bare no. */
static const char LOOSE_OBJECTION[] =
    "^\\s*\\{\\s*(\"|\\z)|[{,\"']\\s*[\"']?ok\\\\?[\"']?\\s*+(:|=>?+)\\s*+(?![\"']?(true|1)\\b)|"
    "\\bok\\s*[:=]\\s*(false|no|0)\\b|^\\s*(false|no|ng|nok|fail|failed|error)\\s*$";

/* The second byte of a Chinese character can be a backslash, so code pages are decoded first. */
static char *decode(const GString *output) {
    static const char *const CODE_PAGES[] = {"GB18030", "BIG5", "WINDOWS-1252"};
    g_autoptr(GBytes) raw = g_bytes_new_static(output->str, output->len);
    for (size_t i = 0; output->len > 0 && i < G_N_ELEMENTS(CODE_PAGES); i++) {
        g_autoptr(GBytes) text =
            pb_text_decode("hook", raw, &(PbDecoding){.encoding = CODE_PAGES[i]}, NULL);
        if (text)
            return g_strdup_printf("%.*s", (int)g_bytes_get_size(text),
                                   (const char *)g_bytes_get_data(text, NULL));
    }
    g_autoptr(GString) without_nul = g_string_new(NULL);
    for (size_t i = 0; i < output->len; i++)
        if (output->str[i])
            g_string_append_c(without_nul, output->str[i]);
    return g_utf8_make_valid(without_nul->str, -1);
}

static bool is_yes(const json_t *value) {
    return json_is_true(value) || json_integer_value(value) == 1 ||
           (json_is_string(value) && g_ascii_strcasecmp(json_string_value(value), "true") == 0);
}

/* Whether the object has a key that says yes or no. A no goes on the answer. */
static bool take_key(PbHookAnswer *answer, json_t *object, const char *key) {
    bool has_key = false;
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        const bool is_key = g_ascii_strcasecmp(json_object_iter_key(at), key) == 0;
        has_key |= is_key;
        answer->objects |= is_key && !is_yes(json_object_iter_value(at));
    }
    return has_key;
}

/* A hook may pass on what a web service said, which has other words for it, or wraps it. */
static void take_foreign_answer(PbHookAnswer *answer, json_t *object) {
    take_key(answer, object, "success");
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        take_key(answer, json_object_iter_value(at), "ok");
        take_key(answer, json_object_iter_value(at), "success");
    }
}

static void take_object(PbHookAnswer *answer, json_t *object, const json_t *input) {
    const json_t *const id = json_object_get(input, "id");
    const bool is_echo =
        json_equal(json_object_get(object, "id"), id) && json_object_get(object, "items");
    const bool has_ok = take_key(answer, object, "ok");
    if (!has_ok && !is_echo)
        take_foreign_answer(answer, object);
    const json_t *const error = is_echo ? NULL : json_object_get(object, "error");
    const bool has_text = json_string_length(error) > 0;
    answer->objects |= !has_ok && (has_text || json_is_true(error) || json_object_size(error) > 0);
    if (has_text && !answer->reason)
        answer->reason = g_strdup(json_string_value(error));
    if (!answer->conditions)
        answer->conditions = json_incref(json_object_get(object, "conditions"));
}

static char *last_words(const char *text) {
    g_autofree char *line = g_strstrip(g_strdelimit(g_strdup(text), "\r\n\t\033", ' '));
    const long length = g_utf8_strlen(line, -1);
    return g_utf8_substring(line, MAX(length - MAX_REASON_CHARACTERS, 0), length);
}

PbHookAnswer pb_hook_answer_read(const GString *output, const json_t *input) {
    PbHookAnswer answer = {0};
    g_autofree char *text = decode(output);
    g_autoptr(GString) loose = g_string_new(NULL);
    const size_t length = strlen(text);
    for (size_t at = 0; at < length;) {
        json_error_t end;
        g_autoptr(json_t) object =
            text[at] == '{' ? json_loadb(text + at, length - at,
                                         JSON_DISABLE_EOF_CHECK | JSON_REJECT_DUPLICATES, &end)
                            : NULL;
        if (object)
            take_object(&answer, object, input);
        g_string_append_c(loose, object ? '\n' : text[at]);
        at += object ? (size_t)end.position : 1;
    }
    answer.objects |=
        g_regex_match_simple(LOOSE_OBJECTION, loose->str, G_REGEX_CASELESS | G_REGEX_MULTILINE, 0);
    g_autofree char *stated = answer.reason;
    answer.reason = last_words(stated ? stated : text);
    return answer;
}

void pb_hook_answer_clear(PbHookAnswer *answer) {
    g_free(answer->reason);
    json_decref(answer->conditions);
}
