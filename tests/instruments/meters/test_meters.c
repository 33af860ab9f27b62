/* The other meters against replies from their manuals and from real ones. */
#include "instruments/connection.h"
#include "tests/support/expect.h"
#include "tests/support/script.h"
#include "tests/support/settings.h"

static void expect_light(Script *script, double cd_m2, double x, double y) {
    g_autoptr(GError) error = NULL;
    PbMeterSample sample;
    script->fragment = 3;
    cr_assert(script_read(script, PB_READ_LIGHT, &sample, &error), "%s", error->message);
    cr_expect(sample.light.luminance_cd_m2 == cd_m2 && sample.light.xy.x == x &&
              sample.light.xy.y == y);
}

static void expect_refusal(Script *script, const char *command, const char *reply,
                           const char *words) {
    g_autoptr(GError) error = NULL;
    PbMeterSample sample;
    script_reply(script, command, reply);
    cr_expect_not(script_read(script, PB_READ_LIGHT, &sample, &error), "%s", reply);
    expect_error(error, words);
}

static void expect_under_range(Script *script, const char *reply, double cd_m2) {
    PbMeterSample sample;
    script_reply(script, "ST", reply);
    cr_assert(script_read(script, PB_READ_LIGHT, &sample, NULL));
    cr_expect(sample.is_under_range && sample.light.luminance_cd_m2 == cd_m2);
    expect_contains(sample.remark, PB_UNDER_RANGE_REMARK);
}

Test(ca410, literal_replies) {
    g_autoptr(Script) script = script_new(
        PB_ROLE_METER, "ca410", "", "*", "OK00\r", "IDO,0,1",
        "OK00,CA-410,00800,CA-VP427A       ,Ver.1.80.0002,80005086,\r", "MES,2",
        "OK00,P1,0,0.3083380,0.3401959,0.1777124,+0.02,-99999999,0.1610704,0.1777124,0.1835998\r",
        NULL);
    expect_light(script, 0.1777124, 0.3083380, 0.3401959);
    cr_expect_str_eq(script->device->identity.serial, "80005086");
    expect_contains(script->sent->str, "SCS,4,60.00\r");
    expect_contains(script->sent->str, "FSC,3\r");
    PbMeterSample sample;
    cr_expect_not(script_read(script, PB_READ_FMA, &sample, NULL));
    script_reply(
        script, "MES,2",
        "OK64,P1,0,-0.100000,0.5000000,0.0005000,+0.02,-99999999,-0.000100,0.0005000,0.0006000\r");
    cr_assert(script_read(script, PB_READ_LIGHT, &sample, NULL));
    cr_expect(sample.light.luminance_cd_m2 == 0.0005 && isnan(sample.light.xy.x));
    expect_contains(sample.remark, "battery");
    expect_refusal(script, "MES,2", "OK00,P1,0,0.3,0.3,-99999999,+0.02,-99999999,1,1,1\r",
                   "no value");
    expect_refusal(script, "MES,2", "OK00,P1,0,0.30,0.30,250.0,+0.02,-99999999,150.0,150.0,200.0\r",
                   "no answer");
    expect_refusal(script, "MES,2", "ER99\r", "firmware");
}

Test(ca410, another_probe_fast_rates_and_flicker_in_the_dark) {
    g_autoptr(Script) script = script_new(
        PB_ROLE_METER, "ca410", "probe = 2\n", "*", "OK00\r", "IDO,2,1",
        "OK00,CA-410,00800,CA-VP427A       ,Ver.1.80.0002,80005087,\r", "MES,2",
        "OK04,P2,0,-99999999,-99999999,-99999999,-0.02,0.7662706\r", "ZRC", "ER21\r", NULL);
    g_autoptr(GError) error = NULL;
    PbMeterSample sample;
    cr_assert(pb_device_open(script->device, NULL));
    cr_expect_str_eq(script->device->identity.serial, "80005087");
    cr_assert(pb_meter_read(script->device, PB_READ_FMA, 240, &sample, NULL));
    cr_expect(sample.fma_percent == 0.7662706 && sample.is_under_range);
    expect_contains(script->sent->str, "SCS,4,240.00\r");
    cr_assert(pb_meter_read(script->device, PB_READ_FMA, 360, &sample, NULL));
    expect_contains(sample.remark, "cannot follow 360 Hz");
    cr_expect_str_eq(setting_of(script->device, "sync"), "universal");
    script_reply(script, "MES,2", "OK04,P2,0,0.3,0.3,-99999999,+0.02,-99999999,0,0,0\r");
    cr_expect_not(script_read(script, PB_READ_LIGHT, &sample, &error));
    cr_expect(pb_error_is(error, PB_ERROR_UNDER_RANGE));
    g_clear_error(&error);
    cr_expect_not(pb_meter_zero(script->device, &error));
    expect_error(error, "shutter");
}

#define SR3_LIGHT \
    "OK\r\n2\r\n100\r\n9.335E-01\r\n1.490E+02\r\n1.631E+02\r\n1.490E+02\r\n5.374E+01\r\n0." \
    "4458\r\n0.4073\r\n0.2549\r\n0.5240\r\n"

static Script *sr3(const char *settings) {
    return script_new(PB_ROLE_METER, "sr3", settings, "*", "OK\r\n", "WHO", "NO\r\n", "SRL",
                      "OK\r\n12345678\r\nEND\r\n", "VER", "", NULL);
}

Test(sr3, the_manual_s_example_with_any_temperature) {
    g_autoptr(Script) script = sr3("field_deg = 1\nintegration = refresh\n");
    const char *replies[] = {SR3_LIGHT "2882\r\n0.0002\r\nEND\r\n", SR3_LIGHT "-1\r\n-1\r\nEND\r\n",
                             SR3_LIGHT "\r\n\r\nEND\r\n", SR3_LIGHT "****\r****\rEND\r"};
    for (size_t i = 0; i < G_N_ELEMENTS(replies); i++) {
        script_reply(script, "ST", replies[i]);
        expect_light(script, 149, 0.4458, 0.4073);
    }
    cr_expect_str_eq(script->device->identity.serial, "12345678");
    expect_contains(script->sent->str, "D1\r\nFLD2\r\nNS\r\nA1 60\r\nST\r\n");
    expect_refusal(script, "ST", "OK\r\nE001\r\nEND\r\n", "over range");
    expect_refusal(script, "ST", "OK\r\nE002\r\n", "cancelled");
    expect_refusal(script, "ST", "OK\r\n2\r\n", "CS900");
    expect_refusal(script, "ST", "NO\r\n", "refused ST");
}

Test(sr3, a_reading_with_another_field_than_was_set_is_refused) {
    g_autoptr(Script) script = sr3("field_deg = 0.2\n");
    expect_refusal(script, "ST", SR3_LIGHT "2882\r\n0.0002\r\nEND\r\n", "after it was set to 0.2");
}

Test(sr3, the_spectrum_is_kept_when_asked_for) {
    g_autoptr(Script) script = sr3("keep_spectrum = true\n");
    g_autoptr(GString) reply = g_string_new(SR3_LIGHT "2882\r\n0.0002\r\n");
    for (int nm = 380; nm <= 780; nm++)
        g_string_append_printf(reply, "%d 2.141231E-04\r\n", nm);
    script_reply(script, "ST", g_string_append(reply, "END\r\n")->str);
    PbMeterSample sample;
    cr_assert(script_read(script, PB_READ_LIGHT, &sample, NULL));
    g_autoptr(PbSpectrum) spectrum = sample.spectrum;
    cr_expect(spectrum->count == 401 && spectrum->wavelengths_nm[400] == 780 &&
              spectrum->radiances[0] == 2.141231E-04);
    g_string_replace(reply, "500 2.141231E-04\r\n", "", 1);
    expect_refusal(script, "ST", reply->str, "no answer to ST");
}

#define BM7_REST \
    "\r\nTS\r\nMA\r\nX3\r\nY3\r\nZ3\r\nUC\r\nF4\r\nK0\r\nFG0\r\nGK0\r\n1.490E+02\r\n1.631E+" \
    "02\r\n1.490E+02\r\n" \
    "5.374E+01\r\n0.4458\r\n0.4073\r\n0.2549\r\n0.5240\r\n2882\r\n0.0002\r\nEND\r\n"

Test(bm7, d1_is_under_range_and_d2_over) {
    g_autoptr(Script) script = script_new(PB_ROLE_METER, "bm7", "", "*", "NO\r\n", "MA", "OK\r\n",
                                          "TS", "OK\r\n", "ST", "OK\r\nD0" BM7_REST, NULL);
    expect_light(script, 149, 0.4458, 0.4073);
    expect_under_range(script, "OK\r\nD1" BM7_REST, 149);
    expect_refusal(script, "ST", "OK\r\nD2" BM7_REST, "over range");
    expect_refusal(script, "ST", "E005\r\n", "recalibration");
    cr_expect_null(strstr(script->sent->str, "RM"));
}

Test(bm7, a_stored_correction_or_another_field_must_be_meant) {
    const char *cases[][2] = {{"", "K3 FG0 GK0"},
                              {"stored_correction = yes\nfield_deg = 1\n", "field is 2 degrees"},
                              {"stored_correction = yes\nfield_deg = 2\n", NULL}};
    g_autoptr(GString) reply = g_string_new("OK\r\nD0" BM7_REST);
    g_string_replace(reply, "\nK0", "\nK3", 1);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Script) script =
            script_new(PB_ROLE_METER, "bm7", cases[i][0], "*", "NO\r\n", "MA", "OK\r\n", "TS",
                       "OK\r\n", "ST", reply->str, NULL);
        if (cases[i][1])
            expect_refusal(script, "ST", reply->str, cases[i][1]);
        else
            expect_light(script, 149, 0.4458, 0.4073);
        cr_expect_str_eq(setting_of(script->device, "stored_correction"), "K3 FG0 GK0");
    }
}

#define BM5_REST "TFRAR3UCF4 x= 0.4458 y= 0.4073 X= 1.631E+02 Y= 1.490E+02 Z= 5.374E+01\r"

Test(bm5, d1_is_over_range_and_d2_under) {
    g_autoptr(Script) script = script_new(PB_ROLE_METER, "bm5", "", "ST", "D0" BM5_REST, NULL);
    expect_light(script, 149, 0.4458, 0.4073);
    script_reply(script, "ST", "OK\rD0" BM5_REST);
    expect_light(script, 149, 0.4458, 0.4073);
    expect_refusal(script, "ST", "D1" BM5_REST, "over range");
    expect_under_range(script, "D2" BM5_REST, 149);
}

Test(cs1000, data_are_fetched_only_after_the_second_answer) {
    g_autoptr(Script) script = script_new(
        PB_ROLE_METER, "cs1000", "", "*", "OK\n", "MES,1", "OK,0.250\nOK\n", "&",
        "9.335e-1,149.0,163.1,149.0,53.74,0.4458,0.4073,0.2549,0.5240,2882,+0.0002\n", NULL);
    expect_light(script, 149, 0.4458, 0.4073);
    cr_expect_str_eq(script->sent->str, "RMT,1\nMMS,1,60.00\nMES,1\nBDR,1,0,0\n&\n");
    expect_refusal(script, "MES,1", "OK,0.250\n",
                   "no answer to MES,1 within the time-out of 10.5 s");
    pb_device_close(script->device);
    cr_expect(g_str_has_suffix(script->sent->str, "MES,0\nRMT,0\n"));
}

Test(text, the_pr655) {
    g_autoptr(Script) script =
        script_new(PB_ROLE_METER, "text", PR655_SETTINGS, "PHOTO", " REMOTE MODE", "SU1",
                   "0000\r\n", "M1", "00000,0,1.865e+01,0.4035,0.4202\r\n", NULL);
    expect_light(script, 18.65, 0.4035, 0.4202);
    cr_expect_geq(script->context.clock.virtual_now_us, 12 * 20000);
    expect_refusal(script, "M1", "-0008,0,0.000e+00,0.0000,0.0000\r\n", "reports an error");
    pb_device_close(script->device);
    cr_expect_str_eq(script->sent->str, "PHOTOSU1\rM1\rM1\rQ");
}

Test(text, tristimulus_values_in_foot_lamberts_among_other_lines) {
    g_autoptr(Script) script =
        script_new(PB_ROLE_METER, "text",
                   "trigger = R\nline_end = crlf\nunit = fL\nignore = R|busy\n"
                   "reply = (?<X>\\S+) (?<Y>\\S+) (?<Z>\\S+)\n",
                   "R", "R\r\nbusy\r\n10 20 10\r\n", NULL);
    PbMeterSample sample;
    cr_assert(script_read(script, PB_READ_LIGHT, &sample, NULL));
    expect_near(sample.light.luminance_cd_m2, 20 * 3.4262591, 1e-5);
    expect_near(sample.light.xy.y, 0.5, 1e-12);
    expect_refusal(script, "R", "10 2O 10\r\n", "no answer");
}

Test(text, a_pr655_that_refuses_cd_m2_is_not_read) {
    const char *refusals[][2] = {{"-1012\r\n", "reports an error"},
                                 {"10000\r\n", "no answer to SU1"}};
    for (size_t i = 0; i < G_N_ELEMENTS(refusals); i++) {
        g_autoptr(Script) script =
            script_new(PB_ROLE_METER, "text", PR655_SETTINGS, "PHOTO", " REMOTE MODE", NULL);
        expect_refusal(script, "SU1", refusals[i][0], refusals[i][1]);
        cr_expect_str_eq(script->sent->str, "PHOTOSU1\rQ");
    }
}

Test(text, an_admesy_s_clip_and_noise_flags) {
    g_autoptr(Script) script = script_new(
        PB_ROLE_METER, "text",
        "trigger = :MEASure:XYZ\nline_end = lf\nreply = (?<X>[^,]+),(?<Y>[^,]+),(?<Z>[^,]+),"
        "(0|(?<over_range>1)),(0|(?<under_range>1))\n",
        ":MEASure:XYZ", "10,20,10,0,0\n", NULL);
    expect_light(script, 20, 0.25, 0.5);
    expect_refusal(script, ":MEASure:XYZ", "11,20,10,1,0\n", "over range");
    script_reply(script, ":MEASure:XYZ", "0.001,0.002,0.001,0,1\n");
    PbMeterSample sample;
    cr_assert(script_read(script, PB_READ_LIGHT, &sample, NULL));
    cr_expect(sample.is_under_range && sample.light.luminance_cd_m2 == 0.002);
}
