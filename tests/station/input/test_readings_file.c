#include "station/input/readings/readings_file.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"

static const char LIMITS[] =
    "[limits]\nluminance = 200 - -\nwhite_x = 0.313 +- 0.03\nwhite_y = 0.329 +- 0.03\n";

Test(readings_file, every_usual_form_gives_the_same_light) {
    const char *texts[] = {
        "serial,pattern,position,Lv,x,y\n007,white,center,256.4,0.314,0.331\n",
        "Line 2, Monday\n\nSN;Pattern;Position;L;x;y\n007;WHITE;Centre;256,4;0,314;0,331\n;;;;;\n",
        "S/N\tpattern\tpoint\tx\ty\tY\n007\twhite\t5\t.314\t.331\t256.4\n",
        "SERIAL,PATTERN,POSITION,Y,X,Y\n007,WHITE,CENTER,256.4,0.314,0.331\n",
        "serial,pattern,position,x,y,y\n007,white,center,0.314,0.331,256.4\n",
        "serial,pattern,position,y,x,Y\n007,white,center,0.331,0.314,256.4\n",
        "serial,pattern,position,cd/m\u00B2,CIE x,CIE y\n007,white,P5,256.4,0.314,0.331\n",
        "serial,pattern,position,Lv (fL),x,y\n007,white,center,74.8338,0.314,0.331\n",
        "serial,pattern,position,Lv_fL,x,y\n007,white,center,74.8338,0.314,0.331\n",
        "serial,pattern,position,fL,x,y\n007,white,center,74.8338,0.314,0.331\n",
        "serial,pattern,position,Lv,x,y\n,,,(fL),,\n007,white,center,74.8338,0.314,0.331\n",
        "serial,pattern,position,Lv,x,y\n,,,-,-,-\n007,white,center,256.4,0.314,0.331\n",
        "serial,pattern,position,Lv,unit,x,y\n007,white,center,74.8338,fL,0.314,0.331\n",
        "serial,pattern,position,X,Y,Z\n007,white,center,243.231,256.4,274.991\n",
        "serial,pattern,position,x,y,z\n007,white,center,243.231,256.4,274.991\n",
        "serial,pattern,position,Lv,x,y,z\n007,white,center,256.4,0.314,0.331,0.355\n",
        "serial,pattern,position,x,y,X,Y,Z\n007,white,center,0.314,0.331,243.2,256.4,275.0\n",
        "serial,pattern,position,Lv,x,y\n007,white,5,256.4,0.314,0.331\n007,white,5,256.4,0.314,0."
        "331\n",
    };
    g_autoptr(PbModel) model = model_of(LIMITS);
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(PbRun) run = judge_text(model, NULL, texts[i]);
        cr_expect(g_str_equal(run->serial, "007") && value_of(run, "luminance") == 256.4 &&
                      value_of(run, "white_x") == 0.314 && value_of(run, "white_y") == 0.331,
                  "%s gives %g %g %g", texts[i], value_of(run, "luminance"),
                  value_of(run, "white_x"), value_of(run, "white_y"));
        cr_expect_eq(run->verdict, PB_PASS);
    }
}

Test(readings_file, what_could_be_misread_is_refused_with_its_line) {
#define HEAD "serial,pattern,position,Lv,x,y\n"
    const char *cases[][2] = {
        {HEAD "A,whte,center,250\n", "t.csv:2: unknown pattern \"whte\". Did you mean \"white\"?"},
        {HEAD "A,white,10,250\n", "t.csv:2: unknown position"},
        {HEAD "A,white,1,250\nA,white,1,190\n", "t.csv:3: this unit has white at point 1 twice"},
        {HEAD "A,white,1,NaN\n", "t.csv:2: Lv \"NaN\" is not a number"},
        {HEAD "A,white,1,256,4,0,314,0,331\n", "decimal commas"},
        {HEAD "A,black,center,0,272,,\n", "decimal comma"},
        {HEAD "A,white,1,250,3130,3290\n", "no chromaticity"},
        {HEAD ",white,1,250\n", "t.csv:2: the serial"},
        {HEAD "1.23457E+11,white,1,250\n", "lost digits"},
        {HEAD "A,response,center,4.2\n", "needs a waveform"},
        {HEAD, "no readings"},
        {"serial,pattern,position,Lv (lux)\nA,white,1,250\n", "not a unit of luminance"},
        {"serial,pattern,position,Lv,L\nA,white,1,250,3\n", "ambiguous"},
        {"serial,pattern,position,file\nA,white,1,gone.csv\n", "t.csv:2: "},
        {"pattern,position,Lv\nwhite,1,250\n", "--serial"},
    };
    g_autoptr(PbModel) model = model_of(LIMITS);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(PbTable) table = table_of(cases[i][0]);
        g_autoptr(GError) error = NULL;
        cr_expect_null(pb_readings_from_table(table, model, &(PbReadingsOptions){0}, &error), "%s",
                       cases[i][0]);
        expect_error(error, cases[i][1]);
    }
}

Test(readings_file, a_missing_or_unbelievable_reading_never_becomes_a_value) {
    g_autoptr(PbModel) model = model_of("[limits]\ncontrast = 600 - -\nuniformity = 75 - -\n");
    const struct {
        const char *only, *rows;
        PbVerdict verdict;
    } cases[] = {
        {"contrast", "A,white,5,250\nA,black,5,0.25\n", PB_PASS},
        {"contrast", "A,white,5,250\nA,black,5,\n", PB_INCOMPLETE},
        {"contrast", "A,white,5,250\nA,black,5,0\n", PB_ERROR_VERDICT},
        {"contrast", "A,white,5,250\nA,black,5,-0.01\n", PB_ERROR_VERDICT},
        {"contrast", "A,white,5,0.02\nA,black,5,0.00001\n", PB_ERROR_VERDICT},
        {"contrast", "A,white,5,250\nA,black,5,249\n", PB_ERROR_VERDICT},
        {"uniformity", "A,white,1,250\nA,white,5,250\n", PB_INCOMPLETE},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strconcat(HEAD, cases[i].rows, NULL);
        g_autoptr(PbRun) run = judge_text(model, cases[i].only, text);
        cr_expect_eq(run->verdict, cases[i].verdict, "%s", cases[i].rows);
        cr_expect_eq(isnan(value_of(run, cases[i].only)) != 0, cases[i].verdict != PB_PASS);
    }
}
