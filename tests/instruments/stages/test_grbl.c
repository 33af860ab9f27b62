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
    cr_assert(move(script, 40, NULL));
    cr_expect_str_eq(script->sent->str, "?$H\nG21 G90\nG0 X-560.000 Y-75.000\nG4 P0.01\n?");
    cr_expect_str_eq(script->device->identity.firmware, "1.1h");
}

Test(grbl, work_coordinates_count_in_either_report) {
    g_autoptr(Script) work = stage_reporting("<Idle|WPos:-560.000,-75.000,0.000|FS:0,0>\r\n");
    cr_expect(move(work, 40, NULL));
    g_autoptr(Script) offset =
        stage_reporting("<Idle|MPos:-550.000,-80.000,0.000|FS:0,0|WCO:10.000,-5.000,0.000>\r\n");
    cr_expect(move(offset, 40, NULL));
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
    cr_assert_eq(readings->len, 9 + 4);
    for (guint i = 0; i < readings->len; i++) {
        const PbReading *reading = readings->pdata[i];
        const bool is_for_color = reading->what.wanted_by == PB_ONLY(PB_COLOR);
        cr_expect_str_eq(reading->role, is_for_color ? "second_meter" : "meter");
        if (is_for_color)
            expect_near(pb_spectrum_light(reading->spectrum).xy.x, reading->light.xy.x, 2e-4);
        if (is_for_color && g_str_equal(reading->what.pattern.name, "white"))
            expect_near(reading->light.luminance_cd_m2, 250, 0.2);
    }
}
