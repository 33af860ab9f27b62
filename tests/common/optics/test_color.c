#include "common/optics/color.h"
#include "tests/support/expect.h"

Test(color, u_and_v_follow_their_formula) {
    PbChromaticity uv = pb_uv_from_xy((PbChromaticity){0.313, 0.329});
    expect_near(uv.x, 0.198039, 1e-6);
    expect_near(uv.y, 0.468364, 1e-6);
}

Test(color, gamut_is_the_ratio_of_areas) {
    const PbChromaticity g150xg03[] = {{.642, .337}, {.306, .581}, {.144, .101}};
    const PbChromaticity m190en04[] = {{.634, .354}, {.300, .615}, {.138, .077}};
    const PbChromaticity m215hw03[] = {{.646, .332}, {.331, .625}, {.156, .051}};
    const PbChromaticity srgb[] = {{.64, .33}, {.30, .60}, {.15, .06}};
    expect_near(pb_gamut_ntsc_percent(g150xg03, false), 63.47, 0.005);
    expect_near(pb_gamut_ntsc_percent(m190en04, false), 70.16, 0.005);
    expect_near(pb_gamut_ntsc_percent(m215hw03, false), 73.35, 0.005);
    expect_near(pb_gamut_ntsc_percent(srgb, false), 70.83, 0.005);
    expect_near(pb_gamut_ntsc_percent(srgb, true), 87.19, 0.005);
}

Test(color, temperature_agrees_with_published_values) {
    /* CIE 1960 u .1978, v .3122, for which the library colour-science gives 6507.5 K and .003223.
     */
    const double divisor = 2 * .1978 - 8 * .3122 + 4;
    PbTemperature first =
        pb_temperature_from_xy((PbChromaticity){3 * .1978 / divisor, 2 * .3122 / divisor});
    expect_near(first.cct_k, 6507.5, 0.5);
    expect_near(first.duv, 0.003223, 2e-6);
    PbTemperature d65 = pb_temperature_from_xy((PbChromaticity){.3127, .3290});
    expect_near(d65.cct_k, 6504, 1);
    expect_near(d65.duv, 0.00321, 1e-5);
    expect_near(pb_temperature_from_xy((PbChromaticity){.44757, .40745}).cct_k, 2856,
                1); /* illuminant A */
}

Test(color, a_saturated_colour_has_no_temperature) {
    const PbChromaticity primaries[] = {{.64, .33}, {.30, .60}, {.15, .06}};
    for (size_t i = 0; i < 3; i++)
        cr_expect(isnan(pb_temperature_from_xy(primaries[i]).cct_k));
}

Test(color, an_equal_energy_spectrum_is_white) {
    double nm[81];
    double radiances[81];
    for (size_t i = 0; i < 81; i++) {
        nm[i] = 380 + 5 * (double)i;
        radiances[i] = 0.001;
    }
    PbLight light = pb_light_from_xyz(pb_xyz_from_spectrum(nm, radiances, 81));
    expect_near(light.xy.x, 1 / 3.0, 1e-4);
    expect_near(light.xy.y, 1 / 3.0, 1e-4);
    expect_near(light.luminance_cd_m2, 0.683 * 106.857, 0.01); /* the area under y-bar */
}
