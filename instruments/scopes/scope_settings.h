/* Bringing an oscilloscope into a known state, whatever its last user left. */
#pragma once

#include "instruments/scopes/scope.h"

/* A setting that can change a record. `header` and a space and `value` set it, and `header` and "?"
 * read it back. In a header, {} stands for the channel. */
typedef struct {
    const char *name; /* on the run's record; NULL ends a list */
    const char *header, *value;
    bool may_be_unknown; /* some models do not have it */
} PbScopeSetting;

/* Identifies it, and fails if it is no oscilloscope or is one of another driver. `maker` is a
 * regular expression, and `query` one that all its models answer. */
bool pb_scope_start(PbDevice *device, const char *maker, const char *query,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Sets each of a list, reads it back and records it. For every capture, since an oscilloscope's
 * knobs stay alive. */
bool pb_scope_apply(PbDevice *device, const PbScopeSetting *settings,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The same for the list that Rigol and Keysight have in common. */
bool pb_scope_apply_usual(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;
