#include "reports/store/postgres_text.h"

#include <glib.h>
#include <string.h>

static const char OPENING[] = "\\U{";

static const char *encoding_of(const PGconn *server) {
    const char *const name = PQparameterStatus(server, "server_encoding");
    return name ? name : "UTF8";
}

bool pb_postgres_needs_escapes(const PGconn *server) {
    return !g_str_equal(encoding_of(server), "UTF8") &&
           !g_str_equal(encoding_of(server), "SQL_ASCII");
}

/* Only a character that comes back as itself counts: iconv turns some into their look-alikes. */
static bool can_hold(const char *encoding, const char *letter, gssize size) {
    g_autofree char *name = g_str_has_prefix(encoding, "WIN")
                                ? g_strconcat("CP", encoding + strlen("WIN"), NULL)
                                : g_strdelimit(g_strdup(encoding), "_", '-');
    g_autofree char *there = g_convert(letter, size, name, "UTF-8", NULL, NULL, NULL);
    g_autofree char *back = there ? g_convert(there, -1, "UTF-8", name, NULL, NULL, NULL) : NULL;
    return back && strncmp(back, letter, (size_t)size) == 0;
}

char *pb_postgres_escape(const PGconn *server, const char *text) {
    if (!text || !pb_postgres_needs_escapes(server))
        return g_strdup(text);
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *stored = g_string_new(NULL);
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        const gssize size = g_utf8_next_char(at) - at;
        if (size == 1 ? !g_str_has_prefix(at, OPENING) : can_hold(encoding_of(server), at, size))
            g_string_append_len(stored, at, size);
        else
            g_string_append_printf(stored, "%s%X}", OPENING, g_utf8_get_char(at));
    }
    return g_string_free(stored, FALSE);
}

char *pb_postgres_unescape(const char *stored) {
    if (!stored)
        return NULL;
    GString *text = g_string_new(NULL);
    for (const char *at = stored; *at; at++) {
        char *end = NULL;
        const guint64 code =
            g_str_has_prefix(at, OPENING) ? g_ascii_strtoull(at + strlen(OPENING), &end, 16) : 0;
        if (code > 0 && code <= 0x10FFFF && *end == '}' && g_unichar_validate((gunichar)code)) {
            g_string_append_unichar(text, (gunichar)code);
            at = end;
        } else {
            g_string_append_c(text, *at);
        }
    }
    return g_string_free(text, FALSE);
}
