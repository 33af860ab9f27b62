#include "common/text/text.h"

#include "common/error.h"

#include <string.h>

enum { MAX_COMPARED_BYTES = 64, MAX_EXCERPT_CHARACTERS = 120, MAX_LABEL_CHARACTERS = 200 };

char *pb_text_normalize(const char *text) {
    if (g_str_is_ascii(text))
        return g_strdup(text);
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    return g_utf8_normalize(valid, -1, G_NORMALIZE_NFKC);
}

char *pb_text_fold(const char *text) {
    g_autofree char *plain = pb_text_normalize(text);
    GString *folded = g_string_new(NULL);
    bool gap = false;
    for (const char *at = plain; *at; at = g_utf8_next_char(at)) {
        const gunichar c = g_utf8_get_char(at);
        if (g_unichar_isspace(c) || c == '-' || c == '_') {
            gap = folded->len > 0;
            continue;
        }
        if (gap)
            g_string_append_c(folded, '_');
        gap = false;
        g_string_append_unichar(folded, g_unichar_tolower(c));
    }
    return g_string_free(folded, FALSE);
}

int pb_text_index(const char *name, const char *const *names) {
    g_autofree char *folded = pb_text_fold(name);
    for (int i = 0; names[i]; i++)
        if (g_str_equal(folded, names[i]))
            return i;
    return -1;
}

/* Two neighbours in the wrong order are one slip. */
static size_t edit_distance(const char *a, const char *b) {
    g_autofree char *first = g_ascii_strdown(a, (gssize)strnlen(a, MAX_COMPARED_BYTES));
    g_autofree char *second = g_ascii_strdown(b, (gssize)strnlen(b, MAX_COMPARED_BYTES));
    const size_t lengths[] = {strlen(first), strlen(second)};
    int costs[MAX_COMPARED_BYTES + 1][MAX_COMPARED_BYTES + 1] = {{0}};
    for (size_t i = 0; i <= lengths[0]; i++) {
        for (size_t j = 0; j <= lengths[1]; j++) {
            int cost = (int)(i + j);
            if (i > 0 && j > 0)
                cost = MIN(MIN(costs[i - 1][j], costs[i][j - 1]) + 1,
                           costs[i - 1][j - 1] + (first[i - 1] != second[j - 1]));
            if (i > 1 && j > 1 && first[i - 1] == second[j - 2] && first[i - 2] == second[j - 1])
                cost = MIN(cost, costs[i - 2][j - 2] + 1);
            costs[i][j] = cost;
        }
    }
    return (size_t)costs[lengths[0]][lengths[1]];
}

char *pb_text_suggest(const char *name, const char *const *names) {
    const char *nearest = NULL;
    size_t nearest_distance = 2 + strlen(name) / 4;
    g_autoptr(GString) all = g_string_new(NULL);
    for (size_t i = 0; names[i]; i++) {
        const size_t distance = edit_distance(name, names[i]);
        if (distance < nearest_distance) {
            nearest = names[i];
            nearest_distance = distance;
        }
        g_string_append_printf(all, "%s%s", i > 0 ? ", " : "", names[i]);
    }
    if (nearest)
        return g_strdup_printf("Did you mean \"%s\"?", nearest);
    return g_strdup_printf("Choose from: %s.", all->str);
}

char *pb_text_excerpt(const char *bytes) {
    const size_t length = strnlen(bytes, (size_t)MAX_EXCERPT_CHARACTERS * 4);
    g_autofree char *valid = g_utf8_make_valid(bytes, (gssize)length);
    GString *excerpt = g_string_new(NULL);
    const char *at = valid;
    for (int count = 0; *at && count < MAX_EXCERPT_CHARACTERS; count++) {
        const gunichar c = g_utf8_get_char(at);
        g_string_append_unichar(excerpt, g_unichar_iscntrl(c) ? '?' : c);
        at = g_utf8_next_char(at);
    }
    if (*at)
        g_string_append(excerpt, "...");
    return g_string_free(excerpt, FALSE);
}

static const char *label_fault(const char *text) {
    if (!g_utf8_validate(text, -1, NULL))
        return "is not UTF-8 text";
    if (g_utf8_strlen(text, -1) > MAX_LABEL_CHARACTERS)
        return "is longer than 200 characters";
    bool blank = true;
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        if (g_unichar_iscntrl(g_utf8_get_char(at)))
            return "holds a control character";
        blank = blank && g_unichar_isspace(g_utf8_get_char(at));
    }
    return blank ? "is empty" : NULL;
}

bool pb_text_check_label(const char *what, const char *text, GError **error) {
    const char *fault = label_fault(text);
    if (!fault)
        return true;
    g_autofree char *excerpt = pb_text_excerpt(text);
    return pb_fail(error, PB_ERROR_INPUT, "the %s \"%s\" %s. Enter it again.", what, excerpt,
                   fault);
}

size_t pb_text_width(const char *text) {
    size_t width = 0;
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        const gunichar c = g_utf8_get_char(at);
        if (!g_unichar_iszerowidth(c))
            width += g_unichar_iswide(c) ? 2 : 1;
    }
    return width;
}

void pb_text_add_once(GPtrArray *lines, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (!g_ptr_array_find_with_equal_func(lines, line, g_str_equal, NULL))
        g_ptr_array_add(lines, g_steal_pointer(&line));
}
