#include "limits/model_items.h"

#include "common/text/number.h"
#include "common/text/text.h"
#include "limits/patterns.h"

#include <math.h>
#include <string.h>

static PbItemSpec *add_item(PbModel *model, const PbItemKind *kind, const char *name) {
    PbItemSpec *const item = g_new0(PbItemSpec, 1);
    item->kind = *kind;
    item->kind.name = g_string_chunk_insert_const(model->strings, name);
    item->limits = (PbLimits){NAN, NAN, NAN};
    g_ptr_array_add(model->items, item);
    return item;
}

static void read_point_set(PbIni *ini, const PbModel *model, PbItemSpec *item, const char *section,
                           bool is_spread) {
    const PbIniEntry *const entry =
        pb_ini_get(ini, section, "points", is_spread ? "all" : "center");
    const int word =
        pb_text_index(entry->value, (const char *const[]){"all", "center", "centre", NULL});
    int numbers[PB_MAX_POINTS];
    if (word > 0) {
        item->points[item->point_count++] = &PB_CENTER;
    } else if (word == 0) {
        for (; item->point_count < model->point_count; item->point_count++)
            item->points[item->point_count] = &model->points[item->point_count];
    } else {
        item->point_count = pb_ini_integers(ini, entry, (PbRange){1, (double)model->point_count},
                                            numbers, PB_MAX_POINTS);
        for (size_t i = 0; i < item->point_count; i++)
            item->points[i] = &model->points[numbers[i] - 1];
    }
    if (is_spread && item->point_count < 2)
        pb_ini_fault(ini, entry->line ? entry : pb_ini_section(ini, "points"),
                     "%s needs at least two points.", item->kind.name);
}

static void read_formula(PbIni *ini, PbItemSpec *item) {
    const PbIniEntry *const entry = pb_ini_get(ini, item->kind.name, "formula", "min/max");
    g_auto(GStrv) words = pb_model_words(entry);
    g_autofree char *joined = g_strjoinv("", words);
    size_t formula = 0;
    while (PB_FORMULA_NAMES[formula] && g_ascii_strcasecmp(joined, PB_FORMULA_NAMES[formula]) != 0)
        formula++;
    if (!PB_FORMULA_NAMES[formula]) {
        pb_ini_fault(
            ini, entry,
            "unknown formula \"%s\". Choose from: min/max, max/min, (max-min)/max, min/mean.",
            entry->value);
        return;
    }
    item->formula = (PbFormula)formula;
    if (item->formula == PB_MAX_OVER_MIN || item->formula == PB_RANGE_OVER_MAX)
        item->kind.better = PB_LOWER;
    if (item->formula == PB_MAX_OVER_MIN) {
        item->kind.unit = "";
        item->kind.decimals = 3;
        item->kind.possible = (PbRange){1, 10};
    }
}

static bool read_is_uv(PbIni *ini, const char *section, const char *key, const char *fallback) {
    static const char *const SPACES[] = {"xy", "uv", "u'v'", NULL};
    return pb_ini_choice(ini, pb_ini_get(ini, section, key, fallback), SPACES) > 0;
}

static void read_load(PbIni *ini, const PbModel *model, PbItemSpec *item, bool is_standard) {
    static const char *const LOADS[] = {"black", "white", "gray_bars", NULL};
    const char *const section = is_standard ? "electrical" : item->kind.name;
    const int load = pb_ini_choice(ini, pb_ini_get(ini, section, "pattern", "black"), LOADS);
    pb_model_pattern(model, LOADS[load], &item->load);
    item->load.refresh_hz =
        pb_ini_number(ini, pb_ini_get(ini, section, "refresh_hz", pb_short(model->refresh_hz).text),
                      PB_REFRESH_RANGE_HZ);
}

static void set_up_item(PbIni *ini, const PbModel *model, PbItemSpec *item, bool is_standard) {
    const PbQuantity quantity = item->kind.quantity;
    const PbProcedureId procedure = item->kind.procedure;
    if (procedure == PB_LUMINANCE || procedure == PB_UNIFORMITY)
        read_point_set(ini, model, item, item->kind.name, procedure == PB_UNIFORMITY);
    if (procedure == PB_CONTRAST || procedure == PB_COLOR)
        read_point_set(ini, model, item, PB_PROCEDURE_NAMES[procedure], false);
    item->level = procedure == PB_LUMINANCE
                      ? pb_model_read_levels(ini, model, item->kind.name, "level", "255",
                                             (PbRange){1, 255}, 1)
                            .levels[0]
                      : 255;
    if (quantity == PB_LUMINANCE_SPREAD)
        read_formula(ini, item);
    if (quantity == PB_COLOR_SPREAD)
        item->in_uv = read_is_uv(ini, item->kind.name, "space", "uv");
    if (quantity == PB_GAMUT)
        item->in_uv = read_is_uv(ini, "color", "gamut_space", "xy");
    if (item->kind.procedure == PB_ELECTRICAL)
        read_load(ini, model, item, is_standard);
    if (quantity == PB_FLICKER_LEVEL && model->flicker.method == PB_FLICKER_FMA) {
        item->kind.unit = "%";
        item->kind.possible = (PbRange){0, 200};
    }
}

static void add_angles(PbIni *ini, PbModel *model, const PbItemKind *kind) {
    for (size_t i = 0; i < pb_ini_count(ini); i++) {
        const PbIniEntry *const entry = pb_ini_entry(ini, i);
        if (g_str_equal(entry->section, "limits") && pb_item_kind(entry->key) == kind)
            add_item(model, kind, entry->key);
    }
}

static void add_items(PbIni *ini, PbModel *model) {
    for (const PbItemKind *kind = PB_ITEM_KINDS; kind->name; kind++) {
        if (pb_item_kind_takes_contrast(kind))
            add_angles(ini, model, kind);
        else
            set_up_item(ini, model, add_item(model, kind, kind->name), true);
        for (size_t i = 0; i < pb_ini_count(ini); i++) {
            const char *const section = pb_ini_entry(ini, i)->section;
            if (!pb_item_is_of_family(kind, section) || pb_model_item(model, section))
                continue;
            set_up_item(ini, model, add_item(model, kind, section), false);
            if (!pb_ini_get(ini, "limits", section, NULL))
                pb_ini_fault(ini, pb_ini_entry(ini, i),
                             "[%s] sets up an item that [limits] does not have. Add a row for it.",
                             section);
        }
    }
}

static PbItemSpec *item_named_by(PbIni *ini, const PbModel *model, const PbIniEntry *entry) {
    pb_ini_get(ini, entry->section, entry->key, NULL);
    PbItemSpec *const item = pb_model_item(model, entry->key);
    if (item)
        return item;
    for (const PbItemKind *kind = PB_ITEM_KINDS; kind->name; kind++)
        if (pb_item_is_of_family(kind, entry->key))
            pb_ini_fault(ini, entry, "unknown item \"%s\". For a further %s, add a section [%s].",
                         entry->key, kind->name, entry->key);
    g_autofree const char **names = g_new0(const char *, model->items->len + 1);
    for (guint i = 0; i < model->items->len; i++)
        names[i] = ((const PbItemSpec *)model->items->pdata[i])->kind.name;
    g_autofree char *hint = pb_text_suggest(entry->key, names);
    pb_ini_fault(ini, entry, "unknown item \"%s\". %s", entry->key, hint);
    return NULL;
}

/* Slips that would let every panel pass. */
static void check_sense(PbIni *ini, const PbIniEntry *entry, const PbItemSpec *item) {
    const PbLimits *const limits = &item->limits;
    const bool higher = item->kind.better == PB_HIGHER;
    const bool is_spread = item->kind.quantity == PB_LUMINANCE_SPREAD;
    if (item->kind.better != PB_NEITHER && pb_limits_bound(limits) &&
        isnan(higher ? limits->min : limits->max))
        pb_ini_fault(ini, entry, "%s has a %s but no %s, though %s is worse. Check the columns%s.",
                     entry->key, higher ? "max" : "min", higher ? "min" : "max",
                     higher ? "less" : "more", is_spread ? " and the formula" : "");
    if ((is_spread || item->kind.quantity == PB_GAMUT) && limits->min > 0 && limits->min < 1)
        pb_ini_fault(ini, entry, "%s is in percent. Write %s, not %s.", entry->key,
                     pb_short(100 * limits->min).text, pb_short(limits->min).text);
}

/* A value is judged as shown, so it is shown at least as finely as its limits are given. */
static void widen_precision(PbItemSpec *item, double figure) {
    if (!isnan(figure))
        item->kind.decimals = MAX(item->kind.decimals, pb_decimals_needed(figure));
}

static void read_row(PbIni *ini, PbModel *model, const PbIniEntry *entry) {
    PbItemSpec *const item = item_named_by(ini, model, entry);
    if (!item)
        return;
    item->listed = true;
    item->limits = pb_model_read_limits(ini, entry, item->kind.possible);
    check_sense(ini, entry, item);
    widen_precision(item, item->limits.min);
    widen_precision(item, item->limits.max);
    /* Capability figures need many steps between the limits. */
    const double width = item->limits.max - item->limits.min;
    while (width > 0 && item->kind.decimals < 6 && width * pow(10, item->kind.decimals) < 99.9)
        item->kind.decimals++;
}

/* "U" or "1.5 U" as that factor; 0 for a value that is no multiple of U. */
static double read_guard_factor(PbIni *ini, const PbIniEntry *entry) {
    g_autofree char *text = pb_ini_text(entry);
    const size_t length = strlen(text);
    if (length == 0 || g_ascii_toupper(text[length - 1]) != 'U')
        return 0;
    text[length - 1] = '\0';
    g_strstrip(g_strdelimit(text, "*xX", ' '));
    return *text ? pb_ini_word_number(ini, entry, text, (PbRange){0.1, 5}) : 1;
}

static void read_guard_band(PbIni *ini, PbModel *model, const PbIniEntry *entry) {
    if (g_str_equal(entry->key, "marginal") || g_str_equal(entry->key, "all"))
        return;
    PbItemSpec *const item = item_named_by(ini, model, entry);
    if (!item)
        return;
    item->guard_factor = read_guard_factor(ini, entry);
    item->guard_band = item->guard_factor == 0 ? pb_ini_number(ini, entry, (PbRange){0, 999}) : 0;
    widen_precision(item, item->guard_band);
    if (!pb_limits_bound(&item->limits))
        pb_ini_fault(ini, entry, "%s has no limit to guard. Give it one in [limits].", entry->key);
    if (2 * item->guard_band > item->limits.max - item->limits.min)
        pb_ini_fault(ini, entry, "%s: the guard bands overlap. Make them narrower.", entry->key);
}

/* Comes before the items' own rows, which overrule it. */
static void read_common_guard_band(PbIni *ini, PbModel *model) {
    const PbIniEntry *const entry = pb_ini_get(ini, "guard_bands", "all", NULL);
    const double factor = entry ? read_guard_factor(ini, entry) : 0;
    if (entry && factor == 0)
        pb_ini_fault(ini, entry,
                     "all: write U for the expanded uncertainty, or a multiple such as 0.8 U.");
    for (guint i = 0; i < model->items->len; i++) {
        PbItemSpec *const item = model->items->pdata[i];
        item->guard_factor = pb_limits_bound(&item->limits) ? factor : 0;
    }
}

static void read_note(PbIni *ini, PbModel *model, const PbIniEntry *entry) {
    const char *const note = pb_model_keep_text(model, pb_ini_get(ini, "notes", entry->key, NULL));
    if (g_str_has_prefix(entry->key, "general")) {
        g_ptr_array_add(model->notes, g_strdup(note));
        return;
    }
    PbItemSpec *const item = item_named_by(ini, model, entry);
    if (item)
        item->note = note;
}

static void read_each(PbIni *ini, PbModel *model, const char *section,
                      void (*read)(PbIni *, PbModel *, const PbIniEntry *)) {
    pb_ini_section(ini, section);
    for (size_t i = 0; i < pb_ini_count(ini); i++)
        if (g_str_equal(pb_ini_entry(ini, i)->section, section))
            read(ini, model, pb_ini_entry(ini, i));
}

static bool has_a_limit(const PbModel *model) {
    for (guint i = 0; i < model->items->len; i++)
        if (pb_limits_bound(&((const PbItemSpec *)model->items->pdata[i])->limits))
            return true;
    return false;
}

void pb_model_read_items(PbIni *ini, PbModel *model) {
    add_items(ini, model);
    read_each(ini, model, "limits", read_row);
    if (!has_a_limit(model))
        pb_ini_omission(ini, "limits",
                        "there are no limits, so every panel would pass. Give at least one item a "
                        "min or a max under [limits].");
    read_common_guard_band(ini, model);
    read_each(ini, model, "guard_bands", read_guard_band);
    if (pb_ini_section(ini, "guard_bands"))
        model->marginal_passes =
            pb_ini_choice(ini, pb_ini_require(ini, "guard_bands", "marginal", "fail"),
                          (const char *const[]){"fail", "pass", NULL}) == 1;
    read_each(ini, model, "notes", read_note);
}
