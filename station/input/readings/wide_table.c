#include "station/input/readings/wide_table.h"

#include "common/error.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "station/input/readings/wide_heading.h"

typedef struct {
    bool is_light;
    PbWideHeading heading;
    PbLightGroup group;
} Column;

bool pb_is_wide_heading(const char *cell) {
    PbWideHeading heading;
    return pb_wide_heading_parse(cell, &heading);
}

/* A label in the row above goes on to the right until the next. The number of a setting such as
 * "Gain,1" is no label. Returns how many headings name a pattern or a place. */
static size_t parse_headings(GStrv headings, GStrv above, Column *columns) {
    const size_t above_count = above ? g_strv_length(above) : 0;
    const char *label = "";
    size_t count = 0;
    for (size_t i = 0; headings[i]; i++) {
        PbNumber number;
        if (i < above_count && *above[i])
            label = above_count < 3 && pb_number_scan(above[i], &number) ? "" : above[i];
        g_autofree char *both = g_strconcat(label, " ", headings[i], NULL);
        PbWideHeading *const heading = &columns[i].heading;
        const bool is_wide = *headings[i] && (pb_wide_heading_parse(both, heading) ||
                                              pb_wide_heading_parse(headings[i], heading));
        count += is_wide;
        columns[i].is_light = is_wide || pb_is_light_heading(headings[i]);
        if (!is_wide)
            g_strlcpy(heading->quantity, headings[i], sizeof heading->quantity);
    }
    return count;
}

/* In "L255" and "L0" the number is a level, and in "Lw, Lb" the b is black. */
static void settle_short_names(const PbModel *model, Column *columns, size_t count) {
    bool has_red = false;
    bool has_255 = false;
    for (size_t i = 0; i < count; i++) {
        const PbPatch patch = pb_patch_named(model, columns[i].heading.pattern);
        has_red |= pb_patch_is_red(&patch);
        has_255 |= g_str_equal(columns[i].heading.place, "255");
    }
    for (PbWideHeading *heading; count > 0 && (heading = &columns[--count].heading);) {
        const bool is_black_level = has_255 && g_str_equal(heading->place, "0");
        if (is_black_level || (!has_red && g_ascii_strcasecmp(heading->pattern, "b") == 0))
            g_strlcpy(heading->pattern, "black", sizeof heading->pattern);
        else if (g_str_equal(heading->place, "255") && !*heading->pattern)
            g_strlcpy(heading->pattern, "white", sizeof heading->pattern);
        if (is_black_level || g_str_equal(heading->place, "255"))
            heading->place[0] = '\0';
    }
}

static bool place_column(const PbTable *table, const PbModel *model, const char *text,
                         Column *column, GError **error) {
    const PbWideHeading *const heading = &column->heading;
    column->group =
        (PbLightGroup){.patch = pb_patch_named(model, heading->pattern), .place = PB_CENTER};
    if (!*heading->place || pb_place_named(model, heading->place, &column->group.place))
        return true;
    g_autofree char *excerpt = pb_text_excerpt(text);
    return pb_table_fail(
        table, error,
        "\"%s\" is no point of the model, which has the points 1 to %zu. Check the "
        "model, or leave the column out with --rename \"%s=\".",
        excerpt, model->point_count, excerpt);
}

static bool is_same_group(const PbLightGroup *a, const PbLightGroup *b) {
    return g_str_equal(a->patch.pattern.name, b->patch.pattern.name) &&
           g_str_equal(a->place.name, b->place.name);
}

/* Beside P1 to P9, columns with no point, such as x and y, belong to the middle point. A luminance
 * among them is more likely the mean of the points, and is not read. */
static void join_middle_point(Column *columns, size_t count) {
    for (size_t i = 0; i < count; i++) {
        Column *const loose = &columns[i];
        for (size_t j = 0; loose->is_light && !*loose->heading.place && j < count; j++) {
            const PbLightGroup *const middle = &columns[j].group;
            const char *const own = loose->group.patch.pattern.name;
            const bool is_same_pattern =
                g_str_equal(own, middle->patch.pattern.name) ||
                (g_str_equal(own, "white") && !*middle->patch.pattern.name);
            if (!columns[j].is_light || !*columns[j].heading.place || !is_same_pattern ||
                !pb_place_same_spot(&middle->place, &PB_CENTER))
                continue;
            loose->group = *middle;
            loose->is_light = !pb_is_luminance_heading(loose->heading.quantity);
            break;
        }
    }
}

static bool add_groups(const PbTable *table, Column *columns, size_t count, GArray *groups,
                       GError **error) {
    g_autofree const char **cells = g_new(const char *, count);
    for (size_t i = 0; i < count; i++) {
        if (!columns[i].is_light)
            continue;
        PbLightGroup group = columns[i].group;
        for (size_t j = 0; j < count; j++) {
            const bool belongs = columns[j].is_light && is_same_group(&group, &columns[j].group);
            cells[j] = belongs ? columns[j].heading.quantity : "";
            columns[j].is_light &= !belongs;
        }
        if (!pb_light_columns_find(table, &(PbRow){0, count, cells}, &group.light, error))
            return false;
        g_array_append_val(groups, group);
    }
    return true;
}

static void warn_of_missing_points(const PbTable *table, const PbModel *model,
                                   const GArray *groups) {
    guint64 highest = 0;
    for (guint i = 0; i < groups->len; i++)
        highest = MAX(
            highest, g_ascii_strtoull(g_array_index(groups, PbLightGroup, i).place.name, NULL, 10));
    if (highest > 0 && highest < model->point_count)
        pb_table_warn(table,
                      "its points end at %d, and the model has %zu. Check that both number them "
                      "alike.",
                      (int)highest, model->point_count);
}

bool pb_wide_table_find(const PbTable *table, const PbModel *model, GStrv headings, GStrv above,
                        GArray *groups, GError **error) {
    const size_t count = g_strv_length(headings);
    g_autofree Column *columns = g_new0(Column, count);
    if (parse_headings(headings, above, columns) == 0)
        return true;
    settle_short_names(model, columns, count);
    for (size_t i = 0; i < count; i++)
        if (columns[i].is_light && !place_column(table, model, headings[i], &columns[i], error))
            return false;
    join_middle_point(columns, count);
    if (!add_groups(table, columns, count, groups, error))
        return false;
    warn_of_missing_points(table, model, groups);
    return true;
}
