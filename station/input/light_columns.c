#include "station/input/light_columns.h"

#include "common/error.h"
#include "common/text/heading.h"
#include "common/text/number.h"
#include "station/input/fields.h"

#include <math.h>

typedef struct {
    size_t count;
    int columns[4];
} Found;

static Found find_all(const PbRow *row, const char *const *names) {
    const PbField field = {names, -1};
    Found found = {0, {-1, -1, -1, -1}};
    for (int i = 0; i < (int)row->count && found.count < G_N_ELEMENTS(found.columns); i++)
        if (pb_field_matches(&field, row->cells[i]))
            found.columns[found.count++] = i;
    return found;
}

static int take(Found *found, size_t index) {
    if (index >= found->count)
        return -1;
    const int column = found->columns[index];
    found->columns[index] = found->columns[--found->count];
    return column;
}

/* Of a Y and a y, the capital; where both are written alike, the one in the `likely` column. */
static size_t find_capital(const PbRow *row, const Found *found, int likely) {
    if (found->count < 2)
        return 0;
    const bool first = g_ascii_isupper(row->cells[found->columns[0]][0]);
    const bool second = g_ascii_isupper(row->cells[found->columns[1]][0]);
    return first != second ? second : found->columns[1] == likely;
}

bool pb_light_columns_find(const PbTable *table, PbLightColumns *columns, GError **error) {
    const PbRow *const row = pb_table_row(table);
    Found lvs =
        find_all(row, (const char *const[]){"lv", "l", "l_v", "luminance", "lum", "brightness",
                                            "cd/m2", "cd/m^2", "nit", "nits", "fl", "ftl", NULL});
    Found xs = find_all(row, (const char *const[]){"x", "cx", "cie_x", "ciex", "sx", NULL});
    Found ys = find_all(row, (const char *const[]){"y", "cy", "cie_y", "ciey", "sy", NULL});
    Found zs = find_all(row, (const char *const[]){"z", NULL});
    *columns = (PbLightColumns){
        .luminance = take(&lvs, 0),
        .tristimulus = {-1, -1, take(&zs, 0)},
        .unit = find_all(row, (const char *const[]){"unit", "units", "lv_unit", NULL}).columns[0]};
    if (columns->tristimulus[2] >= 0) {
        columns->tristimulus[0] = take(&xs, find_capital(row, &xs, columns->tristimulus[2] - 2));
        columns->tristimulus[1] = take(&ys, find_capital(row, &ys, columns->tristimulus[2] - 1));
    } else if (ys.count > xs.count) {
        /* The chromaticity's y follows its x. */
        const int likely = ys.columns[0] == xs.columns[0] + 1 ? ys.columns[1] : ys.columns[0];
        columns->tristimulus[1] = take(&ys, find_capital(row, &ys, likely));
    }
    columns->x = take(&xs, 0);
    columns->y = take(&ys, 0);
    if (columns->luminance < 0)
        columns->luminance = columns->tristimulus[1];
    if (lvs.count + xs.count + ys.count + zs.count > 0 || (columns->x < 0) != (columns->y < 0))
        return pb_table_fail(table, error,
                             "the columns of light are ambiguous. Head them Lv, x and y, or X, Y "
                             "and Z, once each.");
    return pb_field_luminance_scale(table, columns->luminance, &columns->scale, error);
}

bool pb_light_columns_take_unit(const PbTable *table, PbLightColumns *columns) {
    const PbHeading cell = pb_heading_parse(pb_table_cell(table, columns->luminance));
    const double scale = pb_luminance_scale(cell.unit[0] ? cell.unit : cell.name);
    columns->scale = isnan(scale) ? columns->scale : scale;
    return !isnan(scale);
}

static bool read_luminance(const PbTable *table, const PbLightColumns *columns, double *cd_m2,
                           GError **error) {
    if (!pb_table_number(table, columns->luminance, "Lv", cd_m2, error))
        return false;
    const char *const unit = pb_table_cell(table, columns->unit);
    const double scale =
        *unit && !isnan(*cd_m2) ? pb_luminance_scale(pb_heading_parse(unit).name) : columns->scale;
    if (isnan(scale))
        return pb_table_fail(table, error, "the unit is not one of luminance. Use cd/m2 or fL.");
    *cd_m2 *= scale;
    return !(fabs(*cd_m2) > 1e7) || pb_table_fail(table, error, "Lv is over range. Measure again.");
}

static bool read_xy(const PbTable *table, const PbLightColumns *columns, PbChromaticity *xy,
                    GError **error) {
    PbXyz xyz;
    if (!pb_table_number(table, columns->x, "x", &xy->x, error) ||
        !pb_table_number(table, columns->y, "y", &xy->y, error) ||
        !pb_table_number(table, columns->tristimulus[0], "X", &xyz.X, error) ||
        !pb_table_number(table, columns->tristimulus[1], "Y", &xyz.Y, error) ||
        !pb_table_number(table, columns->tristimulus[2], "Z", &xyz.Z, error))
        return false;
    const double sum = xyz.X + xyz.Y + xyz.Z;
    if (isnan(xy->x) && isnan(xy->y))
        *xy = (PbChromaticity){xyz.X / sum, xyz.Y / sum};
    return true;
}

bool pb_light_columns_read(const PbTable *table, const PbLightColumns *columns, bool is_black,
                           PbLight *light, GError **error) {
    if (!read_luminance(table, columns, &light->luminance_cd_m2, error) ||
        !read_xy(table, columns, &light->xy, error))
        return false;
    const PbChromaticity xy = light->xy;
    if (pb_xy_is_possible(xy))
        return true;
    light->xy = (PbChromaticity){NAN, NAN};
    const bool is_dark = (is_black || light->luminance_cd_m2 <= 0) && fabs(xy.x) + fabs(xy.y) <= 2;
    return (isnan(xy.x) && isnan(xy.y)) || is_dark ||
           pb_table_fail(table, error,
                         "x %s and y %s are no chromaticity: both lie between 0 and 1. Check for a "
                         "missing point, or a decimal comma between commas.",
                         pb_short(xy.x).text, pb_short(xy.y).text);
}
