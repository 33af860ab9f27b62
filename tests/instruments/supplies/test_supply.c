#include "instruments/connection.h"
#include "instruments/supplies/supply_commands.h"
#include "tests/support/expect.h"
#include "tests/support/script.h"

static Script *supply(const char *settings) {
    return script_new(PB_ROLE_SUPPLY, "scpi", settings, "*IDN?",
                      "HEWLETT-PACKARD,E3631A,0,2.1-5.0-1.0\n", "VOLT?", "+5.00000000E+00\n",
                      "CURR?", "+2.00000000E+00\n", "OUTP?", "1\n", NULL);
}

static bool power_on(Script *script, GError **error) {
    PbDevice *device = script->device;
    return pb_device_open(device, error) && pb_supply_prepare(device, 5, 2, error) &&
           pb_supply_switch(device, PB_OUTPUT_VDD, true, error) &&
           pb_supply_switch(device, PB_OUTPUT_BACKLIGHT, true, error);
}

Test(supply, a_command_s_query_form) {
    const char *cases[][2] = {
        {"CURR {}", "CURR?"},         {"OUTP ON,(@2)", "OUTP? (@2)"},
        {"OUTP CH2,ON", "OUTP? CH2"}, {"CH1:CURR {}", "CH1:CURR?"},
        {"INST P6V", "INST?"},        {"INST:NSEL 2;:OUTP 1", "INST:NSEL 2;:OUTP?"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *query = pb_supply_query_form(cases[i][0]);
        cr_expect_str_eq(query, cases[i][1]);
    }
}

#define BACKLIGHT "backlight_on = OUTP ON,(@2)\nbacklight_off = OUTP OFF,(@2)\n"

Test(supply, its_output_limit_and_backlight_are_proved) {
    const char *cases[][4] = {
        {"", "INST:NSEL?", "+2\n", "select = INST:NSEL 1"},
        {"select = INST:NSEL 1\n", "INST:NSEL?", "2\n", "output 2 is selected"},
        {"select = INST P6V\n", "INST?", "P25V\n", "output P25V is selected"},
        {"", "CURR?", "0.100\n", "current limit is 0.100 A"},
        {BACKLIGHT, "OUTP? (@2)", "0\n", "backlight did not go on"},
        {"ask_voltage = V?\n", "V?", "", "does not answer as a power supply"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Script) script = supply(cases[i][0]);
        g_autoptr(GError) error = NULL;
        script_reply(script, cases[i][1], cases[i][2]);
        cr_expect_not(power_on(script, &error));
        expect_error(error, cases[i][3]);
        cr_expect_eq(strstr(script->sent->str, "OUTP ON\n") != NULL, i == 4);
    }
}

Test(supply, what_it_cannot_tell_is_marked_and_left_to_its_error_queue) {
    g_autoptr(Script) script = supply("start = SYST:REM\nstop = SYST:LOC\n" BACKLIGHT);
    g_autoptr(GError) error = NULL;
    script_reply(script, "SYST:ERR?", "+0,\"No error\"\n");
    cr_assert(power_on(script, NULL));
    cr_expect_str_eq(setting_of(script->device, "current_limit_a"), "2");
    cr_expect_str_eq(setting_of(script->device, "backlight"), "switched (not read back)");
    script_reply(script, "SYST:ERR?", "-113,\"Undefined header\"\n");
    cr_expect_not(pb_supply_switch(script->device, PB_OUTPUT_BACKLIGHT, false, &error));
    expect_error(error, "refused \"OUTP OFF,(@2)\"");
    pb_device_close(script->device);
    cr_expect(g_str_has_prefix(script->sent->str, "SYST:REM\n") &&
              g_str_has_suffix(script->sent->str, "SYST:LOC\n"));
}

Test(supply, a_siglent_tells_its_outputs_as_bits) {
    g_autoptr(Script) script =
        script_new(PB_ROLE_SUPPLY, "scpi",
                   "set_voltage = CH1:VOLT {}\nset_current = CH1:CURR {}\nask_voltage = CH1:VOLT?\n"
                   "output_on = OUTP CH1,ON\noutput_off = OUTP CH1,OFF\nask_output = "
                   "SYST:STAT?\noutput_bit = 4\n"
                   "backlight_on = OUTP CH2,ON\nbacklight_off = OUTP CH2,OFF\nbacklight_bit = 5\n",
                   "*IDN?", "Siglent Technologies,SPD3303X,SPD3XID1,1.01,V3.0\n", "CH1:VOLT?",
                   "5.000\n", "CH1:CURR?", "2.000\n", "SYST:STAT?", "0x34\n", NULL);
    g_autoptr(GError) error = NULL;
    cr_assert(power_on(script, NULL));
    script_reply(script, "SYST:STAT?", "0x14\n");
    cr_expect(pb_supply_switch(script->device, PB_OUTPUT_BACKLIGHT, false, NULL));
    cr_expect_not(pb_supply_switch(script->device, PB_OUTPUT_VDD, false, &error));
    expect_error(error, "output did not go off");
}

Test(supply, vdd_goes_off_though_somebody_has_selected_another_output) {
    g_autoptr(Script) script = supply("");
    script_reply(script, "INST:NSEL?", "+1\n");
    cr_assert(power_on(script, NULL));
    cr_expect_null(strstr(script->sent->str, "INST:NSEL 1"));
    script_reply_once(script, "INST:NSEL?", "+2\n");
    script_reply(script, "OUTP?", "0\n");
    cr_expect(pb_supply_switch(script->device, PB_OUTPUT_VDD, false, NULL));
    const char *selection = strstr(script->sent->str, "INST:NSEL 1\n");
    cr_expect(selection && strstr(selection, "OUTP OFF\n"));
}
