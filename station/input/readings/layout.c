#include "station/input/readings/layout.h"

#include "common/error.h"
#include "common/text/heading.h"
#include "common/text/number.h"
#include "common/text/text.h"

#include <math.h>
#include <string.h>

enum { MAX_TITLE_ROWS = 200, MAX_HEADINGS = 1024 };

static const char *const *const NAMES[PB_COLUMN_KINDS] = {
    (const char *const[]){"pattern", "test_pattern", "picture", "image", "画面", "畫面", "测试画面",
                          "測試畫面", "图案", "圖案", NULL},
    PB_SERIAL_HEADINGS,
    (const char *const[]){"position", "pos", "point", "location", "spot", "place", "位置", "测点",
                          "測點", "点位", "點位", "测试点", "測試點", "测量点", "量測點", NULL},
    (const char *const[]){"file", "filename", "file_name", "path", "文件", "文件名", "檔案", NULL},
    (const char *const[]){"fma", "fma_percent", "fma_%", NULL},
    (const char *const[]){"level",     "gray",      "grey",       "gray_level", "grey_level",
                          "graylevel", "greylevel", "grayscale",  "greyscale",  "gray_scale",
                          "gl",        "code",      "code_value", "cv",         "ddl",
                          "ire",       "input",     "stimulus",   "灰阶",       "灰階",
                          "灰度",      NULL},
    (const char *const[]){"r", "red", "rgb_r", "r_in", "in_r", "r_level", "红", "紅", NULL},
    (const char *const[]){"g", "green", "rgb_g", "g_in", "in_g", "g_level", "绿", "綠", NULL},
    (const char *const[]){"b", "blue", "rgb_b", "b_in", "in_b", "b_level", "蓝", "藍", NULL},
};

/* These head the patterns only where none of the usual names does. */
static const char *const COLOUR_HEADINGS[] = {"color", "colour", "pattern_name",
                                              "颜色",  "顏色",   NULL};

static int find_column(const PbRow *row, const char *const *names, int after) {
    for (int i = after + 1; i < (int)row->count; i++)
        if (pb_field_matches(&(PbField){names, -1}, row->cells[i]))
            return i;
    return -1;
}

/* How many of a row's cells are known headings. 0 if none is a heading of values, or if the row has
 * a number that is no point's, as a setting or a reading does. */
static int count_headings(const PbRow *row) {
    int labels = 0;
    int values = 0;
    if (row->count > MAX_HEADINGS)
        return 0;
    for (size_t kind = 0; kind < PB_COLUMN_KINDS; kind++) {
        const bool is_there = find_column(row, NAMES[kind], -1) >= 0;
        *(kind == PB_COLUMN_FILE || kind == PB_COLUMN_FMA ? &values : &labels) += is_there;
    }
    const bool has_pattern = find_column(row, NAMES[PB_COLUMN_PATTERN], -1) >= 0;
    const bool has_position = find_column(row, NAMES[PB_COLUMN_POSITION], -1) >= 0;
    const bool is_long_form = has_pattern && has_position;
    /* "Pattern,white" and "Position,center" are settings. */
    const bool may_be_wide = !has_position && !(has_pattern && row->count == 2);
    double last_point = 0;
    for (size_t i = 0; i < row->count; i++) {
        PbNumber number;
        if (!is_long_form && pb_number_scan(row->cells[i], &number)) {
            if (number.value != 1 && number.value != last_point + 1)
                return 0;
            last_point = number.value;
        }
        values += pb_is_light_heading(row->cells[i]) ||
                  (may_be_wide && pb_is_wide_heading(row->cells[i]));
    }
    return values > 0 && last_point != 1 ? labels + values : 0;
}

bool pb_has_readings_headings(PbTable *table) {
    const PbRow *row = NULL;
    int rows = 0;
    while (rows++ < MAX_TITLE_ROWS && (row = pb_table_next(table)) && count_headings(row) == 0)
        ;
    /* A cover may name the items too, but has no numbers under them. */
    return row && rows <= MAX_TITLE_ROWS && pb_table_count_numbers(table) > 0;
}

/* What the rows above the headings say. */
typedef struct {
    GStrv last; /* may be NULL */
    double scale;
} Titles;

static void take_title(const PbRow *row, Titles *titles) {
    g_strfreev(titles->last);
    titles->last = pb_row_copy(row);
    for (size_t i = 0; i < row->count; i++) {
        const PbHeading heading = pb_heading_parse(row->cells[i]);
        const double scale = pb_luminance_scale(pb_heading_unit(&heading));
        const bool is_of_a_unit =
            heading.unit[0] || strstr(heading.name, "unit") ||
            (i > 0 && strstr(pb_heading_parse(row->cells[i - 1]).name, "unit"));
        titles->scale = is_of_a_unit && isfinite(scale) ? scale : titles->scale;
    }
}

/* The first row with the most headings. Rows are looked at only until readings have begun. */
static bool find_heading_row(PbTable *table, PbRowMark *best, Titles *titles, GError **error) {
    int most = 0;
    int rows_since = 0;
    const PbRow *row = NULL;
    pb_table_rewind(table);
    for (int rows = 0; rows < MAX_TITLE_ROWS && (row = pb_table_next(table)); rows++) {
        const int count = count_headings(row);
        if (count > most) {
            most = count;
            *best = pb_table_mark(table);
            rows_since = 0;
        } else if (most >= 4 && ++rows_since > 2) {
            break;
        }
    }
    if (most == 0)
        return pb_table_finish(table, error) &&
               pb_fail_at(
                   error, pb_table_name(table), 0,
                   "no column is headed \"Lv\" or \"file\", or by a point. Start with the row "
                   "\"serial,pattern,position,Lv,x,y\", or name your headings with --rename, "
                   "or their code page with --encoding.");
    pb_table_rewind(table);
    while ((row = pb_table_next(table)) && row->line < best->line)
        take_title(row, titles);
    return true;
}

static bool find_columns(const PbTable *table, PbReadingsLayout *layout, GError **error) {
    const PbRow row = {0, g_strv_length(layout->headings), (const char **)layout->headings};
    int *const columns = layout->columns;
    for (size_t kind = 0; kind < PB_COLUMN_KINDS; kind++) {
        columns[kind] = find_column(&row, NAMES[kind], -1);
        const int second = find_column(&row, NAMES[kind], columns[kind]);
        if (second >= 0 && kind >= PB_COLUMN_LEVEL && columns[PB_COLUMN_PATTERN] >= 0)
            columns[kind] = -1;
        else if (second >= 0)
            return pb_table_fail(
                table, error,
                "both \"%s\" and \"%s\" could be the column %s. Rename one, in the "
                "file or with --rename.",
                row.cells[columns[kind]], row.cells[second], NAMES[kind][0]);
    }
    if (columns[PB_COLUMN_PATTERN] < 0)
        columns[PB_COLUMN_PATTERN] = find_column(&row, COLOUR_HEADINGS, -1);
    bool has_light = false;
    for (size_t i = 0; i < row.count; i++)
        has_light |= pb_is_light_heading(row.cells[i]);
    /* With no other column of light, Red, Green and Blue are luminances and not levels. */
    if (!has_light ||
        MIN(columns[PB_COLUMN_RED], MIN(columns[PB_COLUMN_GREEN], columns[PB_COLUMN_BLUE])) < 0)
        columns[PB_COLUMN_RED] = columns[PB_COLUMN_GREEN] = columns[PB_COLUMN_BLUE] = -1;
    return true;
}

static bool find_groups(const PbTable *table, const PbModel *model, GStrv above,
                        PbReadingsLayout *layout, GError **error) {
    const int *const columns = layout->columns;
    if (columns[PB_COLUMN_POSITION] < 0 && columns[PB_COLUMN_RED] < 0 &&
        !pb_wide_table_find(table, model, layout->headings, above, layout->groups, error))
        return false;
    layout->is_wide = layout->groups->len > 0;
    if (layout->is_wide)
        return true;
    const PbRow row = {0, g_strv_length(layout->headings), (const char **)layout->headings};
    PbLightGroup group = {.place = PB_CENTER};
    if (!pb_light_columns_find(table, &row, &group.light, error))
        return false;
    g_array_append_val(layout->groups, group);
    return group.light.luminance >= 0 || group.light.x >= 0 || columns[PB_COLUMN_FILE] >= 0 ||
           columns[PB_COLUMN_FMA] >= 0 ||
           pb_table_fail(
               table, error,
               "no column is headed \"Lv\" or \"file\". Add one, or name it with --rename.");
}

/* Where headings take two rows, that of the serials may stand in the upper one alone. */
static void lower_serial_heading(GStrv headings, GStrv above) {
    for (size_t i = 0; above && above[i] && headings[i]; i++) {
        if (!*headings[i] && pb_field_matches(&(PbField){PB_SERIAL_HEADINGS, -1}, above[i])) {
            g_free(headings[i]);
            headings[i] = g_strdup(above[i]);
        }
    }
}

bool pb_readings_layout_find(PbTable *table, const PbModel *model, const char *unit,
                             PbReadingsLayout *layout, GError **error) {
    Titles titles = {NULL, 1};
    if (unit && isnan(pb_luminance_scale(unit)))
        return pb_fail(error, PB_ERROR_INPUT, "--unit is no unit of luminance. Give cd/m2 or fL.");
    if (!find_heading_row(table, &layout->heading_row, &titles, error))
        return false;
    g_auto(GStrv) above = titles.last;
    layout->headings = pb_row_copy(pb_table_row(table));
    layout->groups = g_array_new(FALSE, FALSE, sizeof(PbLightGroup));
    lower_serial_heading(layout->headings, above);
    if (!find_columns(table, layout, error) || !find_groups(table, model, above, layout, error))
        return false;
    for (guint i = 0; i < layout->groups->len; i++) {
        PbLightColumns *const light = &g_array_index(layout->groups, PbLightGroup, i).light;
        light->scale = unit              ? pb_luminance_scale(unit)
                       : light->has_unit ? light->scale
                                         : titles.scale;
        light->is_unit_given = unit != NULL;
    }
    return true;
}

void pb_readings_layout_guess_serial(PbReadingsLayout *layout) {
    static const char *const HEADINGS[] = {"id",       "sample",   "sample_id", "sample_no", "dut",
                                           "module",   "编号",     "編號",      "样品",      "樣品",
                                           "样品编号", "樣品編號", NULL};
    const PbRow row = {0, g_strv_length(layout->headings), (const char **)layout->headings};
    if (layout->is_wide)
        layout->columns[PB_COLUMN_SERIAL] = find_column(&row, HEADINGS, -1);
}

static void name_roles(const PbReadingsLayout *layout, const char **roles) {
    static const char *const TRISTIMULUS[] = {"X", "Y", "Z"};
    for (guint i = 0; i < layout->groups->len; i++) {
        const PbLightColumns *const light = &g_array_index(layout->groups, PbLightGroup, i).light;
        for (size_t j = 0; j < 3; j++)
            if (light->x < 0)
                roles[light->tristimulus[j] + 1] = TRISTIMULUS[j];
        roles[light->luminance + 1] = "Lv";
        roles[light->x + 1] = "x";
        roles[light->y + 1] = "y";
        roles[light->unit + 1] = "unit";
    }
    for (size_t kind = 0; kind < PB_COLUMN_KINDS; kind++)
        roles[layout->columns[kind] + 1] = NAMES[kind][0];
}

void pb_readings_layout_note(const PbTable *table, const PbReadingsLayout *layout) {
    const char *roles[MAX_HEADINGS + 1] = {0}; /* by column, from -1 */
    g_autoptr(GString) used = g_string_new(NULL);
    g_autoptr(GString) unused = g_string_new(NULL);
    name_roles(layout, roles);
    for (size_t i = 0; layout->headings[i]; i++) {
        const char *const role = roles[i + 1];
        g_autofree char *heading = pb_text_excerpt(layout->headings[i]);
        GString *const list = role ? used : unused;
        if (*heading)
            g_string_append_printf(list, "%s%s", list->len > 0 ? ", " : "", heading);
        if (role && g_ascii_strcasecmp(role, heading) != 0 &&
            (!layout->is_wide || (int)i == layout->columns[PB_COLUMN_SERIAL]))
            g_string_append_printf(list, " as %s", role);
    }
    const PbLightColumns *const light = &g_array_index(layout->groups, PbLightGroup, 0).light;
    pb_table_note(table, "%s %s%s%s%s.",
                  layout->is_wide ? "a column for each point or pattern:" : "columns", used->str,
                  light->luminance < 0 || light->unit >= 0 ? ""
                  : light->scale == 1                      ? "; luminance in cd/m2"
                                                           : "; luminance in fL",
                  unused->len > 0 ? "; not read: " : "", unused->str);
}

void pb_readings_layout_clear(PbReadingsLayout *layout) {
    g_strfreev(layout->headings);
    g_clear_pointer(&layout->groups, g_array_unref);
}
