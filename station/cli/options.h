/* Every option of the program, and a command line's values for them. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    const char *name;
    const char *placeholder; /* NULL for a flag that takes no value */
    const char *help;
} PbOption;

/* Ends in a row whose name is NULL. */
extern const PbOption PB_OPTIONS[];

const PbOption *pb_option_find(const char *name);

typedef struct PbOptions PbOptions;

/* Takes the options out of *arguments, wherever they stand. Fails with PB_ERROR_INPUT. */
PbOptions *pb_options_parse(GStrv *arguments, GError **error);
void pb_options_free(PbOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbOptions, pb_options_free)

/* NULL if it was not given, and "" for a flag that was. */
const char *pb_options_value(const PbOptions *options, const char *name);
