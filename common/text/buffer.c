#include "common/text/buffer.h"

#include "common/error.h"

#include <string.h>

/* Doubling would leave up to half of a large file's address space unused. */
static bool grow(PbBuffer *buffer, size_t needed) {
    const size_t capacity = needed + needed / 8 + 4096;
    char *const data = g_try_realloc(buffer->data, capacity);
    if (!data)
        return false;
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

bool pb_buffer_add(PbBuffer *buffer, const char *bytes, size_t length) {
    buffer->is_too_large |= length > buffer->max_bytes - buffer->length;
    if (buffer->is_too_large || buffer->lacks_memory)
        return false;
    if (buffer->length + length >= buffer->capacity && !grow(buffer, buffer->length + length)) {
        buffer->lacks_memory = true;
        return false;
    }
    memcpy(buffer->data + buffer->length, bytes, length);
    buffer->length += length;
    return true;
}

bool pb_buffer_check(const PbBuffer *buffer, const char *name, GError **error) {
    if (buffer->lacks_memory)
        return pb_fail_at(error, name, 0, "there is not enough memory to read it. Split the file.");
    if (!buffer->is_too_large)
        return true;
    g_autofree char *limit = g_format_size_full(buffer->max_bytes, G_FORMAT_SIZE_IEC_UNITS);
    return pb_fail_at(error, name, 0,
                      "the file is larger than the limit of %s for its kind. Check that it is the "
                      "right file, or split it.",
                      limit);
}

GBytes *pb_buffer_finish(PbBuffer *buffer, const char *name, GError **error) {
    pb_buffer_add(buffer, "", 0); /* so that even an empty text has an address */
    if (!pb_buffer_check(buffer, name, error))
        return NULL;
    return g_bytes_new_take(g_steal_pointer(&buffer->data), buffer->length);
}

void pb_buffer_clear(PbBuffer *buffer) {
    g_clear_pointer(&buffer->data, g_free);
}
