#include "station/analysis/viewing.h"

#include "common/error.h"

#include <gsl/gsl_interp.h>
#include <math.h>

static const double WIDEST_STEP_DEG = 30;

double pb_direction_phi_deg(PbDirection direction) {
    static const double PHI_DEG[] = {
        [PB_RIGHT] = 0, [PB_LEFT] = 180, [PB_UP] = 90, [PB_DOWN] = 270};
    return PHI_DEG[direction];
}

static double contrast_of(const GPtrArray *readings, const PbReading *reading) {
    if (reading->what.kind == PB_READ_CONTRAST)
        return reading->value;
    if (reading->what.kind != PB_READ_LIGHT || !g_str_equal(reading->what.pattern.name, "white"))
        return NAN;
    PbAcquisition on_black = reading->what;
    on_black.pattern.first = pb_gray(0);
    const PbReading *const black = pb_readings_find(readings, &on_black);
    if (!black || black->state != PB_READING_TAKEN)
        return NAN;
    return reading->light.luminance_cd_m2 /
           fmax(black->light.luminance_cd_m2, pb_reading_floor_cd_m2(black));
}

static int by_theta(const void *a, const void *b) {
    const double first = ((const PbViewPoint *)a)->theta_deg;
    const double second = ((const PbViewPoint *)b)->theta_deg;
    return (first > second) - (first < second);
}

static bool has_theta(const GArray *points, double theta_deg) {
    for (guint i = 0; i < points->len; i++)
        if (g_array_index(points, PbViewPoint, i).theta_deg == theta_deg)
            return true;
    return false;
}

GArray *pb_viewing_points(const GPtrArray *readings, PbDirection direction) {
    GArray *points = g_array_new(FALSE, FALSE, sizeof(PbViewPoint));
    for (guint i = 0; i < readings->len; i++) {
        const PbReading *const reading = readings->pdata[i];
        PbPlace along = PB_CENTER;
        along.theta_deg = reading->what.place.theta_deg;
        along.phi_deg = pb_direction_phi_deg(direction);
        if (reading->state != PB_READING_TAKEN || !pb_place_equal(&reading->what.place, &along) ||
            has_theta(points, along.theta_deg))
            continue;
        const PbViewPoint point = {along.theta_deg, contrast_of(readings, reading)};
        if (isfinite(point.contrast))
            g_array_append_val(points, point);
    }
    g_array_sort(points, by_theta);
    return points;
}

/* Steffen's cubic never overshoots, so it passes the contrast once between the two points. */
static double interpolate(const GArray *points, guint below, double contrast) {
    g_autofree double *thetas = g_new(double, points->len);
    g_autofree double *contrasts = g_new(double, points->len);
    for (guint i = 0; i < points->len; i++) {
        thetas[i] = g_array_index(points, PbViewPoint, i).theta_deg;
        contrasts[i] = g_array_index(points, PbViewPoint, i).contrast;
    }
    gsl_interp *const curve =
        gsl_interp_alloc(points->len > 2 ? gsl_interp_steffen : gsl_interp_linear, points->len);
    gsl_interp_init(curve, thetas, contrasts, points->len);
    double inside = thetas[below - 1];
    double outside = thetas[below];
    while (outside - inside > 1e-6) {
        const double middle = (inside + outside) / 2;
        if (gsl_interp_eval(curve, thetas, contrasts, middle, NULL) >= contrast)
            inside = middle;
        else
            outside = middle;
    }
    gsl_interp_free(curve);
    return inside;
}

bool pb_viewing_angle(const GArray *points, double contrast, PbViewingAngle *angle,
                      GError **error) {
    if (points->len == 0 || g_array_index(points, PbViewPoint, points->len - 1).theta_deg == 0)
        return pb_fail(error, PB_ERROR_SIGNAL, "no contrast was measured in this direction.");
    const PbViewPoint *const point = &g_array_index(points, PbViewPoint, 0);
    for (guint i = 0; i < points->len; i++) {
        if (point[i].contrast >= contrast)
            continue;
        if (point[i].theta_deg == 0) {
            *angle = (PbViewingAngle){0, false};
            return true;
        }
        if (i == 0 || point[i].theta_deg - point[i - 1].theta_deg > WIDEST_STEP_DEG)
            return pb_fail(error, PB_ERROR_SIGNAL,
                           "the contrast falls below %g somewhere before %g degrees. Measure "
                           "there in steps of %g degrees or less.",
                           contrast, point[i].theta_deg, WIDEST_STEP_DEG);
        *angle = (PbViewingAngle){interpolate(points, i, contrast), false};
        return true;
    }
    *angle = (PbViewingAngle){point[points->len - 1].theta_deg, true};
    return true;
}
