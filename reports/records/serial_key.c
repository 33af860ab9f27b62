#include "reports/records/serial_key.h"

#include <glib.h>

static const char INVISIBLE[] =
    "\u00A0\u00AD\u200B\u200C\u200D\u200E\u200F\u202A\u202C\u202F\u2060\u3000\uFEFF";

char *pb_serial_key(const char *serial) {
    g_autofree char *valid = g_utf8_make_valid(serial, -1);
    GString *key = g_string_new(NULL);
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        const gunichar letter = g_utf8_get_char(at);
        if (letter < 0x80)
            g_string_append_c(key, g_ascii_toupper(*at));
        else if (!g_utf8_strchr(INVISIBLE, -1, letter))
            g_string_append_unichar(key, letter);
    }
    return g_string_free(key, FALSE);
}

char *pb_serial_plain_capitals(const char *serial) {
    g_autofree char *key = pb_serial_key(serial);
    g_autofree char *plain = g_utf8_normalize(key, -1, G_NORMALIZE_NFKC);
    GString *capitals = g_string_new(NULL);
    for (const char *at = plain; *at; at = g_utf8_next_char(at))
        if (g_unichar_type(g_utf8_get_char(at)) != G_UNICODE_FORMAT)
            g_string_append_unichar(capitals, g_unichar_toupper(g_utf8_get_char(at)));
    return g_strstrip(g_string_free(capitals, FALSE));
}
