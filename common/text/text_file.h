/* The one place where a user's file becomes UTF-8. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* How files are to be read, and where to say how they were. Any member may be NULL. */
typedef struct {
    const char *encoding; /* an iconv name for files that are not Unicode; else it is guessed */
    GPtrArray *warnings;  /* of owned strings: what is in doubt */
    GPtrArray *notes;     /* of owned strings: which sheet, columns, units and levels were read */
    const char *sheet;    /* of a workbook, by name or number */
    const char *renames;  /* "OLD=NEW,...": a table's cells that say OLD are read as NEW */
} PbDecoding;

/* Each adds a line, unless it is there already or there are a hundred. `decoding` may be NULL. */
void pb_decoding_note(const PbDecoding *decoding, const char *format, ...) G_GNUC_PRINTF(2, 3);
void pb_decoding_warn(const PbDecoding *decoding, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* A file's bytes as they are. Fails with PB_ERROR_INPUT, at once for a file past `max_bytes`. */
GBytes *pb_file_load(const char *path, size_t max_bytes, GError **error);

/* The text of a file as valid UTF-8 with no mark and no NUL, not NUL-terminated. UTF-8, UTF-16 and
 * UTF-32 are recognised. Anything else is read in `decoding->encoding`, or else as GBK or Big5 if
 * it has a heading of the trade in one of them, or else as Windows-1252 with a warning if it holds
 * letters that another code page would read differently. `decoding` may be NULL. Fails with
 * PB_ERROR_INPUT, at once for a file past `max_bytes`. */
GBytes *pb_text_file_load(const char *path, size_t max_bytes, const PbDecoding *decoding,
                          GError **error);

/* The same for bytes in memory; `name` stands for the path in messages. */
GBytes *pb_text_decode(const char *name, GBytes *raw, const PbDecoding *decoding, GError **error);
