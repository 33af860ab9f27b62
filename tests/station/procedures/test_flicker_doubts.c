/* What a doubt on a bench's flicker record does to the verdict. The limit is -20 dB. */
#include "station/engine/verdict.h"
#include "station/procedures/evaluation.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/signals.h"

/* Answers the plan's needs and its follow-up with records of that light. */
static PbRun *test_light(const PbModel *model, double db, double hz, Spoilage spoilage) {
    g_autoptr(gsl_rng) random = seeded(1);
    PbJob job = pb_job_of(model);
    cr_assert(pb_plan_choose(model, NULL, NULL, &job.plan, NULL));
    PbRun *run = pb_run_start(&job, "A");
    g_auto(PbEvidence) evidence = pb_run_evidence(run, model);
    g_auto(PbNeeds) needs = {.model = model,
                             .has_detector = true,
                             .knows_detector = true,
                             .wanted = g_array_new(FALSE, FALSE, sizeof(PbAcquisition))};
    pb_plan_declare(&job.plan, &needs);
    for (guint i = 0; i < needs.wanted->len; i++) {
        PbReading *reading =
            pb_readings_add(run->readings, &g_array_index(needs.wanted, PbAcquisition, i));
        reading->role = "waveform";
        reading->detector = (PbDetector){0};
        reading->waveform = make_flicker(G_SQRT2 * pow(10, db / 20), hz, 1, reading->what.seconds,
                                         reading->what.rate_hz);
        spoil(reading->waveform, spoilage, random);
        if (i == 0)
            pb_plan_follow_up(&job.plan, &evidence, &needs);
    }
    pb_run_conclude(run, &job.plan, &evidence);
    return run;
}

Test(flicker_doubts, only_a_doubt_that_could_change_the_verdict_is_an_error) {
    const struct {
        double db, hz;
        Spoilage spoilage;
        PbVerdict verdict;
        guint records;
        const char *error;
    } cases[] = {
        {-40, 30, {.noise = 0.001}, PB_PASS, 1},
        {-15, 30, {.noise = 0.001}, PB_FAIL, 2},
        {-15, 60, {.noise = 0.001}, PB_ERROR_VERDICT, 1, "60.0 Hz"},
        {-15, 72, {.noise = 0.001}, PB_ERROR_VERDICT, 1, "72.0 Hz"},
        {-19, 32, {.noise = 0.001}, PB_ERROR_VERDICT, 1, "32.0 Hz"},
        {-45, 60, {.noise = 0.001}, PB_PASS, 1}, /* the ripple of a sound panel's frames */
        {-70, 30, {.noise = 0.05}, PB_PASS, 1},
        {-40, 30, {19970, 0.3, 0.5, 0.001}, PB_PASS, 2},
        {-40, 30, {19970, 0.5, 0, 0.001}, PB_ERROR_VERDICT, 2, "aliasing"},
    };
    g_autoptr(PbModel) model = model_of("[limits]\nflicker = - - -20\n");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(PbRun) run = test_light(model, cases[i].db, cases[i].hz, cases[i].spoilage);
        cr_expect(run->verdict == cases[i].verdict && run->readings->len == cases[i].records,
                  "case %zu: verdict %d from %u records: %s", i, run->verdict, run->readings->len,
                  run->error);
        if (cases[i].error)
            expect_contains(run->error, cases[i].error);
        else if (cases[i].db > -70 && cases[i].hz == 30)
            expect_near(value_of(run, "flicker"), cases[i].db, 0.2);
        cr_expect(cases[i].db > -70 || pb_run_item(run, "flicker")->at_most);
    }
}
