/* The models that can be asked for by name: those shipped in the program, and those installed. */
#pragma once

#include "limits/model.h"

/* The folders searched for *.ini, first to last. The caller frees them. */
GStrv pb_library_folders(void);

/* An array that owns every PbModel, by name and then newest revision first. An installed model
 * replaces a shipped one of the same name and revision. One unreadable file fails it all, since
 * that could be the very revision that is wanted. */
GPtrArray *pb_library_load(const PbDecoding *decoding, GError **error);

/* Whether that asks for a file, and not for a name. */
bool pb_library_is_path(const char *wanted);

/* By path, by NAME in any letter case (its newest revision), or by NAME@REVISION. Fails with
 * PB_ERROR_INPUT. */
PbModel *pb_library_find(const char *wanted, const PbDecoding *decoding, GError **error);

/* The commented template of a model file. */
GBytes *pb_library_template(void);
