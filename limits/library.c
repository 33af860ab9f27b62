#include "limits/library.h"

#include "common/embedded.h"
#include "common/error.h"
#include "common/text/text.h"
#include "limits/model_file.h"

#include <string.h>

static const char SHIPPED[] = "shipped";

GStrv pb_library_folders(void) {
    g_autoptr(GStrvBuilder) folders = g_strv_builder_new();
    const char *const chosen = g_getenv("PANELBENCH_MODELS");
    if (chosen && *chosen)
        g_strv_builder_add(folders, chosen);
    g_autofree char *own = g_build_filename(g_get_user_config_dir(), "panelbench", "models", NULL);
    g_strv_builder_add_many(folders, own, "/etc/panelbench/models", NULL);
    return g_strv_builder_end(folders);
}

static bool add_model(GPtrArray *models, PbModel *added, GError **error) {
    g_autoptr(PbModel) model = added;
    if (!model)
        return false;
    for (guint i = 0; i < models->len; i++) {
        const PbModel *const other = models->pdata[i];
        if (g_ascii_strcasecmp(other->name, model->name) != 0 ||
            g_ascii_strcasecmp(other->revision, model->revision) != 0)
            continue;
        return g_str_equal(model->origin, SHIPPED) || g_str_equal(model->digest, other->digest) ||
               pb_fail_at(error, model->origin, 0,
                          "%s is also %s revision %s. Remove one, or give it a new revision.",
                          other->origin, model->name, model->revision);
    }
    g_ptr_array_add(models, g_steal_pointer(&model));
    return true;
}

static bool is_ini_name(const char *name) {
    const size_t length = strlen(name);
    return length > 4 && g_ascii_strcasecmp(name + length - 4, ".ini") == 0;
}

static bool add_folder(GPtrArray *models, const char *folder, const PbDecoding *decoding,
                       GError **error) {
    g_autoptr(GError) fault = NULL;
    g_autoptr(GDir) entries = g_dir_open(folder, 0, &fault);
    if (!entries)
        return !g_file_test(folder, G_FILE_TEST_EXISTS) ||
               pb_fail(error, PB_ERROR_INPUT, "%s. Make it readable.", fault->message);
    for (const char *name; (name = g_dir_read_name(entries));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        if (name[0] != '.' && is_ini_name(name) &&
            !add_model(models, pb_model_load(path, decoding, error), error))
            return false;
    }
    return true;
}

static bool add_shipped(GPtrArray *models, GError **error) {
    g_auto(GStrv) paths = pb_embedded_list("limits/models");
    for (char **path = paths; *path; path++) {
        g_autoptr(GBytes) text = pb_embedded_file(*path);
        if (!add_model(models, pb_model_parse(SHIPPED, text, error), error))
            return false;
    }
    return true;
}

static int by_name_then_newest(const void *a, const void *b) {
    const PbModel *const first = *(PbModel *const *)a;
    const PbModel *const second = *(PbModel *const *)b;
    const int by_name = g_ascii_strcasecmp(first->name, second->name);
    return by_name != 0 ? by_name : strverscmp(second->revision, first->revision);
}

static void free_model(void *model) {
    pb_model_free(model);
}

GPtrArray *pb_library_load(const PbDecoding *decoding, GError **error) {
    g_autoptr(GPtrArray) models = g_ptr_array_new_with_free_func(free_model);
    g_auto(GStrv) folders = pb_library_folders();
    for (char **folder = folders; *folder; folder++)
        if (!add_folder(models, *folder, decoding, error))
            return NULL;
    if (!add_shipped(models, error))
        return NULL;
    g_ptr_array_sort(models, by_name_then_newest);
    return g_steal_pointer(&models);
}

bool pb_library_is_path(const char *wanted) {
    return strchr(wanted, '/') || is_ini_name(wanted);
}

PbModel *pb_library_find(const char *wanted, const PbDecoding *decoding, GError **error) {
    if (pb_library_is_path(wanted))
        return pb_model_load(wanted, decoding, error);
    g_autoptr(GPtrArray) models = pb_library_load(decoding, error);
    if (!models)
        return NULL;
    g_auto(GStrv) names = g_new0(char *, models->len + 1);
    for (guint i = 0; i < models->len; i++) {
        const PbModel *const model = models->pdata[i];
        names[i] = strchr(wanted, '@') ? g_strconcat(model->name, "@", model->revision, NULL)
                                       : g_strdup(model->name);
        if (g_ascii_strcasecmp(wanted, names[i]) == 0)
            return g_ptr_array_steal_index(models, i);
    }
    if (g_file_test(wanted, G_FILE_TEST_IS_REGULAR))
        return pb_model_load(wanted, decoding, error);
    g_autofree char *excerpt = pb_text_excerpt(wanted);
    g_autofree char *hint = pb_text_suggest(wanted, (const char *const *)names);
    g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                "unknown model \"%s\". %s `panelbench models list` shows them all.", excerpt, hint);
    return NULL;
}

GBytes *pb_library_template(void) {
    return pb_embedded_file("limits/template.ini");
}
