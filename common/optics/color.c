#include "common/optics/color.h"

#include "common/optics/cie1931.h"

#include <glib.h>
#include <math.h>

bool pb_xy_is_possible(PbChromaticity xy) {
    /* Rounding can take a deep red just over the line x + y = 1. */
    return xy.x > 0 && xy.y > 0 && xy.x + xy.y <= 1.002;
}

PbLight pb_light_from_xyz(PbXyz xyz) {
    const double sum = xyz.X + xyz.Y + xyz.Z;
    const PbChromaticity xy = {xyz.X / sum, xyz.Y / sum};
    return (PbLight){xyz.Y, sum > 0 && pb_xy_is_possible(xy) ? xy : (PbChromaticity){NAN, NAN}};
}

PbXyz pb_xyz_from_light(PbLight light) {
    const double sum = light.luminance_cd_m2 / light.xy.y;
    return (PbXyz){light.xy.x * sum, light.luminance_cd_m2, (1 - light.xy.x - light.xy.y) * sum};
}

PbChromaticity pb_uv_from_xy(PbChromaticity xy) {
    const double divisor = 3 - 2 * xy.x + 12 * xy.y;
    return (PbChromaticity){4 * xy.x / divisor, 9 * xy.y / divisor};
}

static void add_matched(PbXyz *sum, size_t row, double power) {
    sum->X += power * PB_CIE1931[row][0];
    sum->Y += power * PB_CIE1931[row][1];
    sum->Z += power * PB_CIE1931[row][2];
}

PbXyz pb_xyz_from_spectrum(const double *wavelengths_nm, const double *radiances, size_t count) {
    const double lumens_per_watt = 683;
    PbXyz sum = {0, 0, 0};
    for (size_t i = 0; i < count; i++) {
        if (wavelengths_nm[i] < 380 || wavelengths_nm[i] > 780)
            continue;
        const size_t before = i > 0 ? i - 1 : i;
        const size_t after = i + 1 < count ? i + 1 : i;
        const double step_nm =
            (wavelengths_nm[after] - wavelengths_nm[before]) / (double)(after - before);
        const double power = lumens_per_watt * radiances[i] * step_nm;
        const double place = wavelengths_nm[i] - PB_CIE1931_FIRST_NM;
        const double fraction = place - floor(place);
        add_matched(&sum, (size_t)place, power * (1 - fraction));
        add_matched(&sum, (size_t)place + 1, power * fraction);
    }
    return sum;
}

static double triangle_area(const PbChromaticity xy[3], bool in_uv) {
    PbChromaticity p[3];
    for (size_t i = 0; i < 3; i++)
        p[i] = in_uv ? pb_uv_from_xy(xy[i]) : xy[i];
    return fabs((p[1].x - p[0].x) * (p[2].y - p[0].y) - (p[2].x - p[0].x) * (p[1].y - p[0].y)) / 2;
}

double pb_gamut_ntsc_percent(const PbChromaticity primaries[3], bool in_uv) {
    static const PbChromaticity NTSC[3] = {{0.67, 0.33}, {0.21, 0.71}, {0.14, 0.08}};
    return 100 * triangle_area(primaries, in_uv) / triangle_area(NTSC, in_uv);
}

double pb_gamut_srgb_percent(const PbChromaticity primaries[3], bool in_uv) {
    static const PbChromaticity SRGB[] = {{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}};
    return 100 * pb_gamut_ntsc_percent(primaries, in_uv) / pb_gamut_ntsc_percent(SRGB, in_uv);
}

static PbChromaticity uv_1960(PbChromaticity xy) {
    const PbChromaticity uv = pb_uv_from_xy(xy);
    return (PbChromaticity){uv.x, uv.y * 2 / 3};
}

static PbChromaticity planckian_uv(double kelvin, size_t step_nm) {
    const double second_radiation_constant_nm_k = 1.4388e7;
    PbXyz sum = {0, 0, 0};
    for (size_t row = 0; row < PB_CIE1931_ROWS; row += step_nm) {
        const double nm = (double)(PB_CIE1931_FIRST_NM + row);
        const double fifth_power = nm * nm * nm * nm * nm;
        add_matched(&sum, row,
                    1 / (fifth_power * expm1(second_radiation_constant_nm_k / (nm * kelvin))));
    }
    return uv_1960(pb_light_from_xyz(sum).xy);
}

static double distance(PbChromaticity a, PbChromaticity b) {
    return hypot(a.x - b.x, a.y - b.y);
}

/* Ohno's cascade: a coarse table of the locus, remade between the neighbours of its nearest entry
 * until it is fine enough for his triangular solution to be exact to a fraction of a kelvin. */
PbTemperature pb_temperature_from_xy(PbChromaticity xy) {
    enum { STEPS = 8, CASCADES = 6, SEARCH_STEP_NM = 5 };
    const PbChromaticity uv = uv_1960(xy);
    double low_k = 900;
    double high_k = 120000;
    for (int cascade = 0; cascade < CASCADES; cascade++) {
        const double ratio = pow(high_k / low_k, 1.0 / STEPS);
        double nearest = INFINITY;
        double nearest_k = low_k * ratio;
        for (int step = 1; step < STEPS; step++) {
            const double kelvin = low_k * pow(ratio, step);
            const double away = distance(uv, planckian_uv(kelvin, SEARCH_STEP_NM));
            if (away < nearest) {
                nearest = away;
                nearest_k = kelvin;
            }
        }
        low_k = nearest_k / ratio;
        high_k = nearest_k * ratio;
    }
    const PbChromaticity low = planckian_uv(low_k, 1);
    const PbChromaticity high = planckian_uv(high_k, 1);
    const double base = distance(low, high);
    const double along =
        (pow(distance(uv, low), 2) - pow(distance(uv, high), 2) + base * base) / (2 * base);
    const double cct_k = low_k + (high_k - low_k) * along / base;
    if (!(cct_k >= 1000 && cct_k <= 100000))
        return (PbTemperature){NAN, NAN};
    const PbChromaticity foot = planckian_uv(cct_k, 1);
    const double duv = copysign(distance(uv, foot), uv.y - foot.y);
    return fabs(duv) <= 0.05 ? (PbTemperature){cct_k, duv} : (PbTemperature){NAN, NAN};
}
