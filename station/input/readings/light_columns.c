#include "station/input/readings/light_columns.h"

#include "common/error.h"
#include "common/text/heading.h"
#include "common/text/number.h"
#include "station/input/fields.h"

#include <math.h>

static const char *const LUMINANCES[] = {
    "lv", "l",   "l_v",  "luminance", "lum",  "brightness", "cd/m2",  "cd/m^2",  "nit", "nits",
    "fl", "ftl", "亮度", "辉度",      "輝度", "亮度值",     "亮度lv", "亮度_lv", NULL};
static const char *const XS[] = {"x",        "cx",      "cie_x",   "ciex",  "sx",
                                 "xyz_x",    "色坐标x", "色座標x", "色度x", "x坐标",
                                 "色坐标_x", "色度_x",  NULL};
static const char *const YS[] = {"y",        "cy",      "cie_y",   "ciey",  "sy",
                                 "xyz_y",    "色坐标y", "色座標y", "色度y", "y坐标",
                                 "色坐标_y", "色度_y",  NULL};
static const char *const ZS[] = {"z", "xyz_z", NULL};

bool pb_is_luminance_heading(const char *cell) {
    return pb_field_matches(&(PbField){LUMINANCES, -1}, cell);
}

bool pb_is_light_heading(const char *cell) {
    return pb_is_luminance_heading(cell) || pb_field_matches(&(PbField){XS, -1}, cell) ||
           pb_field_matches(&(PbField){YS, -1}, cell) || pb_field_matches(&(PbField){ZS, -1}, cell);
}

typedef struct {
    size_t count;
    int columns[4];
} Found;

/* "X (mm)" is where the probe was. */
static bool is_distance(const char *cell) {
    const PbHeading heading = pb_heading_parse(cell);
    return g_strv_contains((const char *const[]){"mm", "cm", "px", NULL},
                           pb_heading_unit(&heading));
}

static Found find_all(const PbRow *row, const char *const *names) {
    const PbField field = {names, -1};
    Found found = {0, {-1, -1, -1, -1}};
    for (int i = 0; i < (int)row->count && found.count < G_N_ELEMENTS(found.columns); i++)
        if (pb_field_matches(&field, row->cells[i]) && !is_distance(row->cells[i]))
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

/* Of a Y and a y, the capital; among those that are written alike, the one in the `likely` column.
 */
static size_t find_capital(const PbRow *row, const Found *found, int likely) {
    size_t best = 0;
    int best_fit = -1;
    for (size_t i = 0; i < found->count; i++) {
        const char initial = row->cells[found->columns[i]][0];
        const int fit = 2 * (initial == 'X' || initial == 'Y') + (found->columns[i] == likely);
        best = fit > best_fit ? i : best;
        best_fit = MAX(fit, best_fit);
    }
    return best;
}

bool pb_light_columns_find(const PbTable *table, const PbRow *row, PbLightColumns *columns,
                           GError **error) {
    Found lvs = find_all(row, LUMINANCES);
    Found xs = find_all(row, XS);
    Found ys = find_all(row, YS);
    Found zs = find_all(row, ZS);
    *columns = (PbLightColumns){
        .luminance = take(&lvs, 0),
        .tristimulus = {-1, -1, take(&zs, 0)},
        .unit = find_all(row, (const char *const[]){"unit", "units", "lv_unit", NULL}).columns[0]};
    if (columns->tristimulus[2] >= 0) {
        columns->tristimulus[0] = take(&xs, find_capital(row, &xs, columns->tristimulus[2] - 2));
        columns->tristimulus[1] = take(&ys, find_capital(row, &ys, columns->tristimulus[2] - 1));
    }
    if (ys.count > xs.count) {
        /* The chromaticity's y follows its x. */
        const int likely = ys.columns[0] == xs.columns[0] + 1 ? ys.columns[1] : ys.columns[0];
        const int capital = take(&ys, find_capital(row, &ys, likely));
        columns->luminance = columns->luminance < 0 ? capital : columns->luminance;
    }
    columns->x = take(&xs, 0);
    columns->y = take(&ys, 0);
    if (columns->luminance < 0)
        columns->luminance = columns->tristimulus[1];
    if (lvs.count + xs.count + ys.count + zs.count > 0 || (columns->x < 0) != (columns->y < 0))
        return pb_table_fail(table, error,
                             "the columns of light are ambiguous. Head them Lv, x and y, or X, Y "
                             "and Z, once each.");
    const char *const heading = columns->luminance < 0 ? "" : row->cells[columns->luminance];
    if (!pb_heading_luminance_scale(table, heading, &columns->scale, error))
        return false;
    columns->has_unit = !isnan(columns->scale);
    columns->scale = columns->has_unit ? columns->scale : 1;
    return true;
}

bool pb_light_columns_take_unit(const PbTable *table, PbLightColumns *columns) {
    const char *const text = pb_table_cell(table, columns->luminance);
    if (!*text || g_ascii_isdigit(*text))
        return false;
    const PbHeading cell = pb_heading_parse(text);
    const double scale = pb_luminance_scale(cell.unit[0] ? cell.unit : cell.name);
    columns->scale = isnan(scale) || columns->is_unit_given ? columns->scale : scale;
    return !isnan(scale);
}

static bool read_luminance(const PbTable *table, const PbLightColumns *columns, double *cd_m2,
                           GError **error) {
    if (!pb_table_number(table, columns->luminance, "Lv", cd_m2, error))
        return false;
    const char *const unit = pb_table_cell(table, columns->unit);
    const double scale = *unit && !columns->is_unit_given && !isnan(*cd_m2)
                             ? pb_luminance_scale(pb_heading_parse(unit).name)
                             : columns->scale;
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
    const bool is_dark = (is_black || light->luminance_cd_m2 <= 0) &&
                         (columns->x < 0 || fabs(xy.x) + fabs(xy.y) <= 2);
    return (isnan(xy.x) && isnan(xy.y)) || is_dark ||
           pb_table_fail(table, error,
                         "x %s and y %s are no chromaticity: both lie between 0 and 1. Check for a "
                         "missing point, or a decimal comma between commas.",
                         pb_short(xy.x).text, pb_short(xy.y).text);
}
