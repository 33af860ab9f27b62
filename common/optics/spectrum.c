#include "common/optics/spectrum.h"

PbSpectrum *pb_spectrum_new(size_t count) {
    PbSpectrum *const spectrum = g_new(PbSpectrum, 1);
    *spectrum = (PbSpectrum){count, g_new0(double, count + 1), g_new0(double, count + 1)};
    return spectrum;
}

void pb_spectrum_free(PbSpectrum *spectrum) {
    if (!spectrum)
        return;
    g_free(spectrum->wavelengths_nm);
    g_free(spectrum->radiances);
    g_free(spectrum);
}

PbLight pb_spectrum_light(const PbSpectrum *spectrum) {
    return pb_light_from_xyz(
        pb_xyz_from_spectrum(spectrum->wavelengths_nm, spectrum->radiances, spectrum->count));
}
