#include "station/input/viewing_file.h"

#include "common/error.h"
#include "common/text/heading.h"
#include "common/text/number.h"
#include "station/input/fields.h"

#include <math.h>

enum { THETA, PHI, CONTRAST, WHITE, BLACK, FIELD_COUNT };
enum { MAX_READINGS = 4000 };

const PbTableKind PB_VIEWING_TABLE = {.max_bytes = (size_t)128 << 20, .max_lines = 1000000};

static const char *const *const NAMES[FIELD_COUNT] = {
    (const char *const[]){"theta", "\u03B8", "polar", "polar_angle", "inclination", "tilt", NULL},
    (const char *const[]){"phi", "\u03C6", "azimuth", "azimuth_angle", NULL},
    (const char *const[]){"contrast", "cr", "contrast_ratio", NULL},
    (const char *const[]){"white", "lw", "l_white", "lv_white", "white_lv", "white_luminance",
                          "luminance_white", "y_white", NULL},
    (const char *const[]){"black", "lb", "lk", "l_black", "lv_black", "black_lv", "black_luminance",
                          "luminance_black", "y_black", NULL},
};

typedef struct {
    PbField fields[FIELD_COUNT];
    double scales[FIELD_COUNT];
    size_t width;
} Layout;

static bool find_layout(PbTable *table, Layout *layout, GError **error) {
    PbField *const fields = layout->fields;
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        fields[i] = (PbField){NAMES[i], -1};
        layout->scales[i] = 1;
    }
    bool found = false;
    if (!pb_fields_find(table, fields, FIELD_COUNT, &found, error))
        return false;
    if (fields[PHI].column < 0 ||
        (fields[CONTRAST].column < 0 && MIN(fields[WHITE].column, fields[BLACK].column) < 0))
        return pb_fail_at(error, pb_table_name(table), found ? pb_table_row(table)->line : 0,
                          "a viewing table needs columns headed theta, phi, and either contrast or "
                          "white and black.");
    for (size_t i = THETA; i <= PHI; i++)
        if (g_ascii_strncasecmp(pb_heading_parse(pb_table_cell(table, fields[i].column)).unit,
                                "rad", 3) == 0)
            layout->scales[i] = 180 / G_PI;
    layout->width = pb_table_row(table)->count;
    return pb_field_luminance_scale(table, fields[WHITE].column, &layout->scales[WHITE], error) &&
           pb_field_luminance_scale(table, fields[BLACK].column, &layout->scales[BLACK], error);
}

static bool read_values(const PbTable *table, const Layout *layout, double *values,
                        GError **error) {
    if (!pb_fields_check_width(table, layout->width, error))
        return false;
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        if (!pb_table_number(table, layout->fields[i].column, NAMES[i][0], &values[i], error))
            return false;
        values[i] *= layout->scales[i];
    }
    if (isnan(values[CONTRAST]))
        values[CONTRAST] = values[WHITE] / values[BLACK];
    if (!(fabs(values[THETA]) <= 90.01 && fabs(values[PHI]) <= 360.01))
        return pb_table_fail(table, error, "theta must be within 90 degrees, and phi within 360.");
    if (!(values[CONTRAST] > 0 && values[CONTRAST] < 1e9))
        return pb_table_fail(table, error,
                             "there is no contrast here: a figure is missing, zero or negative. "
                             "Correct the row or remove it.");
    return true;
}

static bool add_row(const PbTable *table, const double *values, GPtrArray *readings,
                    GError **error) {
    const double phi_deg = fmod(values[PHI] + (values[THETA] < 0 ? 900 : 720), 360);
    const double quadrant = round(phi_deg / 90);
    PbAcquisition what = {.kind = PB_READ_CONTRAST, .pattern.name = "viewing", .place = PB_CENTER};
    what.place.theta_deg = pb_round(fabs(values[THETA]), 3);
    what.place.phi_deg = fmod(90 * quadrant, 360);
    if (what.place.theta_deg > 0 && fabs(phi_deg - 90 * quadrant) > 0.01)
        return true;
    const PbReading *const twin = pb_readings_find(readings, &what);
    /* Each sweep passes through the normal, and reads a little differently there. */
    if (twin && what.place.theta_deg > 0 && fabs(twin->value / values[CONTRAST] - 1) > 0.02)
        return pb_table_fail(
            table, error, "theta %s, phi %s is there already with another contrast. Keep one.",
            pb_short(what.place.theta_deg).text, pb_short(what.place.phi_deg).text);
    if (readings->len >= MAX_READINGS)
        return pb_table_fail(table, error, "there are more than %d angles. Take wider steps.",
                             MAX_READINGS);
    if (!twin)
        pb_readings_add(readings, &what)->value = values[CONTRAST];
    return true;
}

bool pb_viewing_from_table(PbTable *table, GPtrArray *readings, GError **error) {
    Layout layout;
    if (!find_layout(table, &layout, error))
        return false;
    const guint before = readings->len;
    for (const PbRow *row; (row = pb_table_next(table));) {
        double values[FIELD_COUNT];
        if (row->cells[0][0] == '#' ||
            pb_field_matches(&layout.fields[THETA],
                             pb_table_cell(table, layout.fields[THETA].column)))
            continue;
        if (!read_values(table, &layout, values, error) || !add_row(table, values, readings, error))
            return false;
    }
    return pb_table_finish(table, error) &&
           (readings->len > before ||
            pb_fail_at(error, pb_table_name(table), 0, "no row has a phi of 0, 90, 180 or 270."));
}

bool pb_viewing_load(const char *path, const PbDecoding *decoding, GPtrArray *readings,
                     GError **error) {
    g_autoptr(PbTable) table = pb_table_open(path, &PB_VIEWING_TABLE, decoding, error);
    return table && pb_viewing_from_table(table, readings, error);
}
