#include "common/json.h"

#include "common/error.h"

#include <math.h>

json_t *pb_json_number(double value) {
    if (!isfinite(value))
        return json_null();
    if (value == floor(value) && fabs(value) < 1e15)
        return json_integer((json_int_t)value);
    return json_real(value);
}

double pb_json_value(const json_t *json) {
    return json_is_number(json) ? json_number_value(json) : NAN;
}

json_t *pb_json_strings(const GPtrArray *lines) {
    json_t *const array = json_array();
    for (guint i = 0; i < lines->len; i++) {
        g_autofree char *valid = g_utf8_make_valid(lines->pdata[i], -1);
        json_array_append_new(array, json_string(valid));
    }
    return array;
}

static int append_bytes(const char *bytes, size_t size, void *text) {
    g_string_append_len(text, bytes, (gssize)size);
    return 0;
}

char *pb_json_text(const json_t *json) {
    GString *text = g_string_new(NULL);
    json_dump_callback(json, append_bytes, text, JSON_COMPACT | JSON_REAL_PRECISION(12));
    return g_string_free(text, FALSE);
}

json_t *pb_json_numbers(const PbJsonNumber *numbers, size_t count) {
    json_t *const object = json_object();
    for (size_t i = 0; i < count; i++)
        json_object_set_new(object, numbers[i].key, pb_json_number(numbers[i].value));
    return object;
}

json_t *pb_error_to_json(const GError *error) {
    g_autofree char *message = g_utf8_make_valid(error->message, -1);
    return json_pack("{ss ss}", "error", message, "code", pb_error_code_name(error));
}

json_t *pb_json_strings_if_any(const GPtrArray *lines) {
    return lines->len > 0 ? pb_json_strings(lines) : NULL;
}

const char *pb_json_keep(const json_t *json, GStringChunk *strings) {
    return json_is_string(json) ? g_string_chunk_insert(strings, json_string_value(json)) : NULL;
}

void pb_json_keep_strings(GPtrArray *list, const json_t *array, GStringChunk *strings) {
    for (size_t i = 0; i < json_array_size(array); i++)
        if (json_is_string(json_array_get(array, i)))
            g_ptr_array_add(list, (char *)pb_json_keep(json_array_get(array, i), strings));
}
