/* Files that are written whole or not at all. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *stream;
    char *path;
    char *draft_path; /* NULL when writing straight through: standard output, a pipe, a device */
} PbOutputFile;

/* Fails with PB_ERROR_INPUT if writing to `path` could harm a store: it is an SQLite database, is a
 * log or index beside one, or cannot be read to tell. */
bool pb_output_check(const char *path, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Whether `path` names that store or a file that SQLite keeps beside it. Neither need exist yet. */
bool pb_output_is_part_of(const char *path, const char *store_path);

/* Checks `path`, and starts a draft beside it; "-" is standard output. Fails with PB_ERROR_OUTPUT.
 */
PbOutputFile *pb_output_open(const char *path, GError **error);

/* Makes the draft durable and gives it its name. Write errors on the stream surface here. */
bool pb_output_commit(PbOutputFile *output, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Removes a draft that was not committed, leaving any older file as it was. */
void pb_output_free(PbOutputFile *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbOutputFile, pb_output_free)
