#include "common/text/ini_mistakes.h"

#include "common/error.h"

enum { MAX_KEPT = 200, MAX_REPORTED = 20 };

static void clear_mistake(void *mistake) {
    g_free(((PbIniMistake *)mistake)->message);
}

GArray *pb_ini_mistakes_new(void) {
    GArray *const mistakes = g_array_new(FALSE, FALSE, sizeof(PbIniMistake));
    g_array_set_clear_func(mistakes, clear_mistake);
    return mistakes;
}

void pb_ini_mistakes_add(GArray *mistakes, PbIniMistake mistake) {
    bool is_wanted = mistakes->len < MAX_KEPT;
    for (guint i = 0; is_wanted && i < mistakes->len; i++) {
        const PbIniMistake *const kept = &g_array_index(mistakes, PbIniMistake, i);
        is_wanted = kept->line != mistake.line || kept->is_omission || mistake.is_omission;
    }
    if (is_wanted)
        g_array_append_val(mistakes, mistake);
    else
        g_free(mistake.message);
}

static int by_line(const void *a, const void *b) {
    return (int)((const PbIniMistake *)a)->line - (int)((const PbIniMistake *)b)->line;
}

bool pb_ini_mistakes_report(GArray *mistakes, const char *path, GError **error) {
    g_autoptr(GString) text = g_string_new(NULL);
    g_array_sort(mistakes, by_line);
    for (guint i = 0; i < MIN(mistakes->len, MAX_REPORTED); i++) {
        const PbIniMistake *const mistake = &g_array_index(mistakes, PbIniMistake, i);
        g_autoptr(GError) located = NULL;
        pb_set_file_error(&located, path, mistake->line, "%s", mistake->message);
        g_string_append_printf(text, "%s%s", i > 0 ? "\n" : "", located->message);
    }
    if (mistakes->len > MAX_REPORTED)
        g_string_append_printf(text, "\n%s: there are more mistakes. Correct these first.", path);
    return mistakes->len == 0 || pb_fail(error, PB_ERROR_INPUT, "%s", text->str);
}
