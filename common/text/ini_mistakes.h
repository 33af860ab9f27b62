/* The mistakes found in one INI file. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    unsigned line; /* 0 for the file as a whole */
    char *message; /* without the file and the line */
    bool is_omission;
} PbIniMistake;

/* An array of PbIniMistake that owns their messages. */
GArray *pb_ini_mistakes_new(void);

/* Takes the message over. A line's later mistakes mostly follow from its first, and are dropped. */
void pb_ini_mistakes_add(GArray *mistakes, PbIniMistake mistake);

/* Fails with PB_ERROR_INPUT if there are any: a line of text for each, in the file's order. */
bool pb_ini_mistakes_report(GArray *mistakes, const char *path,
                            GError **error) G_GNUC_WARN_UNUSED_RESULT;
