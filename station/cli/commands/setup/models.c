/* models list, show, check and template. */
#include "limits/library.h"
#include "limits/model_file.h"
#include "limits/plan.h"
#include "reports/charts/panel_map.h"
#include "station/cli/commands/setup/commands.h"
#include "station/cli/text_table.h"

static json_t *identity_to_json(const PbModel *model) {
    g_autofree char *origin = g_filename_display_name(model->origin);
    json_t *const plans = json_array();
    for (guint i = 0; i < model->plans->len; i++)
        json_array_append_new(plans, json_string(g_array_index(model->plans, PbNamedPlan, i).name));
    return json_pack("{ss ss ss ss ss so}", "name", model->name, "revision", model->revision,
                     "description", model->description, "origin", origin, "digest", model->digest,
                     "plans", plans);
}

bool pb_command_models_list(PbInvocation *invocation, GError **error) {
    g_autoptr(GPtrArray) models = pb_library_load(&invocation->decoding, error);
    if (!models)
        return false;
    g_autoptr(PbTextTable) table = pb_text_table_new("llll");
    pb_text_table_row(table, "model", "revision", "description", "from");
    for (guint i = 0; i < models->len; i++) {
        const PbModel *const model = models->pdata[i];
        pb_text_table_row(table, model->name, model->revision, model->description, model->origin);
        if (pb_invocation_has(invocation, "json"))
            pb_print_json(identity_to_json(model));
    }
    if (!pb_invocation_has(invocation, "json"))
        pb_text_table_print(table, stdout, "");
    return true;
}

static json_t *limits_to_json(const PbModel *model) {
    json_t *const limits = json_object();
    for (guint i = 0; i < model->items->len; i++) {
        const PbItemSpec *const spec = model->items->pdata[i];
        if (spec->listed)
            json_object_set_new(
                limits, spec->kind.name,
                json_pack("{so so so ss so so ss?}", "min", pb_json_number(spec->limits.min), "typ",
                          pb_json_number(spec->limits.typ), "max", pb_json_number(spec->limits.max),
                          "unit", spec->kind.unit, "guard_band", pb_json_number(spec->guard_band),
                          "guard_band_times_uncertainty", pb_json_number(spec->guard_factor),
                          "note", spec->note));
    }
    return limits;
}

static json_t *model_to_json(const PbModel *model) {
    json_t *const json = identity_to_json(model);
    json_t *const settings = json_array();
    for (guint i = 0; i < model->settings->len; i++) {
        const PbSetting *const setting = &g_array_index(model->settings, PbSetting, i);
        json_array_append_new(settings,
                              json_pack("{ss ss ss sb ss?}", "section", setting->section, "key",
                                        setting->key, "value", setting->value, "default",
                                        setting->is_default, "assumed", setting->assumed));
    }
    json_t *const points = json_array();
    for (size_t i = 0; i < model->point_count; i++)
        json_array_append_new(
            points, json_pack("{sf sf}", "x", model->points[i].x, "y", model->points[i].y));
    json_object_update_new(json, json_pack("{so so so so}", "limits", limits_to_json(model),
                                           "points", points, "settings", settings, "notes",
                                           pb_json_strings(model->notes)));
    return json;
}

static void print_limits(const PbModel *model) {
    g_autoptr(PbTextTable) table = pb_text_table_new("lrrrll");
    pb_text_table_row(table, "item", "min", "typ", "max", "unit", "");
    for (guint i = 0; i < model->items->len; i++) {
        const PbItemSpec *const spec = model->items->pdata[i];
        const PbItem item = pb_item_unmeasured(spec);
        const PbItemTexts texts = pb_item_texts(&item);
        g_autofree char *guard =
            g_strconcat("guard band ", pb_short(spec->guard_band + spec->guard_factor).text,
                        spec->guard_factor > 0 ? " U" : "", NULL);
        if (spec->listed)
            pb_text_table_row(table, item.name, texts.min.text, texts.typ.text, texts.max.text,
                              item.unit, spec->guard_band + spec->guard_factor > 0 ? guard : "");
    }
    puts("\nLimits");
    pb_text_table_print(table, stdout, "  ");
}

static void print_settings(const PbModel *model) {
    g_autoptr(PbTextTable) table = pb_text_table_new("ll");
    const PbProcedures in_use = pb_model_procedures(model);
    const PbSetting *const settings = &g_array_index(model->settings, PbSetting, 0);
    for (guint i = 0; i < model->settings->len; i++) {
        if (settings[i].is_default && !(settings[i].bears_on & in_use))
            continue;
        g_autofree char *name = g_strjoin(".", settings[i].section, settings[i].key, NULL);
        g_autofree char *value = g_strconcat(settings[i].value,
                                             settings[i].assumed      ? "  (assumed)"
                                             : settings[i].is_default ? "  (default)"
                                                                      : "",
                                             NULL);
        pb_text_table_row(table, name, value);
    }
    for (guint i = 0; i < model->plans->len; i++) {
        const PbNamedPlan *const plan = &g_array_index(model->plans, PbNamedPlan, i);
        g_autofree char *name = g_strconcat("plans.", plan->name, NULL);
        g_autofree char *procedures = pb_procedures_text(plan->procedures);
        pb_text_table_row(table, name, procedures);
    }
    puts("\nSettings");
    pb_text_table_print(table, stdout, "  ");
}

static void print_list(const char *title, const GPtrArray *lines) {
    if (lines->len > 0)
        printf("\n%s\n", title);
    for (guint i = 0; i < lines->len; i++)
        pb_print_wrapped(stdout, "  ", lines->pdata[i]);
}

static void print_model(const PbModel *model) {
    printf("%s revision %s  %s  (%s)\n", model->name, model->revision, model->description,
           model->origin);
    print_limits(model);
    print_settings(model);
    g_autoptr(GPtrArray) assumptions = pb_model_assumptions(model, ~0U);
    print_list("Assumed, since the datasheet leaves it open", assumptions);
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < model->items->len; i++) {
        const PbItemSpec *const spec = model->items->pdata[i];
        if (spec->note)
            g_ptr_array_add(notes, g_strjoin(": ", spec->kind.name, spec->note, NULL));
    }
    for (guint i = 0; i < model->notes->len; i++)
        g_ptr_array_add(notes, g_strdup(model->notes->pdata[i]));
    print_list("Notes", notes);
}

bool pb_command_models_show(PbInvocation *invocation, GError **error) {
    g_autoptr(PbModel) model = pb_library_find(invocation->operand, &invocation->decoding, error);
    if (!model || (pb_invocation_has(invocation, "plot") &&
                   !pb_model_picture_save(model, pb_invocation_text(invocation, "plot"), error)))
        return false;
    if (pb_invocation_has(invocation, "json"))
        pb_print_json(model_to_json(model));
    else
        print_model(model);
    return true;
}

bool pb_command_models_check(PbInvocation *invocation, GError **error) {
    g_autoptr(PbModel) model =
        g_file_test(invocation->operand, G_FILE_TEST_EXISTS)
            ? pb_model_load(invocation->operand, &invocation->decoding, error)
            : pb_library_find(invocation->operand, &invocation->decoding, error);
    if (!model)
        return false;
    g_autoptr(json_t) limits = limits_to_json(model);
    g_autofree char *procedures =
        pb_procedures_text(g_array_index(model->plans, PbNamedPlan, 0).procedures);
    if (pb_invocation_has(invocation, "json"))
        pb_print_json(model_to_json(model));
    else
        printf("%s revision %s is sound, with %zu item%s. Its production plan: %s.\n", model->name,
               model->revision, json_object_size(limits), json_object_size(limits) == 1 ? "" : "s",
               *procedures ? procedures : "empty");
    return true;
}

bool pb_command_models_template(PbInvocation *invocation, GError **error) {
    (void)invocation;
    (void)error;
    g_autoptr(GBytes) text = pb_library_template();
    fputs(g_bytes_get_data(text, NULL), stdout);
    return true;
}
