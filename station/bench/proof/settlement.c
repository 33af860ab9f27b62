#include "station/bench/proof/settlement.h"

#include "station/bench/proof/linearity.h"
#include "station/bench/proof/patch.h"
#include "station/bench/proof/spot_check.h"
#include "station/bench/proof/stored_window.h"
#include "station/bench/recovery.h"

/* More than this between two readings of one thing is no noise. */
static const double REPEATS_WITHIN = 0.02;

PbReading *pb_pass_take(PbPass *pass, const PbTask *task, GError **error) {
    const bool is_taken = pb_bench_take(pass->bench, task, error);
    PbReading *const reading = pb_pass_reading(pass, pb_pass_count(pass) - 1);
    if (task->what.is_witness || (pass->is_confirming && reading->state != PB_READING_TAKEN))
        pb_reading_set_aside(reading);
    else if (pass->is_confirming)
        reading->state = PB_READING_REPEAT;
    return is_taken ? reading : NULL;
}

static bool ask_operator(PbPass *pass, const PbTask *task, const char *finding, GError **error) {
    const bool is_of_place = !pb_place_same_spot(&task->what.place, &PB_CENTER);
    if (pass->bench->station->unattended)
        return pb_pass_accuse(
            pass,
            is_of_place ? PB_SUSPECTS(PB_ROLE_STAGE, PB_ROLE_PATTERN)
                        : PB_SUSPECTS(PB_ROLE_PATTERN),
            error,
            "%s, and the generator has no patch with which to prove that this is true. Name "
            "gray and gray_window under [patterns] on a bench with a stage, or test the panel on a "
            "bench with an operator or with a generator that draws windows.",
            finding);
    g_autofree char *picture = pb_pattern_describe(&task->what.pattern);
    g_autofree char *text = g_strdup_printf(
        "Please check: %s. The panel must show %s, and the probe must be %s mm from the left and "
        "%s mm from the top. The reading will be taken again.",
        finding, picture, pb_fixed(task->x_mm, 1).text, pb_fixed(task->y_mm, 1).text);
    pass->has_asked = true;
    return pb_bench_ask(pass->bench, PB_ASK_MEND_FAULT, text, error);
}

/* The picture may have gone wrong only just now, so it is examined before anybody is named. */
static bool accuse_of_change(PbPass *pass, const PbTask *task, PbDoubt doubt,
                             const PbReading *first, GError **error) {
    const PbReading *const second = pb_pass_reading(pass, pb_pass_count(pass) - 1);
    g_autofree char *what = pb_acquisition_describe(&task->what);
    return pb_examine(pass, pb_viewpoint_of(task->role, &task->what), error) &&
           pb_pass_accuse(pass,
                          doubt == PB_DOUBT_SAME_PLACE
                              ? PB_SUSPECTS(task->role, PB_ROLE_STAGE, PB_ROLE_PATTERN)
                              : PB_SUSPECTS(PB_ROLE_PATTERN, task->role),
                          error,
                          "%s read %s cd/m2, and after another picture %s. A request was missed, "
                          "or answered before it was done. Check that the generator draws the "
                          "pattern %s, and that settle_ms is long enough.",
                          what, pb_cd_m2_text(first->light.luminance_cd_m2).text,
                          pb_cd_m2_text(second->light.luminance_cd_m2).text,
                          task->what.pattern.name);
}

/* A meter that repeats gives the very same figure. */
static bool is_new_figure(const PbPass *pass, const PbReading *reading) {
    for (size_t i = 0; i < pb_pass_count(pass); i++)
        if (pb_pass_reading(pass, i) != reading &&
            pb_pass_reading(pass, i)->light.luminance_cd_m2 == reading->light.luminance_cd_m2)
            return false;
    return true;
}

static bool take_again(PbPass *pass, const PbTask *task, PbDoubt doubt, PbReading *first,
                       bool may_change, GError **error) {
    pb_reading_set_aside(first);
    const PbReading *const second = pb_pass_take(pass, task, error);
    return second &&
           (may_change || pb_pass_lights_agree(pass, task->role, first, second, REPEATS_WITHIN) ||
            accuse_of_change(pass, task, doubt, first, error));
}

/* On a sound bench, white is as dark as the panel is. No panel makes the other pictures that wrong.
 */
static bool is_generators_fault(const PbPass *pass, const PbTask *task) {
    const PbPattern white = pb_witness_gray(pass->bench->model, 255, task->what.pattern.refresh_hz);
    const PbDoubt doubt = pb_doubt_last_reading(pass, task->role);
    return doubt == PB_DOUBT_WRONG_COLOR ||
           (doubt == PB_DOUBT_TOO_DARK && !pb_pattern_equal(&task->what.pattern, &white) &&
            pb_place_same_spot(&task->what.place, &PB_CENTER));
}

bool pb_settle(PbPass *pass, const PbTask *task, PbDoubt doubt, GError **error) {
    PbRun *const run = pass->bench->run;
    PbReading *const first = pb_pass_reading(pass, pb_pass_count(pass) - 1);
    const PbViewpoint at = pb_viewpoint_of(task->role, &task->what);
    g_autofree char *what = pb_acquisition_describe(&task->what);
    g_autofree char *finding = g_strjoin(" ", what, pb_doubt_text(doubt), NULL);
    if (doubt == PB_DOUBT_SAME_ANGLE)
        return pb_examine(pass, at, error) && pb_prove_meter_alone(pass, task->role, true, error) &&
               pb_pass_accuse(pass, PB_SUSPECTS(PB_ROLE_GONIOMETER), error,
                              "%s. Check that the goniometer moves.", finding);
    const bool is_likeness = doubt == PB_DOUBT_SAME_PICTURE || doubt == PB_DOUBT_SAME_PLACE;
    const bool lacks_patch = is_likeness && !pb_patch_can_be_shown(pass);
    const bool is_asked = lacks_patch && !pb_stored_window_can_prove(pass);
    /* An operator may mend what they were asked to check; a machine is examined first. */
    if (is_asked && pass->bench->station->unattended && !pb_examine(pass, at, error))
        return false;
    if (is_asked      ? !ask_operator(pass, task, finding, error)
        : lacks_patch ? !pb_examine_by_stored_window(pass, at, first, error)
                      : !(is_likeness ? pb_check_spot_quickly : pb_examine)(pass, at, error))
        return false;
    const bool is_settled =
        doubt == PB_DOUBT_SAME_PLACE && !lacks_patch && is_new_figure(pass, first);
    if (!is_settled && !take_again(pass, task, doubt, first, is_asked, error))
        return false;
    if (!is_settled && is_generators_fault(pass, task))
        return pb_pass_accuse(
            pass, PB_SUSPECTS(PB_ROLE_PATTERN), error,
            "%s, though black and white are right. Check the generator and the video cable.",
            finding);
    g_ptr_array_add(run->facts.proofs.doubts, (char *)pb_run_keep(run, finding));
    return true;
}
