#include "limits/model_file.h"

#include "common/text/number.h"
#include "limits/model_assumptions.h"
#include "limits/model_geometry.h"
#include "limits/model_items.h"

#include <gsl/gsl_sort_int.h>
#include <math.h>

static const PbRange LEVEL_RANGE = {0, 255};

static const char *read_name(PbIni *ini, PbModel *model, const char *key, const char *example) {
    const PbIniEntry *const entry = pb_ini_require(ini, "model", key, example);
    g_autofree char *name = pb_ini_label(ini, entry);
    return g_string_chunk_insert_const(model->strings, name ? name : "");
}

static void read_size(PbIni *ini, const char *key, const char *example, PbRange range,
                      double size[2]) {
    const PbIniEntry *const entry = pb_ini_require(ini, "model", key, example);
    size[0] = size[1] = range.max;
    if (!entry)
        return;
    g_autofree char *value = pb_ini_text(entry);
    g_autoptr(GString) text = g_string_new(value);
    g_string_replace(text, "\u00D7", " ", 0);
    g_auto(GStrv) words = pb_ini_words(g_strdelimit(text->str, "xX*", ' '));
    if (g_strv_length(words) != 2) {
        pb_ini_fault(ini, entry, "%s: write width and height, such as \"%s\".", key, example);
        return;
    }
    for (size_t i = 0; i < 2; i++)
        size[i] = fmin(pb_ini_word_number(ini, entry, words[i], range), range.max);
}

/* Facts that people want on record, and that no calculation uses. */
static void accept_keys(PbIni *ini, const char *section, const char *const *keys) {
    for (; *keys; keys++)
        pb_ini_get(ini, section, *keys, NULL);
}

static void read_identity(PbIni *ini, PbModel *model) {
    model->name = read_name(ini, model, "name", "M215HW03");
    model->revision = read_name(ini, model, "revision", "1.0");
    const char *const description =
        pb_model_keep_text(model, pb_ini_get(ini, "model", "description", NULL));
    model->description = description ? description : "";
    const PbIniEntry *const serials = pb_ini_get(ini, "model", "serial_pattern", NULL);
    model->serial_pattern = pb_model_keep_text(model, serials);
    model->serial_regex = pb_ini_regex(ini, serials);
    double size[2];
    read_size(ini, "pixels", "1920 x 1080", (PbRange){16, 16384}, size);
    model->pixels = (PbPixels){(int)size[0], (int)size[1]};
    read_size(ini, "active_area_mm", "476.64 x 268.11", (PbRange){5, 4000}, size);
    model->width_mm = size[0];
    model->height_mm = size[1];
    model->refresh_hz =
        pb_ini_number(ini, pb_ini_get(ini, "model", "refresh_hz", "60"), PB_REFRESH_RANGE_HZ);
    model->top_gray =
        pb_ini_integer(ini, pb_ini_get(ini, "model", "white_gray", "255"), (PbRange){15, 255});
    pb_model_read_limits(ini, pb_ini_get(ini, "model", "frame_rate_hz", NULL), PB_REFRESH_RANGE_HZ);
    accept_keys(ini, "model",
                (const char *const[]){"maker", "document", "drive", "mode", "backlight", NULL});
}

static void read_conditions(PbIni *ini, PbModel *model) {
    model->warmup_min =
        pb_ini_number(ini, pb_ini_get(ini, "conditions", "warmup_min", "30"), (PbRange){0, 900});
    model->room_c =
        pb_ini_number(ini, pb_ini_get(ini, "conditions", "room_c", NULL), (PbRange){-60, 120});
    pb_ini_number(ini, pb_ini_get(ini, "conditions", "max_lux", NULL), (PbRange){0, 900});
    model->lamp_ma =
        pb_ini_number(ini, pb_ini_get(ini, "conditions", "lamp_ma", NULL), (PbRange){0, 9000});
    accept_keys(ini, "conditions", (const char *const[]){"room", "aperture", "instruments", NULL});
}

static void read_power(PbIni *ini, PbModel *model) {
    const PbRange volts = {0.5, 60};
    const PbIniEntry *const vdd = pb_ini_get(ini, "power", "vdd_v", NULL);
    model->power.vdd_v = pb_model_read_limits(ini, vdd, volts);
    model->power.absolute_max_v =
        pb_ini_number(ini, pb_ini_get(ini, "power", "absolute_max_v", NULL), volts);
    if (fmax(model->power.vdd_v.typ, model->power.vdd_v.max) > model->power.absolute_max_v)
        pb_ini_fault(ini, vdd, "vdd_v goes above absolute_max_v. Correct one of them.");
    for (int i = 0; i < PB_POWER_DELAYS; i++) {
        g_autofree char *key = g_strdup_printf("t%d_ms", i + 1);
        model->power.delays_ms[i] =
            pb_model_read_limits(ini, pb_ini_get(ini, "power", key, NULL), (PbRange){0, 60000});
    }
}

static double read_refresh_hz(PbIni *ini, const PbModel *model, const char *section) {
    return pb_ini_number(ini,
                         pb_ini_get(ini, section, "refresh_hz", pb_short(model->refresh_hz).text),
                         PB_REFRESH_RANGE_HZ);
}

static PbLevels read_levels(PbIni *ini, const PbModel *model, const char *section, const char *key,
                            const char *fallback, size_t least, size_t most) {
    const PbLevels levels =
        pb_model_read_levels(ini, model, section, key, fallback, LEVEL_RANGE, most);
    if (levels.count < least)
        pb_ini_fault(ini, pb_ini_get(ini, section, key, NULL), "%s: list at least %zu.", key,
                     least);
    return levels;
}

static void read_color(PbIni *ini, PbModel *model) {
    const PbRange lit = {1, 255};
    model->white_level =
        pb_model_read_levels(ini, model, "color", "white_level", "255", lit, 1).levels[0];
    model->color_shift_levels = pb_model_read_levels(ini, model, "gray_color_shift", "levels",
                                                     "64 128 191 255", lit, PB_MAX_LEVELS);
    if (model->color_shift_levels.count < 2)
        pb_ini_fault(ini, pb_ini_section(ini, "gray_color_shift"), "levels: list at least 2.");
}

static void read_crosstalk(PbIni *ini, PbModel *model) {
    model->crosstalk.refresh_hz = read_refresh_hz(ini, model, "crosstalk");
    model->crosstalk.background =
        pb_model_read_levels(ini, model, "crosstalk", "background", "127", (PbRange){1, 255}, 1)
            .levels[0];
    model->crosstalk.windows =
        read_levels(ini, model, "crosstalk", "window_levels", "0", 1, PB_MAX_WINDOWS);
    model->crosstalk.is_over_white =
        pb_ini_choice(ini, pb_ini_get(ini, "crosstalk", "relative_to", "gray"),
                      (const char *const[]){"gray", "white", NULL}) == 1;
    for (size_t i = 0; i < model->crosstalk.windows.count; i++)
        if (model->crosstalk.windows.levels[i] == model->crosstalk.background)
            pb_ini_fault(ini, pb_ini_section(ini, "crosstalk"),
                         "a window at the background's level shows no crosstalk. Change one.");
}

static void read_flicker(PbIni *ini, PbModel *model) {
    model->flicker.refresh_hz = read_refresh_hz(ini, model, "flicker");
    model->flicker.hz = pb_ini_number(
        ini, pb_ini_get(ini, "flicker", "hz", pb_short(model->flicker.refresh_hz / 2).text),
        (PbRange){0.5, 250});
    model->flicker.method = (PbFlickerMethod)pb_ini_choice(
        ini, pb_ini_get(ini, "flicker", "method", "rms"), PB_FLICKER_METHOD_NAMES);
    model->flicker.layout =
        (PbLayout)pb_ini_choice(ini, pb_ini_get(ini, "flicker", "layout", "dot"), PB_LAYOUT_NAMES);
    const PbLevels levels = read_levels(ini, model, "flicker", "levels", "127 0", 2, 2);
    model->flicker.lit_level = MAX(levels.levels[0], levels.levels[1]);
    model->flicker.other_level = MIN(levels.levels[0], levels.levels[1]);
}

/* By default a picture is held for eight times the slowest limit, so that a panel far too slow
 * still settles, and fails on its time instead of being refused. */
static int read_frames(PbIni *ini, const PbModel *model, PbProcedureId procedure) {
    double slowest_ms = procedure == PB_GRAY_TO_GRAY ? 25 : 0;
    for (guint i = 0; i < model->items->len; i++) {
        const PbItemSpec *const item = model->items->pdata[i];
        if (item->kind.procedure == procedure)
            slowest_ms = fmax(slowest_ms, fmax(item->limits.typ, item->limits.max));
    }
    const double hold_ms = CLAMP(8 * slowest_ms, 100, 400);
    const double frames = fmax(ceil(hold_ms * model->refresh_hz / 1000), 2);
    return pb_ini_integer(
        ini, pb_ini_get(ini, PB_PROCEDURE_NAMES[procedure], "frames", pb_short(frames).text),
        (PbRange){2, 600});
}

static void read_sweeps(PbIni *ini, PbModel *model) {
    model->response_frames = read_frames(ini, model, PB_RESPONSE);
    model->gray_to_gray_frames = read_frames(ini, model, PB_GRAY_TO_GRAY);
    model->gray_to_gray_levels =
        read_levels(ini, model, "gray_to_gray", "levels", "0 64 128 191 255", 2, 9);
    model->gamma_levels =
        pb_model_read_levels(ini, model, "gamma", "levels", "32 64 96 128 159 191 223",
                             (PbRange){1, 254}, PB_MAX_LEVELS);
    model->viewing_angle_count =
        pb_ini_integers(ini, pb_ini_get(ini, "viewing_angle", "angles_deg", "20 40 50 60 70 80 85"),
                        (PbRange){1, 89}, model->viewing_angles_deg, PB_MAX_ANGLES);
    gsl_sort_int(model->gray_to_gray_levels.levels, 1, model->gray_to_gray_levels.count);
    gsl_sort_int(model->viewing_angles_deg, 1, model->viewing_angle_count);
}

static void read_plans(PbIni *ini, PbModel *model) {
    const PbProcedures listed = pb_model_procedures(model);
    const PbNamedPlan standard[] = {{"production", listed & PB_PRODUCTION}, {"full", listed}};
    g_array_append_vals(model->plans, standard, G_N_ELEMENTS(standard));
    pb_ini_section(ini, "plans");
    for (size_t i = 0; i < pb_ini_count(ini); i++) {
        const PbIniEntry *const entry = pb_ini_entry(ini, i);
        if (!g_str_equal(entry->section, "plans"))
            continue;
        const PbNamedPlan plan = {g_string_chunk_insert_const(model->strings, entry->key),
                                  pb_ini_mask(ini, pb_ini_get(ini, "plans", entry->key, NULL),
                                              "procedure", PB_PROCEDURE_NAMES)};
        guint place = 0;
        while (place < G_N_ELEMENTS(standard) && !g_str_equal(standard[place].name, plan.name))
            place++;
        if (place < G_N_ELEMENTS(standard))
            g_array_index(model->plans, PbNamedPlan, place) = plan;
        else
            g_array_append_val(model->plans, plan);
    }
}

static PbModel *new_model(const char *origin, GBytes *text) {
    PbModel *const model = g_new0(PbModel, 1);
    model->items = g_ptr_array_new_with_free_func(g_free);
    model->plans = g_array_new(FALSE, FALSE, sizeof(PbNamedPlan));
    model->settings = g_array_new(FALSE, FALSE, sizeof(PbSetting));
    model->notes = g_ptr_array_new_with_free_func(g_free);
    model->strings = g_string_chunk_new(4096);
    size_t size = 0;
    const char *const data = g_bytes_get_data(text, &size);
    g_autofree char *digest = g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, text);
    model->origin = g_string_chunk_insert(model->strings, origin);
    model->text = g_string_chunk_insert_len(model->strings, data, (gssize)size);
    model->digest = g_string_chunk_insert(model->strings, digest);
    return model;
}

PbModel *pb_model_parse(const char *origin, GBytes *text, GError **error) {
    g_autoptr(PbIni) ini = pb_ini_parse(origin, text, error);
    if (!ini)
        return NULL;
    g_autoptr(PbModel) model = new_model(origin, text);
    read_identity(ini, model);
    read_conditions(ini, model);
    read_power(ini, model);
    read_color(ini, model);
    read_crosstalk(ini, model);
    read_flicker(ini, model);
    pb_model_read_geometry(ini, model);
    pb_model_read_items(ini, model);
    read_sweeps(ini, model);
    read_plans(ini, model);
    pb_model_read_assumptions(ini, model);
    return pb_ini_finish(ini, error) ? g_steal_pointer(&model) : NULL;
}

PbModel *pb_model_load(const char *path, const PbDecoding *decoding, GError **error) {
    g_autoptr(GBytes) text = pb_text_file_load(path, PB_INI_MAX_BYTES, decoding, error);
    return text ? pb_model_parse(path, text, error) : NULL;
}
