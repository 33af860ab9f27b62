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
                          "white and black; or a matrix with theta\\phi in its corner.");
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
    return true;
}

static bool read_list(PbTable *table, GArray *samples, GError **error) {
    Layout layout;
    if (!find_layout(table, &layout, error))
        return false;
    for (const PbRow *row; (row = pb_table_next(table));) {
        double values[FIELD_COUNT];
        if (row->cells[0][0] == '#' ||
            pb_field_matches(&layout.fields[THETA],
                             pb_table_cell(table, layout.fields[THETA].column)))
            continue;
        if (!read_values(table, &layout, values, error))
            return false;
        g_array_append_vals(
            samples, &(PbViewSample){values[THETA], values[PHI], values[CONTRAST], row->line}, 1);
    }
    return pb_table_finish(table, error);
}

static bool normalize(const char *name, PbViewSample *sample, GError **error) {
    if (!(fabs(sample->theta_deg) <= 90.01 && fabs(sample->phi_deg) <= 360.01))
        return pb_fail_at(error, name, sample->line,
                          "theta must be within 90 degrees, and phi within 360.");
    if (!(sample->contrast > 0 && sample->contrast < 1e9))
        return pb_fail_at(error, name, sample->line,
                          "there is no contrast here: a figure is missing, zero or negative. "
                          "Correct the row or remove it.");
    sample->phi_deg = fmod(pb_round(sample->phi_deg + (sample->theta_deg < 0 ? 900 : 720), 3), 360);
    sample->theta_deg = pb_round(fabs(sample->theta_deg), 3);
    return true;
}

GArray *pb_viewing_samples(PbTable *table, GError **error) {
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(PbViewSample));
    if (!(pb_viewing_is_matrix(table) ? pb_viewing_matrix_read : read_list)(table, samples, error))
        return NULL;
    for (guint i = 0; i < samples->len; i++)
        if (!normalize(pb_table_name(table), &g_array_index(samples, PbViewSample, i), error))
            return NULL;
    return g_steal_pointer(&samples);
}

static bool add_reading(const PbViewSample *sample, const char *name, GPtrArray *readings,
                        GError **error) {
    const double quadrant = round(sample->phi_deg / 90);
    PbAcquisition what = {.kind = PB_READ_CONTRAST, .pattern.name = "viewing", .place = PB_CENTER};
    what.place.theta_deg = sample->theta_deg;
    what.place.phi_deg = fmod(90 * quadrant, 360);
    if (what.place.theta_deg > 0 && fabs(sample->phi_deg - 90 * quadrant) > 0.01)
        return true;
    const PbReading *const twin = pb_readings_find(readings, &what);
    /* Each sweep passes through the normal, and reads a little differently there. */
    if (twin && what.place.theta_deg > 0 && fabs(twin->value / sample->contrast - 1) > 0.02)
        return pb_fail_at(error, name, sample->line,
                          "theta %s, phi %s is there already with another contrast. Keep one.",
                          pb_short(what.place.theta_deg).text, pb_short(what.place.phi_deg).text);
    if (readings->len >= MAX_READINGS)
        return pb_fail_at(error, name, sample->line,
                          "there are more than %d angles. Take wider steps.", MAX_READINGS);
    if (!twin)
        pb_readings_add(readings, &what)->value = sample->contrast;
    return true;
}

bool pb_viewing_add_readings(const GArray *samples, const char *name, GPtrArray *readings,
                             GError **error) {
    const guint before = readings->len;
    for (guint i = 0; i < samples->len; i++)
        if (!add_reading(&g_array_index(samples, PbViewSample, i), name, readings, error))
            return false;
    return readings->len > before ||
           pb_fail_at(error, name, 0, "no row has a phi of 0, 90, 180 or 270.");
}

bool pb_viewing_from_table(PbTable *table, GPtrArray *readings, GError **error) {
    g_autoptr(GArray) samples = pb_viewing_samples(table, error);
    return samples && pb_viewing_add_readings(samples, pb_table_name(table), readings, error);
}

bool pb_viewing_load(const char *path, const PbDecoding *decoding, GPtrArray *readings,
                     GError **error) {
    g_autoptr(PbTable) table = pb_table_open(path, &PB_VIEWING_TABLE, decoding, error);
    return table && pb_viewing_from_table(table, readings, error);
}
