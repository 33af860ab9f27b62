/* Spectral radiance. */
#pragma once

#include "common/optics/color.h"

#include <glib.h>

typedef struct {
    size_t count;
    double *wavelengths_nm; /* ascending */
    double *radiances;      /* W/(sr m2 nm) */
} PbSpectrum;

/* Of that many zeros. */
PbSpectrum *pb_spectrum_new(size_t count);
void pb_spectrum_free(PbSpectrum *spectrum);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbSpectrum, pb_spectrum_free)

PbLight pb_spectrum_light(const PbSpectrum *spectrum);
