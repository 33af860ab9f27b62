/* INI files as people write them.
 *
 * Sections and keys are folded by pb_text_fold(). A line that ends in a backslash goes on in the
 * next. The getters never fail: a fault is kept, they return their fallback, and
 * pb_ini_finish() reports it. So a reader states its keys in a plain list, and a key that nobody
 * asked for is a fault too. */
#pragma once

#include "common/text/text_file.h"

enum { PB_INI_MAX_BYTES = 256 * 1024 };

typedef struct PbIni PbIni;

typedef struct {
    const char *section, *key, *value;
    unsigned line; /* 0 for a default */
} PbIniEntry;

typedef struct {
    double min, max;
} PbRange;

/* Parses text from pb_text_decode(). Fails with PB_ERROR_INPUT on bad syntax or a repeated key. */
PbIni *pb_ini_parse(const char *name, GBytes *text, GError **error);

/* The same, but a line of bad syntax is only kept as a fault, for pb_ini_finish_all(). */
PbIni *pb_ini_parse_all(const char *name, GBytes *text);
void pb_ini_free(PbIni *ini);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbIni, pb_ini_free)

/* Fails with the first fault, or with the first section or key that was never asked for. */
bool pb_ini_finish(PbIni *ini, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Fails with every such fault, a line for each, in the file's order. */
bool pb_ini_finish_all(PbIni *ini, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Takes a section's keys as asked for, where a fault keeps them from being read. */
void pb_ini_pass_over(PbIni *ini, const char *section);

/* Keeps a fault at an entry's line, or for NULL at the file. */
void pb_ini_fault(PbIni *ini, const PbIniEntry *entry, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Keeps the fault that a section lacks something, at its first entry or else at the file's end. A
 * misspelt key or section, the likelier cause, is reported in its place. */
void pb_ini_omission(PbIni *ini, const char *section, const char *message);

/* All entries in the file's order, then the defaults handed out; none is marked as asked for. */
size_t pb_ini_count(const PbIni *ini);
const PbIniEntry *pb_ini_entry(const PbIni *ini, size_t index);

/* The first entry of a section, or NULL. Makes the section a known one. */
const PbIniEntry *pb_ini_section(PbIni *ini, const char *section);

/* An entry, or if the file has none a default made of `fallback`, or NULL for a NULL fallback.
 * Entries live as long as the PbIni. */
const PbIniEntry *pb_ini_get(PbIni *ini, const char *section, const char *key,
                             const char *fallback);

/* The same with no fallback, keeping a fault that shows `example` if it is missing. */
const PbIniEntry *pb_ini_require(PbIni *ini, const char *section, const char *key,
                                 const char *example);
