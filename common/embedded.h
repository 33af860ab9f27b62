/* Files built into the program, by their path in the source tree. CMakeLists.txt lists them. */
#pragma once

#include <glib.h>

/* The file must be among them. Its bytes are followed by a NUL. */
GBytes *pb_embedded_file(const char *path);

/* The paths of the files in a folder. The caller frees them. */
GStrv pb_embedded_list(const char *folder);
