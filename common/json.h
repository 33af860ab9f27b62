/* Jansson, with scope-based cleanup and the way numbers are written everywhere. */
#pragma once

#include <glib.h>
#include <jansson.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

/* Null for NAN and infinity, an integer for a whole value, else a real. */
json_t *pb_json_number(double value);

/* A number's value; NAN for anything else. */
double pb_json_value(const json_t *json);

/* An array of the strings in `lines`. The second is NULL if there are none. */
json_t *pb_json_strings(const GPtrArray *lines);
json_t *pb_json_strings_if_any(const GPtrArray *lines);

/* A string's text as a copy in `strings`; NULL for anything else. The second adds such a copy of
 * each string in an array to `list`. */
const char *pb_json_keep(const json_t *json, GStringChunk *strings);
void pb_json_keep_strings(GPtrArray *list, const json_t *array, GStringChunk *strings);

/* Compact, on one line, without the line end. The caller frees it with g_free(). */
char *pb_json_text(const json_t *json);

typedef struct {
    const char *key;
    double value;
} PbJsonNumber;

/* An object of those numbers. */
json_t *pb_json_numbers(const PbJsonNumber *numbers, size_t count);

/* {"error": its message, "code": its code's name}. */
json_t *pb_error_to_json(const GError *error);
