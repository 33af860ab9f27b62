#include "instruments/connection.h"
#include "instruments/roles.h"
#include "tests/support/expect.h"
#include "tests/support/script.h"

static Script *opened(PbRole role, const char *reply) {
    Script *script = script_new(role, "command", "", "*", "{\"ok\":true,\"serial\":42}\n", NULL);
    cr_assert(pb_device_open(script->device, NULL));
    script_reply(script, "*", reply);
    return script;
}

Test(command, requests_have_the_documented_form) {
    g_autoptr(Script) stage = opened(PB_ROLE_STAGE, "{\"ok\":true}\n");
    cr_assert(pb_stage_move(stage->device, &(PbTarget){0.1, 0.1, 47.664, 26.811}, NULL));
    cr_expect_str_eq(stage->sent->str,
                     "{\"op\":\"hello\",\"role\":\"stage\"}\n"
                     "{\"op\":\"move\",\"x\":0.1,\"y\":0.1,\"x_mm\":47.66,\"y_mm\":26.81}\n");
    cr_expect_str_eq(stage->device->identity.serial, "42");
    g_autoptr(Script) generator = opened(PB_ROLE_PATTERN, "{\"ok\":true}\n");
    PbPattern checker = {.kind = PB_PATTERN_SUBCHECKER, .refresh_hz = 60, .first = pb_gray(127)};
    cr_assert(pb_generator_show(generator->device, &checker, (PbPixels){16, 16}, NULL));
    expect_contains(generator->sent->str,
                    "{\"op\":\"show\",\"refresh_hz\":60,\"pattern\":"
                    "{\"kind\":\"subchecker\",\"levels\":[127,0],\"layout\":\"dot\"}}\n");
}

Test(command, a_capture_has_the_rate_that_came_back) {
    g_autoptr(Script) script =
        opened(PB_ROLE_WAVEFORM, "{\"ok\":true,\"rate_hz\":48000,\"samples\":[1,2.5]}\n");
    g_autoptr(PbWaveform) waveform = pb_digitizer_capture(
        script->device, &(PbAcquisition){.seconds = 0.5, .rate_hz = 50000}, NULL);
    cr_expect(waveform->rate_hz == 48000 && waveform->count == 2 && waveform->samples[1] == 2.5);
    expect_contains(script->sent->str, "{\"op\":\"capture\",\"seconds\":0.5,\"rate_hz\":50000}\n");
    script_reply(script, "*", "{\"ok\":true,\"rate_hz\":48000,\"samples\":[1,null]}\n");
    cr_expect_null(pb_digitizer_capture(script->device, &(PbAcquisition){.seconds = 0.5}, NULL));
}

Test(command, samples_are_read_as_json_has_them) {
    const char *sound[] = {"\"samples\":[-1.5e-1,2]", "\"samples\": [-0.15, 2.0]",
                           "\"samples\" : [ -0.15 ,0.2e+1 ]",
                           "\"raw\":{\"samples\":[7,8,9]},\"samples\":[-0.15,2]"};
    const char *unsound[] = {"\"samples\":[1.234.567,2]", "\"samples\":[1 234,2]",
                             "\"samples\":[1,,2]",        "\"samples\":[1,2,]",
                             "\"samples\":[1,2",          "\"samples\":[]",
                             "\"samples\":[1e99]",        "\"raw\":{\"samples\":[7,8]}"};
    for (size_t i = 0; i < G_N_ELEMENTS(sound) + G_N_ELEMENTS(unsound); i++) {
        const bool is_sound = i < G_N_ELEMENTS(sound);
        g_autofree char *reply =
            g_strdup_printf("{\"ok\":true,\"rate_hz\":9,%s}\n",
                            is_sound ? sound[i] : unsound[i - G_N_ELEMENTS(sound)]);
        g_autoptr(Script) script = opened(PB_ROLE_WAVEFORM, reply);
        g_autoptr(PbWaveform) got =
            pb_digitizer_capture(script->device, &(PbAcquisition){.seconds = 0.5}, NULL);
        cr_expect(is_sound
                      ? got && got->count == 2 && got->samples[0] == -0.15F && got->samples[1] == 2
                      : !got,
                  "%s", reply);
    }
}

Test(command, a_reading_is_x_y_z_or_nothing) {
    PbMeterSample sample;
    g_autoptr(Script) good =
        opened(PB_ROLE_METER, "{\"ok\":true,\"X\":175.7,\"Y\":209.7,\"Z\":75}\n");
    cr_assert(script_read(good, PB_READ_LIGHT, &sample, NULL));
    expect_near(sample.light.xy.x, 175.7 / (175.7 + 209.7 + 75), 1e-12);
    const char *cases[][2] = {{"{\"ok\":false,\"error\":\"lens cap on\"}\n", "lens cap on"},
                              {"{\"ok\":true,\"X\":1,\"Y\":NaN,\"Z\":1}\n", "no answer"},
                              {"{\"ok\":true,\"X\":1,\"Y\":\"2\",\"Z\":1}\n", "no answer"},
                              {"{\"X\":1,\"Y\":2,\"Z\":1}\n", "no answer"},
                              {"{\"ok\":true,\"X\":1,\"Y\":1e300,\"Z\":1}\n", "no measurement"},
                              {"Traceback\n", "Traceback"},
                              {"", "time-out"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Script) script = opened(PB_ROLE_METER, cases[i][0]);
        g_autoptr(GError) error = NULL;
        cr_expect_not(script_read(script, PB_READ_LIGHT, &sample, &error));
        expect_error(error, cases[i][1]);
    }
}

Test(command, a_second_answer_is_not_taken_for_the_next) {
    g_autoptr(Script) script = opened(PB_ROLE_STAGE, "{\"ok\":true}\n{\"ok\":true}\n");
    cr_assert(pb_stage_move(script->device, &(PbTarget){0}, NULL));
    cr_expect_not(pb_device_confirm(script->device, NULL));
    cr_expect_not(pb_stage_move(script->device, &(PbTarget){0}, NULL));
}
