/* Arrays of single-precision numbers as the store keeps them. docs/store.md has the format. */
#pragma once

#include <glib.h>
#include <stdbool.h>

GBytes *pb_floats_pack(const float *values, size_t count);

/* False unless it holds exactly that many. */
bool pb_floats_unpack(GBytes *packed, float *values, size_t count) G_GNUC_WARN_UNUSED_RESULT;
