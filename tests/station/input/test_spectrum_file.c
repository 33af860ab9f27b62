#include "station/input/spectrum_file.h"
#include "station/input/spectrum_unit.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"

/* 1 mW/(sr m2 nm) at every wavelength: 683 lm/W times the 106.857 nm under the CIE's y bar. */
static const double FLAT_CD_M2 = 72.98;

/* `row` is repeated from 380 to 780 nm, with the wavelength in place of its @. */
static char *text_of(const char *head, const char *row, const char *tail) {
    GString *const text = g_string_new(head);
    for (int nm = 380; nm <= 780; nm += 5) {
        char digits[8];
        g_snprintf(digits, sizeof digits, "%d", nm);
        g_string_append(text, row);
        g_string_replace(text, "@", digits, 0);
    }
    return g_string_free(g_string_append(text, tail), FALSE);
}

static PbSpectrumFile *read_text(const char *text, const char *channel, GError **error) {
    g_autoptr(PbTable) table = table_of(text);
    return pb_spectrum_from_table(table, (PbSpectrumChoice){channel}, error);
}

static void expect_flat(const char *text, const char *channel, bool has_luminance) {
    g_autoptr(GError) error = NULL;
    g_autoptr(PbSpectrumFile) file = read_text(text, channel, &error);
    cr_assert(file, "%.200s: %s", text, error->message);
    const PbLight light = file->light;
    cr_expect(fabs(light.xy.x - 1 / 3.0) < 1e-4 && fabs(light.xy.y - 1 / 3.0) < 1e-4, "%.200s",
              text);
    cr_expect(has_luminance ? fabs(light.luminance_cd_m2 - FLAT_CD_M2) < 0.01
                            : isnan(light.luminance_cd_m2),
              "%.200s gives %g", text, light.luminance_cd_m2);
}

Test(spectrum_file, units_as_they_are_written) {
    const struct {
        const char *text;
        PbSpectrumKind kind;
        double scale;
    } cases[] = {
        {"Le [W/(sr*sqm*nm)]", PB_SPECTRUM_RADIANCE, 1},
        {"mW·sr⁻¹·m⁻²·nm⁻¹", PB_SPECTRUM_RADIANCE, 1e-3},
        {"µW/cm²/sr/nm", PB_SPECTRUM_RADIANCE, 1e-2},
        {"radiance_mW_sr_m2_nm", PB_SPECTRUM_RADIANCE, 1e-3},
        {"watts/sr/m^2/um", PB_SPECTRUM_RADIANCE, 1e-3},
        {"W sr-1 m-3", PB_SPECTRUM_RADIANCE, 1e-9},
        {"Radiance (mW)", PB_SPECTRUM_RADIANCE, 1e-3},
        {"Wm-2nm-1", PB_SPECTRUM_IRRADIANCE, 1},
        {"mW/m2nm", PB_SPECTRUM_IRRADIANCE, 1e-3},
        {"Absolute Irradiance", PB_SPECTRUM_IRRADIANCE, NAN},
        {"mW/nm", PB_SPECTRUM_RELATIVE, NAN},
        {"Intensity (a.u.)", PB_SPECTRUM_RELATIVE, NAN},
        {"Normalized radiance", PB_SPECTRUM_RELATIVE, NAN},
        {"µmol/m2/s/nm", PB_SPECTRUM_PHOTONS, NAN},
        {"Transmittance (%)", PB_SPECTRUM_RATIO, NAN},
        {"W", PB_SPECTRUM_UNSTATED, NAN},
        {"white", PB_SPECTRUM_UNSTATED, NAN},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const PbSpectrumUnit unit = pb_spectrum_unit_parse(cases[i].text);
        cr_expect(unit.kind == cases[i].kind &&
                      (isnan(cases[i].scale) ? isnan(unit.scale)
                                             : fabs(unit.scale / cases[i].scale - 1) < 1e-9),
                  "%s is of kind %d and scale %g", cases[i].text, unit.kind, unit.scale);
    }
}

Test(spectrum_file, layouts_of_radiance) {
    const char *forms[][3] = {
        {"Wavelength;Radiance\n[nm];[mW/sr/m2/nm]\n", "@;1,0\n", ""},
        {"Unit: mW/(sr m2 nm)\nExposure (ms),100\n", "@,1\n", "Lv,73\n"},
        {"Le [mW/sr/m2],400\nLv [cd/m2],73\nPeak 450nm,1\n", "@[nm],1e-3\n", "Ra,95\n"},
        {"Start,End\n380,780\nnm,white\n", "@,0.001\n", ""},
        {"wavelength (um),radiance\n", "0.@,0.001\n", ""},
        {"Wave;Sample;Dark;Radiance\n[nm];[counts];[counts];[uW/cm2/sr/nm]\n", "@;@;9;0.1\n", ""},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        g_autofree char *text = text_of(forms[i][0], forms[i][1], forms[i][2]);
        expect_flat(text, NULL, true);
    }
}

Test(spectrum_file, several_in_rows) {
    g_autofree char *wavelengths = text_of("name,Lv", ",@nm", "\nred,1");
    g_autofree char *first = text_of(wavelengths, ",@e-6", "\nwhite,73");
    g_autofree char *rows = text_of(first, ",0.001", "\n");
    expect_flat(rows, "white", true);
    g_autofree char *format = text_of("CCSS\nSPECTRAL_NORM \"1.0\"\nBEGIN_DATA_FORMAT\nSAMPLE_ID",
                                      " SPEC_@", "\nEND_DATA_FORMAT\nBEGIN_DATA\n1");
    g_autofree char *one = text_of(format, " @", "\n2");
    g_autofree char *ccss = text_of(one, " 1.000", "\nEND_DATA\n");
    expect_flat(ccss, "2", true);
}

Test(spectrum_file, a_guess_that_is_absurd_or_contradicted_gives_no_luminance) {
    const char *forms[][2] = {{"nm,value\n", "@,2\n"},
                              {"", "@,1e-12\n"},
                              {"Lv [cd/m2],250\n", "@,0.001\n"},
                              {">>>>>Begin Spectral Data<<<<<\n", "@\t0.001\n"},
                              {"nm,umol/m2/s/nm\n", "@,@\n"}};
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        g_autofree char *text = text_of(forms[i][0], forms[i][1], "");
        expect_flat(text, NULL, false);
    }
}

Test(spectrum_file, what_would_be_misread_is_refused) {
    const char *forms[][4] = {
        {"nm,dark,sample\n", "@,900,2000\n", "", "1 dark, 2 sample"},
        {"nm,Reflectance\n", "@,0.5\n", "", "no light"},
        {"nm,white\n", "@,0.001\n", "380,0.002\n", "twice"},
        {"nm,white\n", "@,0.001\n", "oops,1\n785,0.001\n", "t.csv:83"},
        {"", "@,", "\n", "no row of values"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        g_autofree char *text = text_of(forms[i][0], forms[i][1], forms[i][2]);
        g_autoptr(GError) error = NULL;
        cr_expect_null(read_text(text, NULL, &error));
        expect_error(error, forms[i][3]);
    }
}
