#pragma once

#include "common/optics/pattern.h"

#include <glib.h>

/* A PNG of the pattern, pixel for pixel; of `alternate`, its first picture. Fails with
 * PB_ERROR_OUTPUT. */
bool pb_pattern_save_png(const PbPattern *pattern, PbPixels pixels, const char *path,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;
