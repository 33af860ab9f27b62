#include "instruments/connection.h"
#include "instruments/roles.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/script.h"
#include "tests/support/settings.h"

static Script *stage_reporting(const char *status) {
    Script *script =
        script_new(PB_ROLE_STAGE, "grbl", GRBL_SETTINGS, "*", "ok\r\n", "?", status, NULL);
    g_string_assign(script->pending,
                    "\r\nGrbl 1.1h ['$' for help]\r\n[MSG:'$H'|'$X' to unlock]\r\n");
    return script;
}

static bool move(Script *script, double x_mm, GError **error) {
    return pb_device_open(script->device, error) &&
           pb_stage_move(script->device, &(PbTarget){.x_mm = x_mm, .y_mm = 25, .place = "point 1"},
                         error);
}

#define ARRIVED "<Idle|MPos:-560.000,-75.000,0.000|FS:0,0>\r\n"

Test(grbl, homes_moves_dwells_and_compares) {
    g_autoptr(Script) script = stage_reporting(ARRIVED);
    script_reply(script, "G4 P0.01",
                 "<Run|MPos:-1.000,-1.000,0.000|FS:0,0>\r\n[MSG:Pgm End]\r\nok\r\n");
    script_reply(script, "$H", ">G21:ok\r\nok\r\n");
    cr_assert(move(script, 40, NULL));
    cr_expect_str_eq(script->sent->str, "?$H\nG21 G90\nG53 G0 X-560.000 Y-75.000\nG4 P0.01\n?");
    cr_expect_str_eq(script->device->identity.firmware, "1.1h");
}

Test(grbl, the_machine_s_position_counts_in_either_report) {
    g_autoptr(Script) machine =
        stage_reporting("<Idle|MPos:-560.000,-75.000,0.000|FS:0,0|WCO:10.000,-5.000,0.000>\r\n");
    cr_expect(move(machine, 40, NULL));
    g_autoptr(Script) work = stage_reporting("<Idle|WPos:-570.000,-70.000,0.000|FS:0,0>\r\n");
    script_reply_once(work, "?",
                      "<Idle|WPos:-11.000,4.000,0.000|FS:0,0|WCO:10.000,-5.000,0.000>\r\n");
    cr_expect(move(work, 40, NULL));
    g_autoptr(Script) untold = stage_reporting("<Idle|WPos:-560.000,-75.000,0.000|FS:0,0>\r\n");
    cr_expect_not(move(untold, 40, NULL), "an offset that is not known is not 0");
}

Test(grbl, after_a_limit_alarm_it_is_reset_and_homed) {
    g_autoptr(Rig) rig =
        rig_new(UNATTENDED SIM("meter", "ca210")
                    SIM("stage", "grbl") "origin_mm = -600 -50\ntravel_mm = -700 99 -450 -2\n",
                shipped_model("M215HW03"), "luminance");
    PbDevice *stage = rig->station->devices[PB_ROLE_STAGE];
    g_autoptr(GError) error = NULL;
    cr_assert(pb_device_open(stage, NULL));
    cr_expect_not(pb_stage_move(stage, &(PbTarget){.x_mm = 650, .place = "there"}, &error));
    expect_error(error, "limit switch");
    pb_device_close(stage);
    g_autoptr(PbRun) run = rig_test(rig, "A");
    cr_expect_eq(run->verdict, PB_PASS, "%s", run->error);
}

Test(grbl, without_homing_a_restart_ends_all_moves) {
    const char *signs[][2] = {{"Grbl 1.1h ['$' for help]\r\n", ARRIVED},
                              {"", "<Idle|MPos:0.000,0.000,0.000|FS:0,0>\r\n"}};
    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
        g_autoptr(Script) script = script_new(PB_ROLE_STAGE, "grbl", GRBL_SETTINGS "home = false\n",
                                              "*", "ok\r\n", "?", ARRIVED, NULL);
        g_autoptr(GError) error = NULL;
        cr_assert(move(script, 40, NULL));
        pb_device_close(script->device);
        cr_assert(move(script, 40, NULL), "a new connection alone loses nothing");
        pb_device_close(script->device);
        g_string_assign(script->pending, signs[i][0]);
        script_reply_once(script, "?", signs[i][1]);
        const size_t sent = script->sent->len;
        cr_expect_not(move(script, 40, &error));
        expect_error(error, "position is lost");
        cr_expect_str_eq(script->sent->str + sent, "?");
    }
}

Test(grbl, an_alarm_while_it_stands_spoils_the_reading) {
    g_autoptr(Script) script = stage_reporting(ARRIVED);
    g_autoptr(GError) error = NULL;
    cr_assert(move(script, 40, NULL) && pb_device_confirm(script->device, NULL));
    g_string_assign(script->pending, "ALARM:1\r\n[MSG:Reset to continue]\r\n");
    cr_expect_not(pb_device_confirm(script->device, &error));
    expect_error(error, "limit switch");
}

Test(grbl, what_keeps_it_from_the_place_is_an_error) {
    const char *cases[][3] = {
        {"?", "<Idle|MPos:-559.000,-75.000,0.000|FS:0,0>\r\n", "has not arrived"},
        {"?", "<Hold:0|MPos:-560.000,-75.000,0.000|FS:0,0>\r\n", "has not arrived"},
        {"$H", "ALARM:9\r\nok\r\n", "homing failed"},
        {"G21 G90", "error:9\r\n", "locked"},
        {"G4 P0.01", "ALARM:1\r\n[MSG:Reset to continue]\r\n", "limit switch"},
        {"G4 P0.01", "\r\nGrbl 1.1h ['$' for help]\r\n", "restarted"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Script) script = stage_reporting(ARRIVED);
        g_autoptr(GError) error = NULL;
        script_reply(script, cases[i][0], cases[i][1]);
        cr_expect_not(move(script, 40, &error));
        expect_error(error, cases[i][2]);
        cr_expect(script->device->out_of_step);
    }
}

Test(grbl, a_place_beyond_its_travel_is_never_sent) {
    g_autoptr(Script) script = stage_reporting(ARRIVED);
    g_autoptr(GError) error = NULL;
    cr_expect_not(move(script, 599, &error));
    expect_error(error, "point 1 is at X-1.000 Y-75.000, beyond its travel");
    cr_expect_str_eq(script->sent->str, "?");
}

Test(grbl, each_probe_is_brought_to_the_place_by_its_offset) {
    g_autoptr(Rig) rig =
        rig_new(UNATTENDED SIM("meter", "ca210") "offset_mm = -30 10\n" SIM(
                    "second_meter", "sr3") "offset_mm = 90 0\nkeep_spectrum = yes\n" SIM("pattern",
                                                                                         "command")
                    SIM("stage", "grbl") GRBL_SETTINGS,
                shipped_model("M215HW03"), "luminance,uniformity,color");
    rig->station->simulation.spread = 0;
    g_autoptr(PbRun) run = rig_test(rig, "A");
    expect_near(value_of(run, "luminance"), 250, 0.2);
    expect_near(value_of(run, "uniformity"), 80, 0.1);
    g_autoptr(GPtrArray) stored = pb_store_runs(rig->store, &(PbFilter){0}, PB_WITH_TRACES, NULL);
    const GPtrArray *readings = ((PbRun *)stored->pdata[0])->readings;
    cr_assert_eq(count_values(stored->pdata[0]), 9 + 4);
    for (guint i = 0; i < readings->len; i++) {
        const PbReading *reading = readings->pdata[i];
        if (reading->state == PB_READING_WITNESS)
            continue;
        const bool is_for_color = reading->what.wanted_by == PB_ONLY(PB_COLOR);
        cr_expect_str_eq(reading->role, is_for_color ? "second_meter" : "meter");
        if (is_for_color)
            expect_near(pb_spectrum_light(reading->spectrum).xy.x, reading->light.xy.x, 2e-4);
        if (is_for_color && g_str_equal(reading->what.pattern.name, "white"))
            expect_near(reading->light.luminance_cd_m2, 250, 0.2);
    }
}

Test(grbl, a_station_file_may_be_in_work_coordinates) {
    const char *cases[][2] = {
        {"origin_mm = 0 350\ntravel_mm = -10 590 0 390\n", "X-560.000 Y-75.000"},
        {"origin_mm = 0 350\ntravel_mm = -10 590 0 390\ncoordinates = machine\n",
         "X40.000 Y325.000"},
        {"origin_mm = 0 350\ntravel_mm = -10 700 0 390\n", "X40.000 Y325.000"},
        {"origin_mm = -60 -5\ntravel_mm = -70 0 -45 0\n", "X-20.000 Y-30.000"},
        {"origin_mm = -60 -5\ntravel_mm = -70 0 -45 0\ncoordinates = work\n",
         "X-620.000 Y-430.000"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Script) script = script_new(
            PB_ROLE_STAGE, "grbl", cases[i][0], "*", "ok\r\n", "?",
            "<Idle|MPos:-560.000,-75.000,0.000|FS:0,0|WCO:-600.000,-400.000,0.000>\r\n", NULL);
        cr_expect_eq(move(script, 40, NULL), i == 0);
        cr_expect(strstr(script->sent->str, cases[i][1]), "%s", script->sent->str);
        cr_expect_str_eq(setting_of(script->device, "work_offset_mm"), "-600 -400");
    }
    g_autoptr(Script) untold =
        script_new(PB_ROLE_STAGE, "grbl", GRBL_SETTINGS "coordinates = work\n", "*", "ok\r\n", "?",
                   ARRIVED, NULL);
    g_autoptr(GError) error = NULL;
    cr_expect_not(move(untold, 40, &error));
    expect_error(error, "does not report its work offset");
    cr_expect_null(strstr(untold->sent->str, "G0"));
}
