#include "station/input/readings/patches.h"

#include "common/error.h"
#include "common/text/heading.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "limits/patterns.h"

#include <math.h>
#include <string.h>

enum { MAX_REMEMBERED_NAMES = 1024, MAX_REMEMBERED_BYTES = 64 };

static const struct {
    double white;
    const char *name;
} SCALES[] = {{63, "6 bits"},     {255, "8 bits"},  {1023, "10 bits"}, {4095, "12 bits"},
              {65535, "16 bits"}, {100, "percent"}, {1, "fractions"},  {1020, "8 bits times 4"}};

bool pb_patches_init(PbPatches *patches, PbTable *table, const PbModel *model,
                     PbReadingsLayout *layout, const char *assumed, GError **error) {
    *patches = (PbPatches){.table = table,
                           .model = model,
                           .layout = layout,
                           .assumed = pb_patch_named(model, assumed ? assumed : "white"),
                           .names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
    if (patches->assumed.kind != PB_PATCH_NAMED)
        return pb_fail(error, PB_ERROR_INPUT,
                       "--pattern is unknown. Give white, black, red, green or blue.");
    return !assumed || pb_patches_are_assumed(patches) ||
           pb_table_fail(table, error, "the file names its patterns. Leave out --pattern.");
}

void pb_patches_clear(PbPatches *patches) {
    g_clear_pointer(&patches->names, g_hash_table_unref);
}

static bool has(const PbPatches *patches, PbColumnKind kind) {
    return patches->layout->columns[kind] >= 0;
}

static const char *cell(const PbPatches *patches, PbColumnKind kind) {
    return pb_table_cell(patches->table, patches->layout->columns[kind]);
}

bool pb_patches_are_assumed(const PbPatches *patches) {
    const GArray *const groups = patches->layout->groups;
    bool lacks_one = false;
    for (guint i = 0; i < groups->len; i++)
        lacks_one |= g_array_index(groups, PbLightGroup, i).patch.kind == PB_PATCH_UNKNOWN;
    return lacks_one && !has(patches, PB_COLUMN_PATTERN) && !has(patches, PB_COLUMN_LEVEL) &&
           !has(patches, PB_COLUMN_RED);
}

static PbPatch look_up(PbPatches *patches, const char *name) {
    const PbPatch *const known = g_hash_table_lookup(patches->names, name);
    if (known)
        return *known;
    const PbPatch patch = pb_patch_named(patches->model, name);
    if (g_hash_table_size(patches->names) < MAX_REMEMBERED_NAMES &&
        strlen(name) < MAX_REMEMBERED_BYTES)
        g_hash_table_insert(patches->names, g_strdup(name), g_memdup2(&patch, sizeof patch));
    return patch;
}

/* NAN unless it is a number, with or without a percent sign. */
static double level_in(const char *text) {
    g_autofree char *digits = g_strndup(text, strlen(text) - (g_str_has_suffix(text, "%") ? 1 : 0));
    PbNumber number;
    return pb_number_scan(digits, &number) ? number.value : NAN;
}

/* Whether a column of levels tells how bright the named pattern was. The gray at a spot of
 * crosstalk is that of the model. */
static bool takes_a_level(const PbPatches *patches, const PbPatch *named) {
    PbPlace place = PB_CENTER;
    if (named->kind != PB_PATCH_NAMED || named->pattern.kind != PB_PATTERN_SOLID)
        return false;
    return !g_str_equal(named->pattern.name, "gray") || !has(patches, PB_COLUMN_POSITION) ||
           (pb_place_named(patches->model, cell(patches, PB_COLUMN_POSITION), &place) &&
            pb_place_same_spot(&place, &PB_CENTER));
}

/* In the file's own scale. *source is the column that says it. */
static PbPatch patch_of_row(PbPatches *patches, PbColumnKind *source) {
    const bool has_name = has(patches, PB_COLUMN_PATTERN);
    PbPatch patch =
        has_name ? look_up(patches, cell(patches, PB_COLUMN_PATTERN)) : patches->assumed;
    *source = PB_COLUMN_PATTERN;
    if (has(patches, PB_COLUMN_RED) && (!has_name || patch.kind == PB_PATCH_UNKNOWN)) {
        *source = PB_COLUMN_RED;
        patch = (PbPatch){.kind = PB_PATCH_LEVELS};
        for (PbColumnKind i = 0; i < 3; i++)
            patch.levels[i] = level_in(cell(patches, PB_COLUMN_RED + i));
    } else if (has(patches, PB_COLUMN_LEVEL) &&
               (!has_name || (*cell(patches, PB_COLUMN_LEVEL) && takes_a_level(patches, &patch)))) {
        const double level = level_in(cell(patches, PB_COLUMN_LEVEL));
        *source = PB_COLUMN_LEVEL;
        if (isnan(level) && !has_name)
            return look_up(patches, cell(patches, PB_COLUMN_LEVEL));
        patch.kind = PB_PATCH_LEVELS;
        for (size_t i = 0; i < 3; i++)
            patch.levels[i] = patch.pattern.first.level[i] > 0 ? level : 0;
    }
    return patch;
}

void pb_patches_survey(PbPatches *patches) {
    PbColumnKind source = PB_COLUMN_PATTERN;
    const PbPatch patch = patch_of_row(patches, &source);
    patches->has_red |= pb_patch_is_red(&patch);
    for (size_t i = 0; patch.kind == PB_PATCH_LEVELS && i < 3; i++) {
        patches->has_levels_in_columns |= source != PB_COLUMN_PATTERN;
        patches->has_odd_level |= fmod(patch.levels[i], 4) > 0;
        patches->highest_level = fmax(patches->highest_level, patch.levels[i]);
    }
}

/* By a heading such as "R (%)", "IRE" or "Gray (10 bit)"; else NAN. */
static double stated_white_level(const PbPatches *patches) {
    const int column =
        patches->layout->columns[has(patches, PB_COLUMN_RED) ? PB_COLUMN_RED : PB_COLUMN_LEVEL];
    const PbHeading heading = pb_heading_parse(column < 0 ? "" : patches->layout->headings[column]);
    char *word = NULL;
    const guint64 bits = g_ascii_strtoull(heading.unit, &word, 10);
    if (bits >= 6 && bits <= 16 && g_ascii_strncasecmp(word + strspn(word, " -"), "bit", 3) == 0)
        return (1 << bits) - 1;
    return strchr(heading.unit, '%') || g_str_equal(heading.name, "ire") ? 100 : NAN;
}

static const char *scale_name(double white_level) {
    for (size_t i = 0; i < G_N_ELEMENTS(SCALES); i++)
        if (white_level == SCALES[i].white)
            return SCALES[i].name;
    return NULL;
}

/* A log goes up to white, so its highest level shows its scale. NAN if that is none that is known.
 */
static double guess_white_level(const PbPatches *patches) {
    const double highest = patches->highest_level;
    if (isfinite(stated_white_level(patches)))
        return stated_white_level(patches);
    if (highest == 0 || (!patches->has_levels_in_columns && highest <= 255))
        return 255;
    return scale_name(highest) && !(highest == 1020 && patches->has_odd_level) ? highest : NAN;
}

bool pb_patches_settle(PbPatches *patches, double white_level, GError **error) {
    patches->white_level = white_level > 0 ? white_level : guess_white_level(patches);
    const bool is_long_form = has(patches, PB_COLUMN_PATTERN) && has(patches, PB_COLUMN_POSITION);
    /* Beside named patterns and places, a "level" that is no gray level is the user's own column.
     */
    if (is_long_form && has(patches, PB_COLUMN_LEVEL) && white_level == 0 &&
        !(patches->white_level >= 63)) {
        patches->layout->columns[PB_COLUMN_LEVEL] = -1;
        patches->white_level = 255;
        return true;
    }
    if (isnan(patches->white_level))
        return pb_fail_at(
            error, pb_table_name(patches->table), 0,
            "the highest level is %s, which is white in neither 6, 8, 10 nor 12 bits. "
            "Give the level of white with --white-level, such as 255 or 1023.",
            pb_short(patches->highest_level).text);
    patches->is_white_guessed =
        patches->has_levels_in_columns && white_level == 0 && isnan(stated_white_level(patches));
    const char *const name = scale_name(patches->white_level);
    if (patches->has_levels_in_columns || patches->highest_level > 0)
        pb_table_note(patches->table, "levels in %s, with white at %s%s.", name ? name : "a scale",
                      pb_short(patches->white_level).text,
                      white_level > 0 || isfinite(stated_white_level(patches))
                          ? ""
                          : " (a guess from the highest level; --white-level names another)");
    return true;
}

static bool name_levels(const PbPatches *patches, PbPatch *patch, GError **error) {
    double *const levels = patch->levels;
    int full = 0;
    int off = 0;
    PbColor color = PB_WHITE;
    for (size_t i = 0; i < 3; i++) {
        levels[i] *= 255 / patches->white_level;
        if (!(levels[i] >= 0 && levels[i] < 255.001))
            return pb_table_fail(
                patches->table, error,
                "a level is missing, or is no number from 0 to %s. Correct the row, "
                "or give --white-level.",
                pb_short(patches->white_level).text);
        off += levels[i] == 0;
        full += levels[i] > 254.999;
        color = levels[i] > 254.999 ? (PbColor)i : color;
    }
    const bool is_primary = full == 1 && off == 2;
    if (is_primary || full == 3 || off == 3) {
        patch->kind = PB_PATCH_NAMED;
        patch->pattern = is_primary ? pb_model_color(patches->model, color)
                                    : pb_model_gray(patches->model, full == 3 ? 255 : 0);
    } else if (levels[0] != levels[1] || levels[1] != levels[2]) {
        patch->kind = PB_PATCH_UNNEEDED;
    }
    return true;
}

bool pb_patches_read(PbPatches *patches, PbPatch *patch, GError **error) {
    PbColumnKind source = PB_COLUMN_PATTERN;
    *patch = patch_of_row(patches, &source);
    if (patch->kind != PB_PATCH_UNKNOWN && (!patch->needs_red || patches->has_red))
        return patch->kind != PB_PATCH_LEVELS || name_levels(patches, patch, error);
    g_autofree char *excerpt = pb_text_excerpt(cell(patches, source));
    if (patch->kind != PB_PATCH_UNKNOWN)
        return pb_table_fail(
            patches->table, error,
            "the pattern \"%s\" is ambiguous: G could be green or gray, and B blue "
            "or black. Write it out, in the file or with --rename.",
            excerpt);
    g_autofree char *hint = pb_text_suggest(excerpt, PB_PATTERN_NAMES);
    return pb_table_fail(patches->table, error, "unknown pattern \"%s\". %s", excerpt, hint);
}
