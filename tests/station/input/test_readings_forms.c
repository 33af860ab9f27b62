#include "station/input/readings/readings_file.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"

static const char LIMITS[] =
    "[limits]\nluminance = 200 - -\ncontrast = 600 - -\nuniformity = 75 - -\n"
    "white_x = 0.313 +- 0.03\ngamma = 2 - 2.4\n";

#define POINTS "P1,P2,P3,P4,P5,P6,P7,P8,P9"
#define NINE "230,240,228,238,250,236,225,235,220"
#define TI3_FORMAT \
    "BEGIN_DATA_FORMAT\nSAMPLE_ID RGB_R RGB_G RGB_B XYZ_X XYZ_Y XYZ_Z\nEND_DATA_FORMAT\n"

static void expect_item(const char *const *texts, size_t count, const char *item, double value) {
    g_autoptr(PbModel) model = model_of(LIMITS);
    for (size_t i = 0; i < count; i++) {
        g_autoptr(PbRun) run = judge_text(model, NULL, texts[i]);
        cr_expect(value_of(run, "luminance") == 250 && value_of(run, item) == value,
                  "%s gives %g and %g", texts[i], value_of(run, "luminance"), value_of(run, item));
    }
}

Test(readings_forms, a_row_a_panel) {
    const char *texts[] = {
        "SN,1,2,3,4,5,6,7,8,9\nA," NINE "\n",
        "Lot,7\nPoint,9\nNo.,SN,L1,L2,L3,L4,L5,L6,L7,L8,L9,Avg,Uniformity (%)\n1,A," NINE
        ",233,88\n",
        "SN," POINTS ",Lv,x,y\nA," NINE ",233,0.313,0.329\nAverage," NINE "\n",
        "SN,Luminance\n," POINTS "\nA," NINE "\n",
        "SN,pattern," POINTS "\nA,black,1,1,1,1,1,1,1,1,1\nA,white," NINE "\n",
        "条码,1点,2点,3点,4点,5点,6点,7点,8点,9点\nA," NINE "\n平均值," NINE "\n",
        ",Black,,White\nSN,P1,P5," POINTS "\nA,0.3,0.25," NINE "\n",
    };
    expect_item(texts, G_N_ELEMENTS(texts), "uniformity", 88);
}

Test(readings_forms, a_column_a_pattern_or_quantity) {
    const char *contrasts[] = {"SN,White,Black\nA,250,0.25\n", "SN,Lw,Lb\nA,250,0.25\n",
                               "SN,L255,L0\nA,250,0.25\n", "序列号,白色亮度,黑色亮度\nA,250,0.25\n",
                               "SN,White Lv (fL),Black Lv (fL)\nA,72.96588,0.07296588\n"};
    const char *colours[] = {"SN,Lv,Wx,Wy,Rx,Ry\nA,250,0.313,0.329,0.64,0.33\n",
                             "SN,Lv1,x1,y1,Lv5,x5,y5\nA,230,0.3,0.3,250,0.313,0.329\n",
                             ",P1,,,P5\nSN,Lv,x,y,Lv,x,y\nA,230,0.3,0.3,250,0.313,0.329\n",
                             "SN,P1,P5,x,y\nA,230,250,0.313,0.329\n",
                             "SN,Lv,x,y\nA,250,0.313,0.329\n"};
    expect_item(contrasts, G_N_ELEMENTS(contrasts), "contrast", 1000);
    expect_item(colours, G_N_ELEMENTS(colours), "white_x", 0.313);
}

Test(readings_forms, logs_of_levels) {
    const char *texts[] = {
        "Gray,Lv\n0,0.25\n32,50\n63,250\n",
        "Pattern,white\nLv,1\nlevel,Y\n0,0.25\n255,251\n255,249\n",
        "R,G,B,Lv,sx,sy\n1023.000000,1023.000000,1023.000000,250,0.313,0.329\n0,0,0,0.25,nan,nan\n"
        "1023,1023,0,230,0.4,0.5\n512,0,0,?,?,?\n",
        "Patch,Red,Green,Blue,Lv\n1,255,255,255,250\n2,0,0,0,0.25\n3,255,0,0,55\n",
        "Color,Level,Lv\nW,255,250\nW,0,0.25\nR,255,55\nR,128,12\nG,255,180\n",
        "r,g,b,x,y,z,LV,SX,SY\n63,63,63,238,250,272,250,0.313,0.329\n0,0,0,,,,0.25\n",
        "IRE,Lv\n0,0.25\n100,250\n",
        "pattern,Lv\nL255,250\nL0,0.25\ncyan,200\nTotal,450.25\n",
        "pattern,position,level,Lv\nwhite,center,3,250\nblack,center,3,0.25\n",
        "Unit,fL\n灰阶,亮度\n255,72.96588\n0,0.07296588\n",
        "CTI3\r\n.INCLUDE \"other\"\r\nNORMALIZED_TO_Y_100 \"NO\"\r\n" TI3_FORMAT
        "NUMBER_OF_SETS 2\r\nBEGIN_DATA\r\n"
        "1 100.00 100.00 100.00 237.8 250 272\r\n\"A 2\" 0 0 0 2e-1 25e-2 "
        "0.3\r\nEND_DATA\r\nCAL\r\nBEGIN_DATA\r\n",
    };
    expect_item(texts, G_N_ELEMENTS(texts), "contrast", 1000);
}

Test(readings_forms, a_sweep_gives_its_gamma_at_any_depth) {
    const int sweeps[][2] = {{63, 1},   {63, 4},    {255, 1}, {255, 17},
                             {1023, 1}, {1023, 64}, {100, 5}};
    g_autoptr(PbModel) model = model_of(LIMITS);
    for (size_t i = 0; i < G_N_ELEMENTS(sweeps); i++) {
        const int white = sweeps[i][0];
        g_autoptr(GString) text = g_string_new(NULL);
        g_string_printf(text, "level,Lv\n%d,250.25\n", white);
        for (int level = 0; level < white; level += sweeps[i][1])
            g_string_append_printf(text, "%d,%.5f\n", level,
                                   0.25 + 250 * pow((double)level / white, 2.2));
        g_autoptr(PbRun) run = judge_text(model, "gamma", text->str);
        expect_near(value_of(run, "gamma"), 2.2, 0.001);
    }
}

Test(readings_forms, nothing_is_made_up) {
    const struct {
        const char *only, *text;
        PbVerdict verdict;
    } cases[] = {
        {"gamma", "level,Lv\n0,0.25\n128,55\n255,250\n", PB_INCOMPLETE},
        {"luminance", "level,Lv\n255,250\n255,190\n", PB_ERROR_VERDICT},
        {"contrast", "level,Lv\n255,250\n0,0.02\n0,0\n", PB_ERROR_VERDICT},
        {"luminance", "level,Lv\n255,250\n128,55\n128,20\n", PB_PASS},
        {"luminance", "Gray (10 bit),Lv\n255,250\n", PB_INCOMPLETE},
        {"luminance", "SN,P1,P5\nA1\n", PB_INCOMPLETE},
        {"luminance", "R,G,B,X,Y,Z\n255,255,255,95.04,100.00,108.9\n", PB_INCOMPLETE},
        {"luminance", "Gray (8 bit),Lv\n255,12\n", PB_FAIL},
        {"luminance", "CTI3\n" TI3_FORMAT "BEGIN_DATA\n1 100 100 100 95 100 109\nEND_DATA\n",
         PB_INCOMPLETE},
    };
    g_autoptr(PbModel) model = model_of(LIMITS);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(PbRun) run = judge_text(model, cases[i].only, cases[i].text);
        cr_expect_eq(run->verdict, cases[i].verdict, "%s", cases[i].text);
    }
}

Test(readings_forms, no_mean_and_no_guess_decides_a_verdict) {
    const struct {
        const char *only, *text, *cause;
    } cases[] = {
        {"luminance", "pattern,Lv\nwhite,198\nwhite,204\n", "198 to 204"},
        {"luminance", "pattern,Lv\nwhite,194\nwhite,201\n", "194 to 201"},
        {"luminance", "pattern,Lv\nwhite,200\nwhite,204\n", NULL},
        /* Only the lowest white over the highest black is under 600. */
        {"contrast", "pattern,Lv\nwhite,245\nwhite,255\nblack,0.40\nblack,0.41\n", "--repeats"},
        {"color", "pattern,Lv,x,y\nwhite,250,.341,.33\nwhite,250,.344,.33\n", "white_x"},
        /* At its mean, point 1 is not the darkest. */
        {"uniformity",
         "SN," POINTS
         "\nA,187,240,228,238,250,236,225,235,189\nA,195,240,228,238,250,236,225,235,189\n",
         "point 1"},
        {"luminance", "SN,P1,P2,P3,P4,P5\nA,190,240,228,238,255\n", "may not be the centre"},
        {"luminance", "SN,P1,P2,P3,P4,P5\nA,210,240,228,238,255\n", NULL},
        {"luminance", "SN,P1,P2,P3,P4,center\nA,190,240,228,238,255\n", NULL},
        {"luminance", "R,G,B,Lv\n0,0,0,0.25\n255,255,255,12.3\n", "--white-level"},
        {"contrast", "Gray,Lv\n0,0.02\n100,32\n", "--white-level"},
        {"luminance", "pattern,Lv\nwhite,250000\n", "decimal point"},
        {"luminance", "SN,X (mm),Y (mm),Lv\nA,238,134,250\n", NULL},
    };
    g_autoptr(PbModel) model = model_of(LIMITS);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(PbRun) run = judge_text(model, cases[i].only, cases[i].text);
        cr_expect_eq(run->verdict, cases[i].cause ? PB_ERROR_VERDICT : PB_PASS, "%s",
                     cases[i].text);
        if (cases[i].cause && run->error)
            expect_contains(run->error, cases[i].cause);
    }
}

/* The curve is steeper by `kink` below level 80. */
static PbRun *judge_coarse_sweep(const PbModel *model, double gamma, double kink) {
    g_autoptr(GString) text = g_string_new("level,Lv\n0,0.25\n255,250.25\n");
    for (int level = 20; level < 255; level += 25)
        g_string_append_printf(text, "%d,%.6f\n", level,
                               0.25 + 250 * pow(level / 255.0, gamma) *
                                          pow(fmin(level / 80.0, 1), kink));
    return judge_text(model, "gamma", text->str);
}

Test(readings_forms, interpolated_grays_decide_nothing_on_a_bent_curve) {
    g_autoptr(PbModel) model = model_of(LIMITS);
    g_autoptr(PbRun) straight = judge_coarse_sweep(model, 2.39, 0);
    g_autoptr(PbRun) clear = judge_coarse_sweep(model, 2, 0.5);
    cr_assert(straight->verdict == PB_PASS && clear->verdict == PB_PASS);
    /* A change of the exponent moves the fit by as much, to just inside its lower limit. */
    g_autoptr(PbRun) near = judge_coarse_sweep(model, 2 + 2.001 - value_of(clear, "gamma"), 0.5);
    cr_assert_eq(near->verdict, PB_ERROR_VERDICT);
    expect_contains(near->error, "interpolated");
}

Test(readings_forms, a_log_gives_the_grays_of_every_item) {
    g_autoptr(PbModel) model =
        model_of("[limits]\nluminance = 100 - -\ngray_color_shift = - - 0.01\n[luminance]\nlevel = "
                 "204\n[gray_color_shift]\nlevels = 100 255\n");
    g_autoptr(PbRun) run = judge_text(
        model, "luminance,color", "level,Lv,x,y\n401,30,.3,.3\n818,150,.3,.3\n1023,250,.3,.3\n");
    cr_expect(value_of(run, "luminance") == 150 && value_of(run, "gray_color_shift") == 0);
}

Test(readings_forms, what_is_unclear_is_refused) {
    const char *cases[][2] = {
        {"level,Lv\n0,0.25\n240,220\n", "--white-level"},
        {"level,Lv\n255,250\n,1\n", "t.csv:3: unknown pattern"},
        {"pattern,Lv\nW,250\nB,0.25\n", "blue or black"},
        {"SN,P1,P13\nA,250,250\n", "\"P13\" is no point"},
        {"SN,P0,P1\nA,250,250\n", "\"P0\" is no point"},
        {"SN,P1,P5,P1,P5\nA,250,250,1,1\n", "ambiguous"},
        {"No.,P1,P5\n1,199,199\n2,203,203\n", "tells its 2 rows apart"},
        {"SN,pattern,Lv,x,y\nA,white,250,.3,.3\nSN,pattern,x,y,Lv\n",
         "t.csv:3: these headings differ"},
        {"SN,pattern,Lv,x,y\nA,white,250,.31,.33\nA,white,250,.32,.33\n", "twice"},
        {"CTI3\n" TI3_FORMAT "BEGIN_DATA\n1 100 100 100 95 100 109\n", "no whole block"},
        {"CTI3\n" TI3_FORMAT "BEGIN_DATA\n1 100 100 100 95 100\nEND_DATA\n", "6 values"},
        {"CTI3\n" TI3_FORMAT "BEGIN_DATA\n1 100 100 100 95 oops 1\nEND_DATA\n",
         "t.csv:6: \"oops\""},
    };
    g_autoptr(PbModel) model = model_of(LIMITS);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(PbTable) table = table_of(cases[i][0]);
        g_autoptr(GError) error = NULL;
        cr_expect_null(
            pb_readings_from_table(table, model, &(PbReadingsOptions){.serial = "A"}, &error), "%s",
            cases[i][0]);
        expect_error(error, cases[i][1]);
    }
}
