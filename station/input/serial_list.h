/* A file of serials: one a line, or a table with a column headed `serial` or the like. */
#pragma once

#include "common/text/text_file.h"

/* An array of strings, in the file's order; at least one. Fails with PB_ERROR_INPUT. */
GPtrArray *pb_serial_list_load(const char *path, const PbDecoding *decoding, GError **error);
