#include "limits/model_geometry.h"

#include "common/text/number.h"

#include <math.h>
#include <string.h>

enum { MAX_GRID_LINES = 9 };

typedef struct {
    double mm, pixels;
} Side;

static Side side_of(const PbModel *model, bool is_height) {
    return is_height ? (Side){model->height_mm, model->pixels.height}
                     : (Side){model->width_mm, model->pixels.width};
}

/* 0.1, 10%, 1/6, 25mm, 256px, or either from the far edge with a minus, as a fraction of the side.
 */
static double read_coordinate(PbIni *ini, const PbIniEntry *entry, const char *word, Side side) {
    g_autofree char *digits = g_strdup(word);
    char *const slash = strchr(digits, '/');
    double fraction = NAN;
    if (g_str_has_suffix(digits, "mm") || g_str_has_suffix(digits, "px")) {
        const double size = g_str_has_suffix(digits, "mm") ? side.mm : side.pixels;
        digits[strlen(digits) - 2] = '\0';
        fraction = pb_ini_word_number(ini, entry, digits, (PbRange){-size, size}) / size;
        fraction += fraction < 0 ? 1 : 0;
    } else if (slash) {
        *slash = '\0';
        fraction = pb_ini_word_number(ini, entry, digits, (PbRange){0, 999});
        fraction /= pb_ini_word_number(ini, entry, slash + 1, (PbRange){1, 999});
    } else {
        PbNumber number;
        fraction = pb_number_scan(word, &number) ? number.value
                                                 : pb_model_read_amount(ini, entry, word, 1);
    }
    if (fraction > 0 && fraction < 1)
        return fraction;
    pb_ini_fault(
        ini, entry,
        "%s: %s is not inside the active area. Write 0.1, 10%%, 1/6, 25mm, 256px, or -25mm from "
        "the right or bottom edge.",
        entry->key, word);
    return 0.5;
}

static size_t read_grid_lines(PbIni *ini, const char *key, Side side, double *fractions) {
    const PbIniEntry *const entry = pb_ini_get(ini, "points", key, "10% 50% 90%");
    g_auto(GStrv) words = pb_model_words(entry);
    const size_t count = g_strv_length(words);
    if (count == 0 || count > MAX_GRID_LINES) {
        pb_ini_fault(ini, entry, "%s: list 1 to %d places.", key, MAX_GRID_LINES);
        return 0;
    }
    for (size_t i = 0; i < count; i++)
        fractions[i] = read_coordinate(ini, entry, words[i], side);
    return count;
}

static void add_point(PbIni *ini, const PbIniEntry *entry, PbModel *model, double x, double y) {
    PbPlace *const point = &model->points[model->point_count++];
    *point = (PbPlace){.x = x, .y = y};
    g_snprintf(point->name, sizeof point->name, "%zu", model->point_count);
    for (const PbPlace *other = model->points; other < point; other++)
        if (pb_place_same_spot(other, point))
            pb_ini_fault(ini, entry, "point %s is at the same place as point %s. Move one.",
                         point->name, other->name);
}

static void read_grid(PbIni *ini, PbModel *model) {
    double columns[MAX_GRID_LINES];
    double rows[MAX_GRID_LINES];
    const size_t column_count = read_grid_lines(ini, "columns", side_of(model, false), columns);
    const size_t row_count = read_grid_lines(ini, "rows", side_of(model, true), rows);
    for (size_t row = 0; row < row_count; row++)
        for (size_t column = 0; column < column_count; column++)
            add_point(ini, pb_ini_section(ini, "points"), model, columns[column], rows[row]);
}

/* Reads x and y, and x and y again, for as many as `count` says. */
static void read_pairs(PbIni *ini, const PbIniEntry *entry, const PbModel *model, double *fractions,
                       size_t count) {
    g_auto(GStrv) words = pb_model_words(entry);
    const bool complete = g_strv_length(words) == count;
    if (!complete)
        pb_ini_fault(ini, entry, "%s: write %s.", entry->key,
                     count == 2 ? "x and y, such as \"25% 10mm\""
                                : "left, top, right and bottom, such as \"1/3 1/3 2/3 2/3\"");
    for (size_t i = 0; i < count; i++)
        fractions[i] =
            complete ? read_coordinate(ini, entry, words[i], side_of(model, i % 2)) : 0.5;
}

static const PbIniEntry *numbered_entry(PbIni *ini, size_t number) {
    char key[8];
    g_snprintf(key, sizeof key, "%zu", number);
    return pb_ini_get(ini, "points", key, NULL);
}

/* Numbered points carry on from the grid's last, or with a point 1 take its place. */
static void read_points(PbIni *ini, PbModel *model) {
    const PbIniEntry *entry = numbered_entry(ini, 1);
    if (!entry)
        read_grid(ini, model);
    else if (pb_ini_get(ini, "points", "columns", NULL) || pb_ini_get(ini, "points", "rows", NULL))
        pb_ini_fault(ini, entry,
                     "point 1 belongs to the grid. Number further points on from its "
                     "last, or leave out columns and rows.");
    while (model->point_count < PB_MAX_POINTS &&
           (entry = numbered_entry(ini, model->point_count + 1))) {
        double at[2];
        read_pairs(ini, entry, model, at, 2);
        add_point(ini, entry, model, at[0], at[1]);
    }
}

static void read_crosstalk(PbIni *ini, PbModel *model) {
    double *const rect = model->crosstalk.rect;
    const PbIniEntry *const window = pb_ini_get(ini, "crosstalk", "window", "1/3 1/3 2/3 2/3");
    read_pairs(ini, window, model, rect, 4);
    if (rect[0] >= rect[2] || rect[1] >= rect[3])
        pb_ini_fault(ini, window, "window: the order is left, top, right, bottom.");

    const PbIniEntry *const inset = pb_ini_get(ini, "crosstalk", "spots_in", "1/6 1/6");
    double in[2];
    read_pairs(ini, inset, model, in, 2);
    const double at[PB_SPOT_COUNT][2] = {
        {0.5, in[1]}, {0.5, 1 - in[1]}, {in[0], 0.5}, {1 - in[0], 0.5}};
    model->crosstalk.used_spots = pb_ini_mask(
        ini, pb_ini_get(ini, "crosstalk", "spots", "top bottom left right"), "spot", PB_SPOT_NAMES);
    for (unsigned i = 0; i < PB_SPOT_COUNT; i++) {
        PbPlace *const spot = &model->crosstalk.spots[i];
        *spot = (PbPlace){.x = at[i][0], .y = at[i][1]};
        g_strlcpy(spot->name, PB_SPOT_NAMES[i], sizeof spot->name);
        const bool in_columns = spot->x >= rect[0] && spot->x <= rect[2];
        const bool in_rows = spot->y >= rect[1] && spot->y <= rect[3];
        if ((model->crosstalk.used_spots & (1U << i)) && in_columns == in_rows)
            pb_ini_fault(ini, inset->line ? inset : window,
                         "the %s spot lies %s. Change window or spots_in.", spot->name,
                         in_rows ? "inside the window"
                                 : "on no row or column of the window, where it sees no crosstalk");
    }
}

void pb_model_read_geometry(PbIni *ini, PbModel *model) {
    read_points(ini, model);
    read_crosstalk(ini, model);
}
