/* The line's rules, with no bench. */
#include "station/engine/verdict.h"
#include "station/line/admission.h"
#include "station/line/conditions.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"

static PbJob job_for(const PbModel *model) {
    PbJob job = pb_job_of(model);
    cr_assert(pb_plan_choose(model, NULL, NULL, &job.plan, NULL));
    return job;
}

Test(admission, an_overdue_instrument_blocks_the_line_unless_it_is_waived) {
    g_autoptr(PbModel) model = shipped_model("M215HW03");
    PbJob job = job_for(model);
    const PbRules rules = {.calibration_due[PB_ROLE_METER] = "2020-01-31"};
    g_autoptr(PbRun) run = pb_run_start(&job, "A");
    g_autoptr(GError) error = NULL;
    cr_expect(pb_admit_instrument(&rules, &job, PB_ROLE_SUPPLY, run, NULL));
    cr_expect_not(pb_admit_instrument(&rules, &job, PB_ROLE_METER, run, &error));
    cr_expect(pb_error_is(error, PB_ERROR_BLOCKED));
    job.waivers = 1U << PB_WAIVE_CALIBRATION;
    job.operator_name = "day shift";
    job.reason = "audit";
    cr_expect(pb_admit_instrument(&rules, &job, PB_ROLE_METER, run, NULL));
    cr_assert_eq(run->facts.waived->len, 1);
    cr_expect_str_eq(run->facts.waived->pdata[0],
                     "the meter's calibration was due on 2020-01-31. Allowed by day shift: audit");
}

Test(admission, the_jobs_conditions_come_before_the_factorys_and_the_stations) {
    g_autoptr(PbModel) model = shipped_model("M215HW03");
    PbJob job = job_for(model);
    const PbRules rules = {.temperature_c = 21, .lamp_ma = 60};
    g_autoptr(PbRun) run = pb_run_start(&job, "A");
    run->facts.conditions.temperature_c = 24;
    pb_conditions_record(&rules, &job, run);
    cr_expect_eq(run->facts.conditions.temperature_c, 24);
    cr_expect_eq(run->facts.conditions.lamp_ma, 60);
    job.temperature_c = 30;
    pb_conditions_record(&rules, &job, run);
    cr_expect_eq(run->facts.conditions.temperature_c, 30);
    expect_contains(run->warnings->pdata[0], "the model asks for 25");
}
