/* The replies here are those seen from real meters, and not the emulator's. */
#include "instruments/connection.h"
#include "instruments/drivers.h"
#include "instruments/links/serial.h"
#include "instruments/roles.h"
#include "tests/support/expect.h"
#include "tests/support/script.h"

static Script *answering(const char *reply) {
    return script_new(PB_ROLE_METER, "ca210", "", "*", "OK00\r", "IDO", "ER10\r", "RPR,1",
                      "OK00,21212345\r", "STR,3", "OK00,0\r", "STR,7", "OK00,2\r", "STR,6",
                      "OK00,1\r", "MES", reply, NULL);
}

Test(ca210, literal_replies_give_their_values_in_any_fragments) {
    const struct {
        const char *reply;
        double x, y, cd_m2;
        const char *remark;
    } cases[] = {
        {"OK00,P1 3130;3290;200.0\r", .3130, .3290, 200.0, ""},
        {"OK00,P1 2665;4228;.8758\r", .2665, .4228, 0.8758, ""},
        {"OK01,P1 2909;3401;86.79\r", .2909, .3401, 86.79, "not the probe"},
        {"OK02,P1 2909;3401;86.79\r\n", .2909, .3401, 86.79, "drifted"},
        {"OK04,P1 3130;3290;.0010\r", .3130, .3290, 0.001, "under the meter's"},
        {"OK07,P1 3130;3290;.0010\r", .3130, .3290, 0.001, "under the meter's"},
        {"OK00,P1 3130;3290;1234\r", .3130, .3290, 1234, ""},
        {"OK04,P1 3130;3290;-.001\r", .3130, .3290, -0.001, "under the meter's"},
        {"OK00,P1 230;182;12.4\r", .230, .182, 12.4, "three digits"},
        {"OK00,P1 1560;0510;16.40\r", .1560, .0510, 16.4, ""},
        {"OK00,P1 1560; 510;16.40\r", .1560, .0510, 16.4, ""},
    };
    for (size_t i = 0; i < 3 * G_N_ELEMENTS(cases); i++) {
        g_autoptr(Script) script = answering(cases[i / 3].reply);
        g_autoptr(GError) error = NULL;
        PbMeterSample sample;
        script->fragment = i % 3;
        cr_assert(script_read(script, PB_READ_LIGHT, &sample, &error), "%s", error->message);
        expect_near(sample.light.xy.x, cases[i / 3].x, 1e-12);
        expect_near(sample.light.xy.y, cases[i / 3].y, 1e-12);
        expect_near(sample.light.luminance_cd_m2, cases[i / 3].cd_m2, 0);
        expect_contains(sample.remark, cases[i / 3].remark);
        cr_expect_eq(sample.is_under_range, g_str_has_prefix(cases[i / 3].remark, "under"));
        cr_expect_eq(*sample.remark != 0, *cases[i / 3].remark != 0);
    }
}

Test(ca210, fma_comes_in_either_width) {
    g_autoptr(Script) script = answering("OK00,P1  10.6\r");
    PbMeterSample sample;
    cr_assert(script_read(script, PB_READ_FMA, &sample, NULL));
    cr_expect_eq(sample.fma_percent, 10.6);
    script_reply(script, "MES", "OK00,P1 30.0\r");
    cr_assert(script_read(script, PB_READ_FMA, &sample, NULL));
    cr_expect_eq(sample.fma_percent, 30);
    expect_contains(script->sent->str, "MDS,6\r");
}

Test(ca210, is_set_up_with_documented_commands_only) {
    g_autoptr(Script) script = answering("OK00,P1 3130;3290;200.0\r");
    PbMeterSample sample;
    cr_assert(pb_device_open(script->device, NULL) && pb_meter_zero(script->device, NULL));
    cr_assert(script_read(script, PB_READ_LIGHT, &sample, NULL));
    pb_device_close(script->device);
    cr_expect_str_eq(
        script->sent->str,
        "COM,1\rIDO\rRPR,1\rOPR,1\rMCH,0\rLUS,1\rFSC,2\rSTR,3\rSTR,6\rSTR,7\rSNF,1\rCOM,1\rZRC\r"
        "SCS,60.0\rMDS,0\rCOM,1\rMES\rCOM,0\r");
    cr_expect_str_eq(script->device->identity.serial, "21212345");
}

Test(ca210, a_damaged_line_gives_no_value) {
    const char *replies[] = {"OK00,P1 313;3290;200.0\r",
                             "OK00,P1 3130;3290;20.0\r",
                             "OK00,P1 3130;3290;0200\r",
                             "OK00,P1 3130;3290;200.\r",
                             "OK00,P1 3130;3290;200.0",
                             "OK00,P1 3130;3290;2x0.0\r",
                             "OK00,P1 31 0;3290;200.0\r",
                             "OK00,P2 3130;3290;200.0\r",
                             "OK00,P1 3130;3290\r",
                             "OK00,P1 3130;3290;200.0;1\r",
                             "OK0,P1 3130;3290;200.0\r",
                             "OK00,P1 175.7;209.7;75.34\r",
                             "OK00,P1  10.6\r",
                             "OK00,P1 3130;3290;1e+02\r",
                             "\xff\xfe\r",
                             "OK00\r",
                             ""};
    for (size_t i = 0; i < G_N_ELEMENTS(replies); i++) {
        g_autoptr(Script) script = answering(replies[i]);
        g_autoptr(GError) error = NULL;
        PbMeterSample sample = {.light.luminance_cd_m2 = -7};
        cr_expect_not(script_read(script, PB_READ_LIGHT, &sample, &error), "%s", replies[i]);
        cr_expect(pb_error_is(error, PB_ERROR_PROTOCOL) || pb_error_is(error, PB_ERROR_TIMEOUT));
        cr_expect(sample.light.luminance_cd_m2 == -7 && script->device->out_of_step);
    }
}

Test(ca210, a_luminance_that_lost_its_point_is_not_taken_for_ten_times_as_much) {
    g_autoptr(Script) script = answering("OK00,P1 3130;3290;200.0\r");
    g_autoptr(GError) error = NULL;
    PbMeterSample sample;
    script_reply_once(script, "MES", "OK00,P1 3130;3290;2000\r");
    cr_expect_not(script_read(script, PB_READ_LIGHT, &sample, &error));
    expect_error(error, "lost its point");
}

Test(ca210, the_channel_is_read_back_where_the_meter_tells_it) {
    const char *cases[][2] = {
        {"OK00,0\r", "0"}, {"ER10\r", "0 (not read back)"}, {"", "0 (not read back)"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Script) script = answering("");
        script_reply(script, "STR,3", cases[i][0]);
        cr_assert(pb_device_open(script->device, NULL));
        cr_expect_str_eq(setting_of(script->device, "channel"), cases[i][1]);
    }
    g_autoptr(Script) script = answering("");
    g_autoptr(GError) error = NULL;
    script_reply(script, "STR,3", "OK00,7\r");
    cr_expect_not(pb_device_open(script->device, &error));
    expect_error(error, "channel 0, but reads back 7");
    cr_expect(g_str_has_suffix(script->sent->str, "COM,0\r"));
}

Test(ca210, every_error_code_is_put_in_words) {
    const char *cases[][2] = {{"ER10\r", "not accepted"},
                              {"ER15\r", "hold"},
                              {"ER20\r", "external sync"},
                              {"ER21\r", "0-CAL"},
                              {"ER22\r", "over the probe's range"},
                              {"ER23\r", "Zero it again"},
                              {"ER24\r", "colour temperature"},
                              {"ER50\r", "over 100 %"},
                              {"ER51\r", "too fast"},
                              {"ER52\r", "too dark"},
                              {"ER53\r", "no flicker function"},
                              {"ER77\r", "manual"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Script) script = answering(cases[i][0]);
        g_autoptr(GError) error = NULL;
        g_autofree char *code = g_strndup(cases[i][0], 4);
        PbMeterSample sample;
        cr_assert_not(script_read(script, PB_READ_LIGHT, &sample, &error));
        expect_contains(error->message, "meter ca210 on sim: ");
        expect_contains(error->message, code);
        expect_contains(error->message, cases[i][1]);
    }
}

Test(ca210, a_late_reply_does_not_answer_the_next_question) {
    g_autoptr(Script) script = answering("");
    PbMeterSample sample;
    cr_assert_not(script_read(script, PB_READ_LIGHT, &sample, NULL));
    script_reply(script, "COM,1", "OK00,P1 6400;3300;52.10\rOK00\r");
    script_reply(script, "MES", "OK00,P1 3130;3290;200.0\r");
    cr_assert(script_read(script, PB_READ_LIGHT, &sample, NULL));
    cr_expect_eq(sample.light.luminance_cd_m2, 200);
}

Test(ca210, a_silent_meter_is_given_up_at_its_time_out) {
    g_autoptr(Script) script = script_new(PB_ROLE_METER, "ca210", "timeout_s = 4", NULL);
    g_autoptr(GError) error = NULL;
    cr_assert_not(pb_device_open(script->device, &error));
    expect_error(error, "no answer to COM,1 within the time-out of 4 s");
    /* It may have heard all the same, so half a second goes to handing it back. */
    cr_expect(g_str_has_suffix(script->sent->str, "COM,0\r"));
    cr_expect_eq(script->context.clock.virtual_now_us, 4500000);
}

Test(ca210, the_port_is_asked_for_38400_7e2) {
    PbSerialSettings settings = pb_driver_find("CA-210", PB_ROLE_METER, NULL)->serial;
    struct termios terminal = {.c_lflag = ECHO | ICANON, .c_iflag = ICRNL};
    pb_serial_apply(&settings, &terminal);
    cr_expect_eq(terminal.c_cflag & (CSIZE | PARENB | PARODD | CSTOPB | CRTSCTS),
                 CS7 | PARENB | CSTOPB);
    cr_expect(cfgetospeed(&terminal) == B38400 && terminal.c_lflag == 0 &&
              terminal.c_iflag == INPCK);
    PbAddress address = {.serial = settings};
    cr_assert(pb_address_parse("serial:/dev/ttyS0, 9600,8o1,rtscts", "/", &address, NULL));
    pb_serial_apply(&address.serial, &terminal);
    cr_expect_eq(terminal.c_cflag & (CSIZE | PARENB | PARODD | CSTOPB | CRTSCTS),
                 CS8 | PARENB | PARODD | CRTSCTS);
    cr_expect_eq(cfgetospeed(&terminal), B9600);
    cr_expect_not(pb_address_parse("serial:/dev/ttyS0,9601", "/", &address, NULL));
}
