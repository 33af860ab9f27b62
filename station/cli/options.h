/* Every option of the program, and a command line's values for them. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    const char *name;
    const char *placeholder; /* NULL for a flag that takes no value */
    const char *help;
} PbOption;

typedef struct PbOptions PbOptions;

/* Knows the options that several groups of commands share, and has no values. */
PbOptions *pb_options_new(void);
void pb_options_free(PbOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbOptions, pb_options_free)

/* Adds a list that ends in a row whose name is NULL. No name may be known already. */
void pb_options_add(PbOptions *options, const PbOption *list);

/* The n-th in the order of names, and NULL after the last. */
const PbOption *pb_options_at(const PbOptions *options, size_t index);

/* The name must be known, here and in pb_options_value(). */
const PbOption *pb_options_find(const PbOptions *options, const char *name);

/* Takes the options out of *arguments, wherever they stand. Fails with PB_ERROR_INPUT. */
bool pb_options_parse(PbOptions *options, GStrv *arguments,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* NULL if it was not given, and "" for a flag that was. */
const char *pb_options_value(const PbOptions *options, const char *name);
