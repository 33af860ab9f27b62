#include "limits/model_assumptions.h"

#include "common/text/text.h"

#include <string.h>

/* Datasheets seldom state these, and the result depends on them. */
static const char *const OPEN_QUESTIONS[] = {"points.columns",
                                             "points.rows",
                                             "crosstalk.window",
                                             "crosstalk.spots_in",
                                             "crosstalk.spots",
                                             "crosstalk.background",
                                             "flicker.method",
                                             "flicker.refresh_hz",
                                             "flicker.layout",
                                             "conditions.warmup_min",
                                             NULL};

static const char *const NOT_SETTINGS[] = {"limits",  "guard_bands", "notes",
                                           "assumed", "plans",       NULL};

static PbProcedures procedures_of(const PbModel *model, const char *section) {
    const PbItemSpec *const item = pb_model_item(model, section);
    const int procedure = pb_text_index(section, PB_PROCEDURE_NAMES);
    if (procedure >= 0)
        return PB_ONLY(procedure);
    if (item)
        return item->listed ? PB_ONLY(item->kind.procedure) : 0;
    if (g_str_equal(section, "points"))
        return PB_ONLY(PB_UNIFORMITY);
    return g_str_equal(section, "power") ? PB_ONLY(PB_ELECTRICAL) : ~0U;
}

static void add_setting(PbModel *model, const PbIniEntry *entry) {
    g_autofree char *path = g_strjoin(".", entry->section, entry->key, NULL);
    const bool is_open = entry->line == 0 && g_strv_contains(OPEN_QUESTIONS, path);
    const PbSetting setting = {
        .section = g_string_chunk_insert_const(model->strings, entry->section),
        .key = g_string_chunk_insert_const(model->strings, entry->key),
        .value = pb_model_keep_text(model, entry),
        .is_default = entry->line == 0,
        .assumed = is_open ? "the default; the model file does not say" : NULL,
        .bears_on = procedures_of(model, entry->section),
    };
    g_array_append_val(model->settings, setting);
}

/* The key is "section.key", or a section for all of its settings. */
static void mark_assumed(PbIni *ini, PbModel *model, const PbIniEntry *entry) {
    bool found = false;
    for (guint i = 0; i < model->settings->len; i++) {
        PbSetting *const setting = &g_array_index(model->settings, PbSetting, i);
        g_autofree char *path = g_strjoin(".", setting->section, setting->key, NULL);
        if (g_str_equal(entry->key, path) || g_str_equal(entry->key, setting->section)) {
            setting->assumed = pb_model_keep_text(model, entry);
            found = true;
        }
    }
    if (!found)
        pb_ini_fault(ini, entry,
                     "there is no setting \"%s\". Name a section, or a key as in flicker.method.",
                     entry->key);
}

void pb_model_read_assumptions(PbIni *ini, PbModel *model) {
    for (size_t i = 0; i < pb_ini_count(ini); i++)
        if (!g_strv_contains(NOT_SETTINGS, pb_ini_entry(ini, i)->section))
            add_setting(model, pb_ini_entry(ini, i));
    pb_ini_section(ini, "assumed");
    for (size_t i = 0; i < pb_ini_count(ini); i++)
        if (g_str_equal(pb_ini_entry(ini, i)->section, "assumed"))
            mark_assumed(ini, model, pb_ini_get(ini, "assumed", pb_ini_entry(ini, i)->key, NULL));
}
