/* Names as people type them, and text made safe to show. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Valid UTF-8 with plain forms in place of full-width and raised ones. The caller frees it. */
char *pb_text_normalize(const char *text);

/* Lower case, trimmed, with each run of spaces, hyphens and underscores as one underscore:
 * "Gray-Window " gives "gray_window". The caller frees it. */
char *pb_text_fold(const char *text);

/* The place of `name`, folded, in a NULL-terminated list; -1 if it is not there. */
int pb_text_index(const char *name, const char *const *names);

/* A sentence to follow "unknown ...": the nearest of a NULL-terminated list if one is near, else
 * the whole list. The caller frees it. */
char *pb_text_suggest(const char *name, const char *const *names);

/* The start of untrusted bytes as one line of valid UTF-8, for a message. The caller frees it. */
char *pb_text_excerpt(const char *bytes);

/* Checks a serial, lot or name: UTF-8, not blank, no control characters, at most 200 characters.
 * `what` names it in the PB_ERROR_INPUT. */
bool pb_text_check_label(const char *what, const char *text, GError **error);

/* Columns that it takes on a terminal. */
size_t pb_text_width(const char *text);

/* Adds a formatted line to an array of owned strings, unless it is there already. */
void pb_text_add_once(GPtrArray *lines, const char *format, ...) G_GNUC_PRINTF(2, 3);
