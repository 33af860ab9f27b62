/* The one place where a user's file becomes UTF-8. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* How files are to be decoded, and where to say that a code page had to be guessed. */
typedef struct {
    const char *encoding; /* an iconv name for files that are not Unicode; NULL to guess */
    GPtrArray *warnings;  /* of owned strings; may be NULL */
} PbDecoding;

/* The text of a file as valid UTF-8 with no mark and no NUL, not NUL-terminated. UTF-8, UTF-16 and
 * UTF-32 are recognised. Anything else is read in `decoding->encoding`, or else as Windows-1252
 * with a warning if it holds letters that another code page would read differently.
 * `decoding` may be NULL. Fails with PB_ERROR_INPUT, at once for a file past `max_bytes`. */
GBytes *pb_text_file_load(const char *path, size_t max_bytes, const PbDecoding *decoding,
                          GError **error);

/* The same for bytes in memory; `name` stands for the path in messages. */
GBytes *pb_text_decode(const char *name, GBytes *raw, const PbDecoding *decoding, GError **error);
