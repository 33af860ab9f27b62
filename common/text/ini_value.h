/* The values of INI entries. A fault is kept in the PbIni, and something harmless is returned.
 * Every function takes a NULL entry, as pb_ini_get() may return, without a fault. */
#pragma once

#include "common/text/ini.h"

/* The value without the quotes around it, if any; NULL for no entry. The caller frees it. */
char *pb_ini_text(const PbIniEntry *entry);

/* The same for a name that goes on records, which must pass pb_text_check_label(). */
char *pb_ini_label(PbIni *ini, const PbIniEntry *entry);

/* The same for a program and its arguments, whose quotes are its own. */
char *pb_ini_command(PbIni *ini, const PbIniEntry *entry);

/* A regular expression that must match a whole text; NULL on a fault or for no entry. */
GRegex *pb_ini_regex(PbIni *ini, const PbIniEntry *entry);

/* The value's words, split at spaces and at a comma that ends one. The caller frees them. */
GStrv pb_ini_words(const char *value);

/* One word of an entry as a number within `range`; NAN on a fault. A word such as 1,250 is taken
 * in the one sense that fits the range, and is a fault if both do. */
double pb_ini_word_number(PbIni *ini, const PbIniEntry *entry, const char *word, PbRange range);

/* The whole value as such a number; NAN for no entry. */
double pb_ini_number(PbIni *ini, const PbIniEntry *entry, PbRange range);

/* Exactly `count` numbers, which a fault calls `what`. No entry leaves `values` as they are. */
void pb_ini_numbers(PbIni *ini, const PbIniEntry *entry, PbRange range, double *values,
                    size_t count, const char *what);

/* A whole number; `range.min` on a fault or for no entry. */
int pb_ini_integer(PbIni *ini, const PbIniEntry *entry, PbRange range);

/* Distinct whole numbers and spans, "1 3, 5-9", into `values`. Returns how many; at least one
 * unless there is a fault or no entry. */
size_t pb_ini_integers(PbIni *ini, const PbIniEntry *entry, PbRange range, int *values,
                       size_t capacity);

/* The value's place in a NULL-terminated list of folded names; 0 on a fault or for no entry. */
int pb_ini_choice(PbIni *ini, const PbIniEntry *entry, const char *const *names);

/* True, yes, on or 1, and their opposites; false for no entry. */
bool pb_ini_flag(PbIni *ini, const PbIniEntry *entry);

/* Names from a list, separated by commas or spaces, as a bit for each. Fails with PB_ERROR_INPUT
 * on an unknown name, which it calls a `what`, and on an empty list. */
bool pb_names_to_mask(const char *text, const char *what, const char *const *names, unsigned *mask,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The same for an entry; 0 on a fault or for no entry. */
unsigned pb_ini_mask(PbIni *ini, const PbIniEntry *entry, const char *what,
                     const char *const *names);
