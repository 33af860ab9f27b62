#include "common/embedded.h"

#include <gio/gio.h>

/* Written by glib-compile-resources. */
GResource *pb_embedded_get_resource(void);

GBytes *pb_embedded_file(const char *path) {
    g_autofree char *absolute = g_strconcat("/", path, NULL);
    GBytes *const bytes = g_resource_lookup_data(pb_embedded_get_resource(), absolute, 0, NULL);
    if (!bytes)
        g_error("%s is not built into the program", path);
    return bytes;
}

GStrv pb_embedded_list(const char *folder) {
    g_autofree char *absolute = g_strconcat("/", folder, NULL);
    g_auto(GStrv) names =
        g_resource_enumerate_children(pb_embedded_get_resource(), absolute, 0, NULL);
    g_autoptr(GStrvBuilder) paths = g_strv_builder_new();
    for (char **name = names; name && *name; name++) {
        g_autofree char *path = g_build_filename(folder, *name, NULL);
        g_strv_builder_add(paths, path);
    }
    return g_strv_builder_end(paths);
}
