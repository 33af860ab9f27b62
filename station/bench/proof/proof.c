#include "station/bench/proof/proof.h"

#include "station/bench/proof/closing.h"
#include "station/bench/proof/linearity.h"
#include "station/bench/proof/patch.h"
#include "station/bench/proof/records.h"
#include "station/bench/proof/settlement.h"
#include "station/bench/proof/spot_check.h"
#include "station/procedures/evaluation.h"

#include <string.h>

PbPass pb_pass_begin(PbBench *bench, bool is_confirming, bool is_waived) {
    bench->run->facts.proofs.is_recorded = true;
    return (PbPass){.bench = bench,
                    .first = bench->run->readings->len,
                    .is_confirming = is_confirming,
                    .is_waived = is_waived};
}

/* With no generator the picture never changes, and light can prove nothing. */
static bool can_prove(const PbPass *pass) {
    return !pass->is_waived && pass->bench->station->devices[PB_ROLE_PATTERN];
}

static bool is_meter(PbRole role) {
    return role == PB_ROLE_METER || role == PB_ROLE_SECOND_METER;
}

static bool has_value_at(const PbPass *pass, PbRole meter, const PbPlace *place) {
    for (size_t i = 0; i < pb_pass_count(pass); i++) {
        const PbReading *const reading = pb_pass_reading(pass, i);
        if (pb_reading_is_by(reading, meter) && pb_reading_gives_value(reading) &&
            pb_place_same_spot(&reading->what.place, place))
            return true;
    }
    return false;
}

/* Before anybody takes the panel for dead, the detector gets to look at it. */
static bool explain_darkness(PbPass *pass, const PbTask *task, GError **fault, GError **error) {
    const PbDevice *const stage = pass->bench->station->devices[PB_ROLE_STAGE];
    PbReading *const dark = pb_pass_reading(pass, pb_pass_count(pass) - 1);
    bool follows = false;
    if (!is_meter(task->role) || !strstr((*fault)->message, "no light") ||
        !pb_pass_has_machine(pass, PB_ROLE_WAVEFORM) || (stage && pb_device_is_manual(stage)) ||
        !pb_examine_detector(pass, task->what.pattern.refresh_hz, &follows, NULL) || !follows)
        return pb_pass_on(error, fault);
    g_autoptr(GError) finding = NULL;
    pb_pass_accuse(pass, PB_SUSPECTS(task->role), &finding,
                   "the meter reads %s cd/m2 on white, but the detector sees the panel's light. "
                   "Check that the probe is open (a CA-210 with its ring at MEAS), and that the "
                   "meter takes new readings.",
                   pb_cd_m2_text(dark->light.luminance_cd_m2).text);
    pb_reading_mark(dark, PB_READING_FAULT, finding->message);
    return pb_pass_on(error, &finding);
}

static bool try_task(PbPass *pass, const PbTask *task, GError **error) {
    const bool is_proved = can_prove(pass) && !task->skipped;
    if (is_proved && pass->is_confirming && is_meter(task->role) && !task->what.is_witness &&
        !has_value_at(pass, task->role, &task->what.place) &&
        !pb_examine(pass, pb_viewpoint_of(task->role, &task->what), error))
        return false;
    g_autoptr(GError) fault = NULL;
    if (!pb_pass_take(pass, task, &fault))
        return is_proved ? explain_darkness(pass, task, &fault, error) : pb_pass_on(error, &fault);
    if (is_proved && task->role == PB_ROLE_WAVEFORM)
        return pb_prove_record_fresh(pass, error);
    const PbDoubt doubt = is_proved && task->what.kind == PB_READ_LIGHT
                              ? pb_doubt_last_reading(pass, task->role)
                              : PB_DOUBT_NONE;
    if (doubt != PB_DOUBT_NONE)
        return pb_settle(pass, task, doubt, error);
    const bool shows_reach = is_proved && task->is_outermost && !pass->is_confirming &&
                             pb_pass_has_machine(pass, PB_ROLE_STAGE) &&
                             pb_patch_can_be_shown(pass);
    return !shows_reach ||
           pb_check_spot_quickly(pass, pb_viewpoint_of(task->role, &task->what), error);
}

static bool is_only_suspect(const PbPass *pass, PbRole role) {
    const GPtrArray *const suspects = pass->bench->run->facts.proofs.suspects;
    return suspects->len == 1 && g_str_equal(suspects->pdata[0], PB_ROLE_NAMES[role]);
}

/* A person who missed a prompt gets it once more. */
static bool ask_again(PbPass *pass, const PbTask *task, size_t first, const GError *fault,
                      GError **error) {
    PbBench *const bench = pass->bench;
    for (size_t i = first; i < pb_pass_count(pass); i++) {
        pb_reading_set_aside(pb_pass_reading(pass, i));
        pb_reading_mark(pb_pass_reading(pass, i), PB_READING_FAULT, fault->message);
    }
    g_autofree char *what = pb_acquisition_describe(&task->what);
    const PbRetry retry = {pb_run_keep(bench->run, what), pb_run_keep(bench->run, fault->message),
                           "operator"};
    g_array_append_val(bench->run->facts.retries, retry);
    g_ptr_array_set_size(bench->run->facts.proofs.suspects, 0);
    bench->has_place = false;
    return pb_bench_ask(
        bench, PB_ASK_MEND_FAULT,
        "The probe is not at the place that was asked for. You will be told the place again.",
        error);
}

bool pb_pass_take_proved(PbPass *pass, const PbTask *task, GError **error) {
    if (task->what.is_witness && !can_prove(pass))
        return true;
    if (!task->what.is_witness && !task->skipped)
        pass->needed |= pb_procedures_proofs(task->what.wanted_by);
    const size_t first = pb_pass_count(pass);
    g_autoptr(GError) fault = NULL;
    if (try_task(pass, task, &fault))
        return true;
    if (!is_only_suspect(pass, PB_ROLE_STAGE) || pb_pass_has_machine(pass, PB_ROLE_STAGE))
        return pb_pass_on(error, &fault);
    return ask_again(pass, task, first, fault, error) && try_task(pass, task, error);
}

static bool has_value_by(const PbPass *pass, PbRole role, PbReadKind kind) {
    for (size_t i = 0; i < pb_pass_count(pass); i++) {
        const PbReading *const reading = pb_pass_reading(pass, i);
        if (pb_reading_is_by(reading, role) && pb_reading_gives_value(reading) &&
            reading->what.kind == kind)
            return true;
    }
    return false;
}

static void disown(PbRun *run, const char *role, const char *remark) {
    for (guint i = 0; i < run->readings->len; i++) {
        PbReading *const reading = run->readings->pdata[i];
        if (reading->state == PB_READING_TAKEN && (!role || g_str_equal(reading->role, role)))
            pb_reading_mark(reading, PB_READING_FAULT, remark);
    }
}

void pb_run_disown_readings(PbRun *run, const char *remark) {
    disown(run, NULL, remark);
    run->facts.proofs.held = 0;
}

/* The detector may have gone wrong after its witnesses, and so spoilt the first record. */
static bool prove_detector_again(const PbPass *pass, GError **error) {
    PbPass fresh = pb_pass_afresh(pass);
    return !pass->has_second_records || pb_prove_detector(&fresh, error);
}

/* The meter's values stand without the detector, since the meter is then proved on its own. */
static bool prove_detectors_work(PbPass *pass, bool *proves_meter, GError **error) {
    const bool has_records = has_value_by(pass, PB_ROLE_WAVEFORM, PB_READ_WAVEFORM);
    const bool has_flicker = (pass->needed & PB_PROOF(FLICKER_PICTURE)) &&
                             (has_records || has_value_by(pass, PB_ROLE_METER, PB_READ_FMA));
    g_autoptr(GError) fault = NULL;
    const bool is_sound = (!has_records || pb_prove_detector(pass, &fault)) &&
                          pb_prove_frame_rate(pass, &fault) &&
                          (!has_flicker || pb_prove_flicker_picture(pass, &fault)) &&
                          prove_detector_again(pass, &fault);
    *proves_meter = is_sound && has_records;
    if (is_sound)
        return true;
    if (!has_records || pass->is_confirming || !is_only_suspect(pass, PB_ROLE_WAVEFORM))
        return pb_pass_on(error, &fault);
    disown(pass->bench->run, PB_ROLE_NAMES[PB_ROLE_WAVEFORM], fault->message);
    pass->bench->run->facts.proofs.held &= ~PB_DETECTOR_PROOFS;
    return true;
}

bool pb_pass_close(PbPass *pass, GError **error) {
    bool proves_meter = false;
    if (!can_prove(pass))
        return true;
    if (!prove_detectors_work(pass, &proves_meter, error))
        return false;
    for (PbRole meter = PB_ROLE_METER; meter <= PB_ROLE_SECOND_METER; meter++) {
        const bool is_needed =
            (pass->needed & PB_PROOF(METER_LINEARITY)) && has_value_by(pass, meter, PB_READ_LIGHT);
        /* The sum of the primaries costs nothing where they have been read. */
        const bool needs_linearity = is_needed && (!(proves_meter && meter == PB_ROLE_METER) ||
                                                   pb_has_read_primaries(pass, meter));
        if (!pb_prove_closing(pass, meter, error) ||
            (needs_linearity && !pb_prove_meter_alone(pass, meter, false, error)) ||
            (is_needed && pass->is_confirming && !pb_prove_full_white(pass, meter, error)))
            return false;
    }
    return true;
}
