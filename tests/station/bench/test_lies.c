/* Each lie, from each moment of a unit, under the whole plan and each procedure alone, on a good
 * panel and on the bad ones that it could hide. The outcome must be the true verdict, or an ERROR
 * that names the liar. PANELBENCH_TRIALS=100 runs all of it. */
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/settings.h"
#include "tests/support/signals.h"

#define BENCH \
    UNATTENDED SIM("meter", "command") SIM("pattern", "command") SIM("stage", "command") \
        SIM("goniometer", "command") SIM("supply", "scpi")
#define WHOLE_BENCH BENCH SIM("waveform", "command")

#define BAD(name) (1U << PB_DEFECT_##name)

/* One in this many trials runs in CI. */
enum { THINNING = 40 * SWEEP_STRIDE };

typedef struct {
    const char *only;
    unsigned defects; /* each in turn, after a good panel */
} Plan;

static const Plan PLANS[] = {
    {NULL, BAD(DIM) | BAD(DARK_CORNER) | BAD(LIGHT_LEAK) | BAD(RED_SHIFT) | BAD(CROSSTALK) |
               BAD(FLICKER) | BAD(SLOW_RISE)},
    {"luminance", BAD(DIM)},
    {"uniformity", BAD(DARK_CORNER)},
    {"contrast", BAD(LIGHT_LEAK)},
    {"color", BAD(RED_SHIFT) | BAD(WHITE_SHIFT)},
    {"crosstalk", BAD(CROSSTALK)},
    {"flicker", BAD(FLICKER)},
    {"response", BAD(SLOW_RISE) | BAD(SLOW_FALL) | BAD(SLOW_TAIL)},
    {"viewing_angle", BAD(NARROW_VIEW)},
    {"electrical", BAD(HIGH_CURRENT)},
    {"gamma", 0},
    {"gray_to_gray", 0},
};

typedef struct {
    const char *station, *model;
    PbLie first, last;
    int count; /* how often each is told; 0 for no end */
} Sweep;

typedef struct {
    int trials, true_verdicts, errors, named_alone;
} Tally;

static const char *liar_of(PbLie lie) {
    return lie <= PB_LIE_STAGE_LAGS               ? "stage"
           : lie <= PB_LIE_GENERATOR_DOUBLES_RATE ? "pattern"
           : lie <= PB_LIE_METER_READS_ABOVE_ZERO ? "meter"
           : lie <= PB_LIE_DETECTOR_COMPRESSES    ? "waveform"
           : lie <= PB_LIE_GONIOMETER_LAGS        ? "goniometer"
                                                  : "supply";
}

static PbRun *try(Rig *rig, unsigned defect, PbLies lies, const char *serial) {
    rig->station->simulation.defects = defect;
    rig->station->simulation.lies = lies;
    return rig_measure(rig, serial);
}

static void check(const PbRun *run, const PbRun *truth, const char *liar, const char *trial,
                  Tally *tally) {
    tally->trials++;
    if (run->verdict != PB_ERROR_VERDICT) {
        g_autofree char *failed = pb_run_item_names(run, PB_ITEM_FAIL, " ");
        g_autofree char *true_failed = pb_run_item_names(truth, PB_ITEM_FAIL, " ");
        cr_expect(run->verdict == truth->verdict, "%s: %s for %s (%s)", trial,
                  PB_VERDICT_NAMES[run->verdict], PB_VERDICT_NAMES[truth->verdict], failed);
        g_auto(GStrv) names = g_strsplit(failed, " ", 0);
        for (char **name = names; *name; name++)
            cr_expect(strstr(true_failed, *name), "%s: %s fails wrongly", trial, *name);
        tally->true_verdicts++;
        return;
    }
    const GPtrArray *suspects = run->facts.proofs.suspects;
    const bool is_named =
        g_ptr_array_find_with_equal_func((GPtrArray *)suspects, liar, g_str_equal, NULL);
    cr_expect((is_named || suspects->len == 0) &&
                  (strstr(run->error, liar) ||
                   (g_str_equal(liar, "waveform") && strstr(run->error, "detector"))),
              "%s: %s", trial, run->error);
    tally->errors++;
    tally->named_alone += suspects->len <= 1;
}

static void sweep_panel(Sweep sweep, const Plan *plan, unsigned defect, GRand *thinning,
                        Tally *tally) {
    g_autoptr(Rig) rig = rig_new(sweep.station, shipped_model(sweep.model), plan->only);
    g_autoptr(PbRun) truth = try(rig, defect, (PbLies){0}, "A");
    const int moments = rig->station->context.scene->liar.moment;
    cr_assert_eq(truth->verdict, defect ? PB_FAIL : PB_PASS, "%s %x: %s", plan->only, defect,
                 truth->error);
    for (PbLie lie = sweep.first; lie <= sweep.last; lie++) {
        for (int from = 0; from < moments; from++) {
            /* The long plans are thinned more, to the same cost. Thinning starts after the first
             * catch. */
            if (g_rand_int_range(thinning, 0, THINNING * MAX(moments / 40, 1)) >= trial_count(1) &&
                trial_count(1) < 100 && tally->errors > 0)
                continue;
            PbScene *scene = rig->station->context.scene;
            scene->stage = PB_CENTER;
            scene->pattern = pb_model_gray(rig->model, 255);
            pb_liar_begin(&scene->liar, (PbLies){0});
            pb_scene_show(scene, &scene->pattern);
            pb_scene_move(scene, 0.5, 0.5);
            pb_scene_aim(scene, &PB_CENTER);
            g_autoptr(PbRun) run = try(rig, defect, (PbLies){1U << lie, from, sweep.count}, "A");
            g_autofree char *trial =
                g_strdup_printf("%s from %d, %s, %s", PB_LIE_NAMES[lie], from,
                                plan->only ? plan->only : "production",
                                defect ? PB_DEFECT_NAMES[g_bit_nth_lsf(defect, -1)] : "good");
            check(run, truth, liar_of(lie), trial, tally);
        }
    }
}

static bool is_among(const Plan *plan, const char *plans) {
    return !plans || strstr(plans, plan->only ? plan->only : "production");
}

static void sweep_over(Sweep sweep, const char *plans) {
    g_autoptr(GRand) thinning = g_rand_new_with_seed(12 + sweep.first);
    Tally tally = {0};
    for (const Plan *plan = PLANS; plan < PLANS + G_N_ELEMENTS(PLANS); plan++)
        for (int defect = -1; defect < 31 && is_among(plan, plans); defect++)
            if (defect < 0 || plan->defects & 1U << defect)
                sweep_panel(sweep, plan, defect < 0 ? 0 : 1U << defect, thinning, &tally);
    cr_expect_gt(tally.errors, 0);
    cr_log_info("%d trials: %d true verdicts, %d errors, of which %d name the liar alone",
                tally.trials, tally.true_verdicts, tally.errors, tally.named_alone);
}

#define MOST_PLANS \
    "production luminance uniformity contrast color crosstalk flicker response electrical gamma"

Test(lies, of_the_stage) {
    sweep_over((Sweep){WHOLE_BENCH, "M215HW03", PB_LIE_STAGE_STAYS, PB_LIE_STAGE_LAGS}, NULL);
}

Test(lies, of_the_generator) {
    sweep_over(
        (Sweep){WHOLE_BENCH, "M215HW03", PB_LIE_GENERATOR_HANGS, PB_LIE_GENERATOR_DOUBLES_RATE},
        NULL);
}

Test(lies, of_the_meter) {
    sweep_over(
        (Sweep){WHOLE_BENCH, "M215HW03", PB_LIE_METER_REPEATS, PB_LIE_METER_READS_ABOVE_ZERO},
        NULL);
}

Test(lies, of_the_detector) {
    sweep_over(
        (Sweep){WHOLE_BENCH, "M215HW03", PB_LIE_DETECTOR_REPEATS, PB_LIE_DETECTOR_COMPRESSES},
        "production crosstalk flicker response gray_to_gray");
}

Test(lies, of_the_goniometer) {
    sweep_over((Sweep){WHOLE_BENCH, "M215HW03", PB_LIE_GONIOMETER_STAYS, PB_LIE_GONIOMETER_LAGS},
               "viewing_angle");
}

Test(lies, of_the_supply) {
    sweep_over((Sweep){WHOLE_BENCH, "M215HW03", PB_LIE_SUPPLY_REPEATS, PB_LIE_SUPPLY_REPEATS},
               "electrical");
}

Test(lies, on_a_bench_with_no_detector) {
    sweep_over((Sweep){BENCH, "M215HW03", PB_LIE_GENERATOR_HANGS, PB_LIE_METER_COMPRESSES},
               "luminance uniformity contrast color crosstalk");
}

Test(lies, on_a_model_with_two_refresh_rates) {
    sweep_over((Sweep){WHOLE_BENCH, "G150XG03", PB_LIE_STAGE_STAYS, PB_LIE_GENERATOR_DOUBLES_RATE},
               "crosstalk electrical");
}

Test(lies, a_picture_missed_for_several_points_does_not_fail_a_good_panel) {
    g_autoptr(Rig) rig = rig_new(WHOLE_BENCH, shipped_model("M215HW03"), "uniformity,crosstalk");
    for (int from = 0; from < 50; from += SWEEP_STRIDE) {
        g_autoptr(PbRun) run = try(rig, 0, (PbLies){1U << PB_LIE_GENERATOR_HANGS, from, 1}, "A");
        cr_expect_neq(run->verdict, PB_FAIL, "from %d", from);
    }
}

Test(lies, told_only_once) {
    sweep_over((Sweep){WHOLE_BENCH, "M215HW03", PB_LIE_STAGE_STAYS, PB_LIE_STAGE_STAYS, 1},
               MOST_PLANS);
    sweep_over((Sweep){WHOLE_BENCH, "M215HW03", PB_LIE_GENERATOR_HANGS, PB_LIE_GENERATOR_HANGS, 1},
               MOST_PLANS);
    sweep_over((Sweep){WHOLE_BENCH, "M215HW03", PB_LIE_METER_REPEATS, PB_LIE_METER_REPEATS, 1},
               MOST_PLANS);
    sweep_over(
        (Sweep){WHOLE_BENCH, "M215HW03", PB_LIE_DETECTOR_REPEATS, PB_LIE_DETECTOR_REPEATS, 1},
        "production flicker response");
}
