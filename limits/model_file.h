/* Reading a model file: its order, and the sections that are plain settings. */
#pragma once

#include "limits/model.h"

/* Reads text from pb_text_decode(), whole or not at all. Fails with PB_ERROR_INPUT, naming
 * `origin` and the line. */
PbModel *pb_model_parse(const char *origin, GBytes *text, GError **error);
PbModel *pb_model_load(const char *path, const PbDecoding *decoding, GError **error);
