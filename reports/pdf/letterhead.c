#include "reports/pdf/letterhead.h"

#include "common/text/ini_value.h"

const char *const PB_PAPER_NAMES[] = {"a4", "letter", NULL};

static char *find_settings(void) {
    const char *const chosen = g_getenv("PANELBENCH_SETTINGS");
    if (chosen && *chosen)
        return g_strdup(chosen);
    const char *const folders[] = {g_get_user_config_dir(), "/etc"};
    for (size_t i = 0; i < G_N_ELEMENTS(folders); i++) {
        g_autofree char *path = g_build_filename(folders[i], "panelbench", "settings.ini", NULL);
        if (g_file_test(path, G_FILE_TEST_EXISTS))
            return g_steal_pointer(&path);
    }
    return NULL;
}

bool pb_letterhead_load(PbLetterhead *letterhead, const PbDecoding *decoding, GError **error) {
    *letterhead = (PbLetterhead){0};
    g_autofree char *path = find_settings();
    g_autoptr(GBytes) text =
        path ? pb_text_file_load(path, PB_INI_MAX_BYTES, decoding, error) : NULL;
    g_autoptr(PbIni) ini = text ? pb_ini_parse(path, text, error) : NULL;
    if (!ini)
        return !path;
    g_autofree char *company = pb_ini_label(ini, pb_ini_get(ini, "report", "company", NULL));
    g_autofree char *logo = pb_ini_text(pb_ini_get(ini, "report", "logo", NULL));
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autofree char *folder = g_path_get_dirname(absolute);
    g_autofree char *logo_path = logo ? g_canonicalize_filename(logo, folder) : NULL;
    *letterhead = (PbLetterhead){
        pb_ini_choice(ini, pb_ini_get(ini, "report", "paper", NULL), PB_PAPER_NAMES) == 1,
        g_intern_string(company), g_intern_string(logo_path)};
    return pb_ini_finish(ini, error);
}
