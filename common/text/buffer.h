/* Bytes that grow to a limit. Unlike a GString, a lack of memory does not end the program. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Start with `{.max_bytes = N}`. */
typedef struct {
    size_t max_bytes;
    char *data;
    size_t length, capacity;
    bool is_too_large, lacks_memory; /* after either, nothing more is added */
} PbBuffer;

/* False once the buffer has failed. */
bool pb_buffer_add(PbBuffer *buffer, const char *bytes, size_t length);

/* Fails with a PB_ERROR_INPUT about the file `name` if anything could not be added. */
bool pb_buffer_check(const PbBuffer *buffer, const char *name, GError **error);

/* Takes the bytes out, or is NULL where pb_buffer_check() fails. */
GBytes *pb_buffer_finish(PbBuffer *buffer, const char *name, GError **error);

void pb_buffer_clear(PbBuffer *buffer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbBuffer, pb_buffer_clear)
