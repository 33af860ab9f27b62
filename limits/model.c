#include "limits/model.h"

#include <math.h>

void pb_model_free(PbModel *model) {
    g_ptr_array_unref(model->items);
    g_clear_pointer(&model->serial_regex, g_regex_unref);
    g_array_unref(model->plans);
    g_array_unref(model->settings);
    g_ptr_array_unref(model->notes);
    g_string_chunk_free(model->strings);
    g_free(model);
}

PbItemSpec *pb_model_item(const PbModel *model, const char *name) {
    for (guint i = 0; i < model->items->len; i++) {
        PbItemSpec *const item = model->items->pdata[i];
        if (g_str_equal(item->kind.name, name))
            return item;
    }
    return NULL;
}

PbProcedures pb_model_procedures(const PbModel *model) {
    PbProcedures procedures = 0;
    for (guint i = 0; i < model->items->len; i++) {
        const PbItemSpec *const item = model->items->pdata[i];
        if (item->listed)
            procedures |= PB_ONLY(item->kind.procedure);
    }
    return procedures;
}

int pb_model_level_of_gray(const PbModel *model, int gray) {
    return (int)lround(gray * 255.0 / model->top_gray);
}

int pb_model_gray_of_level(const PbModel *model, int level) {
    return (int)lround(level * model->top_gray / 255.0);
}

bool pb_limits_bound(const PbLimits *limits) {
    return !isnan(limits->min) || !isnan(limits->max);
}

static bool share_ground(const PbSetting *a, const PbSetting *b) {
    return g_str_equal(a->section, b->section) && g_strcmp0(a->assumed, b->assumed) == 0;
}

GPtrArray *pb_model_assumptions(const PbModel *model, PbProcedures procedures) {
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    const PbSetting *const settings = &g_array_index(model->settings, PbSetting, 0);
    for (guint i = 0; i < model->settings->len; i++) {
        guint first = 0;
        while (!share_ground(&settings[first], &settings[i]))
            first++;
        if (!settings[i].assumed || !(settings[i].bears_on & procedures) || first < i)
            continue;
        GString *line = g_string_new(NULL);
        g_string_printf(line, "[%s]", settings[i].section);
        for (guint j = i; j < model->settings->len; j++)
            if (share_ground(&settings[j], &settings[i]))
                g_string_append_printf(line, "%s %s = %s", j > i ? "," : "", settings[j].key,
                                       settings[j].value);
        g_string_append_printf(line, ": %s", settings[i].assumed);
        g_ptr_array_add(lines, g_string_free(line, FALSE));
    }
    return lines;
}
