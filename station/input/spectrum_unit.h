/* What the values of a spectrum are, from the words and units that spectrometers write. */
#pragma once

#include <stdbool.h>

typedef enum {
    PB_SPECTRUM_UNSTATED,
    PB_SPECTRUM_RADIANCE,
    PB_SPECTRUM_IRRADIANCE,
    PB_SPECTRUM_RELATIVE, /* counts, flux, or a curve that was normalised */
    PB_SPECTRUM_PHOTONS,  /* in proportion to their number and not to their power */
    PB_SPECTRUM_RATIO,    /* reflectance or transmittance, which is no light */
} PbSpectrumKind;

typedef struct {
    PbSpectrumKind kind;
    double scale; /* to W/(sr m2 nm) or W/(m2 nm); NAN if the text gives no such unit */
} PbSpectrumUnit;

/* Of a column's heading, or of a unit alone such as "mW/(sr m2 nm)". */
PbSpectrumUnit pb_spectrum_unit_parse(const char *text);

/* Of the titles and settings above the numbers, a line each. */
PbSpectrumUnit pb_spectrum_unit_in_preamble(const char *preamble);

/* The luminance in cd/m2 that a line of them states; or NAN. */
double pb_stated_luminance(const char *preamble);
