/* Colorimetry on the CIE 1931 2-degree observer. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double X, Y, Z;
} PbXyz;

/* A point of a chromaticity diagram: x and y, or u' and v'. */
typedef struct {
    double x, y;
} PbChromaticity;

/* What a colorimeter sees. A part that was not measured is NAN. */
typedef struct {
    double luminance_cd_m2;
    PbChromaticity xy;
} PbLight;

/* The chromaticity is NAN where there is too little light to have one. */
PbLight pb_light_from_xyz(PbXyz xyz);
PbXyz pb_xyz_from_light(PbLight light);

/* Whether x and y could belong to light at all. */
bool pb_xy_is_possible(PbChromaticity xy);

PbChromaticity pb_uv_from_xy(PbChromaticity xy);

/* Integrates spectral radiance in W/(sr m2 nm) from 380 to 780 nm. Wavelengths ascend, in steps
 * that need not be even; there are at least two. */
PbXyz pb_xyz_from_spectrum(const double *wavelengths_nm, const double *radiances, size_t count);

/* The area of the triangle of red, green and blue (in xy) as a percentage of NTSC's, compared in
 * the xy or in the u'v' diagram. */
double pb_gamut_ntsc_percent(const PbChromaticity primaries[3], bool in_uv);

/* The same as a percentage of sRGB's. */
double pb_gamut_srgb_percent(const PbChromaticity primaries[3], bool in_uv);

typedef struct {
    double cct_k, duv;
} PbTemperature;

/* By Ohno (2013). Both are NAN beyond 0.05 from the Planckian locus or outside 1000 to 100000 K. */
PbTemperature pb_temperature_from_xy(PbChromaticity xy);
