#include "common/error.h"

#include <string.h>

GQuark pb_error_quark(void) {
    return g_quark_from_static_string("panelbench-error");
}

void pb_set_file_error(GError **error, const char *path, unsigned line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (line == 0)
        g_set_error(error, PB_ERROR, PB_ERROR_INPUT, "%s: %s", path, message);
    else
        g_set_error(error, PB_ERROR, PB_ERROR_INPUT, "%s:%u: %s", path, line, message);
}

const char *pb_error_code_name(const GError *error) {
    static const char *const NAMES[] = {
        "input",        "signal",     "timeout",    "gone",        "busy",       "no_access",
        "protocol",     "needs_zero", "over_range", "under_range", "instrument", "aborted",
        "needs_reason", "refused",    "blocked",    "store",       "output"};
    G_STATIC_ASSERT(G_N_ELEMENTS(NAMES) == PB_ERROR_OUTPUT + 1);
    return NAMES[error->domain == PB_ERROR ? error->code : PB_ERROR_OUTPUT];
}

int pb_cause_length(const char *message) {
    const char *const remedy = g_strrstr(message, ". ");
    return remedy ? (int)(remedy - message) : (int)strlen(message);
}
