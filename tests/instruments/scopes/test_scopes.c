#include "instruments/connection.h"
#include "instruments/roles.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/script.h"
#include "tests/support/settings.h"

static const char *const SCOPES[] = {"rigol", "keysight", "tektronix"};

/* In the forms of their manuals. */
static void tell_settings(Script *script) {
    static const char *const ANSWERS[][2] = {
        {":ACQ:TYPE?", "NORM\n"},  {":CHAN1:PROB?", "1.000000e+00\n"}, {":CHAN1:INV?", "0\n"},
        {":CHAN1:COUP?", "DC\n"},  {":CHAN2:PROB?", "+1.0E+00\n"},     {":CHAN2:INV?", "0\n"},
        {":CHAN2:COUP?", "DC\n"},  {"ACQUIRE:MODE?", "SAM\n"},         {"CH1:PROBE?", "1.0E0\n"},
        {"CH1:COUPLING?", "DC\n"}, {"TRIGGER:STATE?", "SAVE\n"},       {"ACQUIRE:STATE?", "0\n"}};
    for (size_t i = 0; i < G_N_ELEMENTS(ANSWERS); i++)
        if (!g_hash_table_contains(script->replies, ANSWERS[i][0]))
            script_reply(script, ANSWERS[i][0], ANSWERS[i][1]);
}

static PbWaveform *capture(Script *script, GError **error) {
    tell_settings(script);
    script->fragment = 2;
    return pb_device_open(script->device, error)
               ? pb_digitizer_capture(script->device, &(PbAcquisition){.seconds = 0.2}, error)
               : NULL;
}

Test(scopes, a_keysight_s_origin_is_in_volts_and_its_zero_is_a_hole) {
    g_autoptr(Script) script = script_new(
        PB_ROLE_WAVEFORM, "keysight", "channel = 2", "*IDN?", "KEYSIGHT,DSO-X 2002A,MY5,02.43\n",
        "*OPC?", "1\n", ":WAV:YREF?", "+32768\n", ":WAV:YINC?", "+1.0E-04\n", ":WAV:YOR?",
        "+2.5E+00\n", ":WAV:XINC?", "+1.0E-01\n", NULL);
    script_reply_bytes(script, ":WAV:DATA?", "#800000006\x00\x00\x00\x80\x0a\xc0\n", 17);
    g_autoptr(PbWaveform) waveform = capture(script, NULL);
    cr_assert(waveform && waveform->count == 2 && waveform->rate_hz == 10);
    expect_near(waveform->samples[0], 2.5, 1e-6);
    expect_near(waveform->samples[1], 2.5 + (0xc00a - 32768) * 1e-4, 1e-6);
    expect_contains(script->sent->str, ":DIG CHAN2\n");
}

Test(scopes, a_tektronix_s_codes_are_signed_and_an_old_one_has_wfmpre) {
    g_autoptr(Script) script = script_new(
        PB_ROLE_WAVEFORM, "tektronix", "", "*IDN?", "TEKTRONIX,TDS 2012B,C01,CF:91.1CT FV:v22\n",
        "*OPC?", "1\n", "WFMPRE:YOFF?", "-1.28E4\n", "WFMPRE:YMULT?", "2.0E-4\n", "WFMPRE:YZERO?",
        "5.0E-1\n", "WFMPRE:XINCR?", "1.0E-1\n", NULL);
    script_reply_bytes(script, "CURVE?", "#14\xce\x00\x0a\x00\n", 8);
    g_autoptr(PbWaveform) waveform = capture(script, NULL);
    cr_assert(waveform && waveform->count == 2);
    expect_near(waveform->samples[0], 0.5, 1e-6);
    expect_near(waveform->samples[1], 0.5 + (2560 + 12800) * 2e-4, 1e-6);
    cr_expect_str_eq(setting_of(script->device, "invert"), "OFF (not read back)");
    expect_contains(script->sent->str, "HORIZONTAL:RECORDLENGTH 120000\n");
}

Test(scopes, a_rigol_that_stays_stopped_gives_no_stale_record) {
    g_autoptr(Script) script =
        script_new(PB_ROLE_WAVEFORM, "rigol", "", "*IDN?",
                   "RIGOL TECHNOLOGIES,DS1054Z,DS1ZA1,00.04.04\n", ":TRIG:STAT?", "STOP\n", NULL);
    g_autoptr(GError) error = NULL;
    cr_expect_null(capture(script, &error));
    expect_error(error, "no new record");
    cr_expect_null(strstr(script->sent->str, ":WAV:DATA?"));
}

Test(scopes, a_rigol_s_origin_is_in_codes_and_a_deep_record_comes_in_chunks) {
    g_autoptr(Script) script = script_new(
        PB_ROLE_WAVEFORM, "rigol", "", "*IDN?", "RIGOL TECHNOLOGIES,DS1054Z,DS1ZA1,00.04.04\n",
        ":ACQ:MDEP?", "500000\n", ":WAV:YREF?", "127\n", ":WAV:YINC?", "4.000000e-02\n",
        ":WAV:YOR?", "-75\n", ":WAV:XINC?", "1.000000e-06\n", NULL);
    script_reply(script, ":SING", "TD\nSTOP\n"); /* the answers to the two polls that follow */
    g_autofree char *codes = g_strnfill(250000, (char)177);
    g_autofree char *block = g_strconcat("#9000250000", codes, "\n", NULL);
    script_reply(script, ":WAV:DATA?", block);
    tell_settings(script);
    cr_assert(pb_device_open(script->device, NULL));
    g_autoptr(PbWaveform) waveform =
        pb_digitizer_capture(script->device, &(PbAcquisition){.seconds = 0.2}, NULL);
    cr_assert(waveform && waveform->count == 500000);
    expect_near(waveform->samples[499999], (177 + 75 - 127) * 0.04, 1e-6);
    expect_contains(script->sent->str, ":WAV:STAR 250001\n:WAV:STOP 500000\n");
}

Test(scopes, eight_bits_are_ranged_to_give_the_true_flicker_and_edges) {
    for (size_t i = 0; i < G_N_ELEMENTS(SCOPES); i++) {
        g_autofree char *station = g_strdup_printf(
            UNATTENDED SIM("meter", "ca210") SIM("pattern", "command") SIM("waveform", "%s"),
            SCOPES[i]);
        g_autoptr(Rig) rig = rig_new(
            station, model_of("[limits]\nflicker = - -45 -20\nresponse_black_to_white = - 4 6\n"),
            NULL);
        rig->station->simulation.spread = 0;
        double reading_s[2];
        for (size_t unit = 0; unit < 2; unit++) {
            g_autoptr(PbRun) run = rig_test(rig, pb_short((double)unit).text);
            expect_near(value_of(run, "flicker"), -45, 0.2);
            expect_near(value_of(run, "response_black_to_white"), 4, 0.06);
            reading_s[unit] =
                pb_json_value(json_object_get(json_object_get(facts_of(run), "time_s"), "reading"));
        }
        cr_expect_lt(reading_s[1], 0.7 * reading_s[0],
                     "the second unit must not search for its ranges");
    }
}

Test(scopes, a_signal_that_no_range_holds_is_an_error) {
    g_autoptr(Script) script = script_new(
        PB_ROLE_WAVEFORM, "keysight", "", "*IDN?", "K,D,1,2\n", "*OPC?", "1\n", ":WAV:YREF?",
        "32768\n", ":WAV:YINC?", "1e-4\n", ":WAV:YOR?", "0\n", ":WAV:XINC?", "0.1\n", NULL);
    script_reply_bytes(script, ":WAV:DATA?", "#14\x00\x80\x00\xff\n", 8);
    g_autoptr(GError) error = NULL;
    cr_expect_null(capture(script, &error));
    expect_error(error, "clipped");
    expect_contains(script->sent->str, ":CHAN1:SCAL 5\n");
}

Test(scopes, a_setting_that_does_not_take_gives_no_record) {
    const char *cases[][2] = {{":ACQ:TYPE?", "AVER\n"},
                              {":CHAN1:PROB?", "1.000000e+01\n"},
                              {":CHAN1:INV?", "1\n"},
                              {":CHAN1:COUP?", "AC\n"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Script) script =
            script_new(PB_ROLE_WAVEFORM, "rigol", "", "*IDN?", "RIGOL,DS1054Z,1,2\n", cases[i][0],
                       cases[i][1], NULL);
        g_autoptr(GError) error = NULL;
        cr_expect_null(capture(script, &error));
        expect_error(error, "reads back");
    }
}

Test(scopes, a_rigol_gets_one_channel_and_a_depth_that_it_has) {
    g_autoptr(Script) script =
        script_new(PB_ROLE_WAVEFORM, "rigol", "channel = 2\npoints = 50000\n", "*IDN?",
                   "RIGOL,DS1054Z,1,2\n", NULL);
    cr_expect_null(capture(script, NULL));
    expect_contains(script->sent->str, ":TRIG:EDGE:SOUR CHAN2\n:CHAN1:DISP OFF\n:CHAN3:DISP OFF\n");
    expect_contains(script->sent->str, ":ACQ:MDEP 120000\n");
}

Test(scopes, another_maker_s_or_a_supply_is_refused) {
    const char *identities[] = {"KEYSIGHT TECHNOLOGIES,DSO-X 2002A,1,2\n",
                                "RIGOL TECHNOLOGIES,DP832,1,2\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(identities); i++) {
        g_autoptr(Script) script = script_new(PB_ROLE_WAVEFORM, "rigol", "", "*IDN?", identities[i],
                                              ":ACQ:TYPE?", i == 0 ? "NORM\n" : "", NULL);
        g_autoptr(GError) error = NULL;
        cr_expect_not(pb_device_open(script->device, &error));
        expect_error(error, "does not answer as a rigol oscilloscope does");
    }
}

Test(scopes, a_block_may_take_longer_than_the_time_out_while_it_arrives) {
    g_autoptr(Script) script =
        script_new(PB_ROLE_WAVEFORM, "tektronix", "timeout_s = 1\n", "*IDN?",
                   "TEKTRONIX,TDS 2012B,C01,v22\n", "WFMPRE:YOFF?", "0\n", "WFMPRE:YMULT?",
                   "2.0E-4\n", "WFMPRE:YZERO?", "0\n", "WFMPRE:XINCR?", "1.0E-3\n", NULL);
    g_autofree char *codes = g_strnfill(5000, 0x60);
    g_autofree char *block = g_strconcat("#45000", codes, "\n", NULL);
    script_reply(script, "CURVE?", block);
    script->fragment_s = 2 / 960.0; /* 9600 baud: 5.2 s */
    g_autoptr(PbWaveform) waveform = capture(script, NULL);
    cr_expect(waveform && waveform->count == 2500);
}

Test(scopes, an_emulator_has_the_detector_on_any_channel) {
    for (size_t i = 0; i < G_N_ELEMENTS(SCOPES); i++) {
        g_autofree char *station =
            g_strdup_printf(UNATTENDED SIM("meter", "ca210") SIM("pattern", "command")
                                SIM("waveform", "%s") "channel = 2\n",
                            SCOPES[i]);
        g_autoptr(Rig) rig = rig_new(station, shipped_model("M215HW03"), "flicker");
        g_autoptr(PbRun) run = rig_test(rig, "A");
        cr_expect_eq(run->verdict, PB_PASS, "%s: %s", SCOPES[i], run->error);
    }
}
