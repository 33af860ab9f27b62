#include "station/bench/proof/examination.h"

#include "station/analysis/signal.h"
#include "station/bench/proof/patch.h"
#include "station/procedures/screening.h"

#include <math.h>

/* How much of the step from white to black a patch must make. */
static const double PATCH_SHARE = 0.6;
static const double LONG_SETTLE_S = 1;

typedef struct {
    PbPass *pass;
    PbViewpoint at;
    double black_cd_m2, white_cd_m2, patch_cd_m2;
} Examination;

PbViewpoint pb_viewpoint_of(PbRole meter, const PbAcquisition *what) {
    PbViewpoint at = {meter, what->place, what->pattern.refresh_hz};
    at.place.theta_deg = at.place.phi_deg = 0;
    return at;
}

static bool look(const Examination *exam, PbPattern pattern, double *cd_m2, GError **error) {
    const PbReading *const witness =
        pb_pass_witness(exam->pass, exam->at.meter, pb_light_of(pattern, &exam->at.place), error);
    *cd_m2 = witness ? witness->light.luminance_cd_m2 : NAN;
    return witness != NULL;
}

static PbPattern gray(const Examination *exam, int level) {
    return pb_witness_gray(exam->pass->bench->model, level, exam->at.refresh_hz);
}

static bool is_brighter(const Examination *exam, double cd_m2, double than_cd_m2) {
    const double resolution_cd_m2 =
        exam->pass->bench->station->devices[exam->at.meter]->resolution_cd_m2;
    return cd_m2 - than_cd_m2 > 0.1 * cd_m2 + 10 * resolution_cd_m2;
}

static double share_of(const Examination *exam, double cd_m2) {
    return (cd_m2 - exam->black_cd_m2) / (exam->white_cd_m2 - exam->black_cd_m2);
}

static const PbReading *record_gray(PbPass *pass, int level, double refresh_hz, GError **error) {
    PbAcquisition what =
        pb_witness_at_center(PB_READ_LEVEL, pb_witness_gray(pass->bench->model, level, refresh_hz));
    what.kind = PB_READ_WAVEFORM;
    /* So long that a generator that hangs on two pictures in turn shows as noise. */
    what.seconds = 1;
    what.rate_hz /= 10;
    return pb_pass_witness(pass, PB_ROLE_WAVEFORM, what, error);
}

bool pb_examine_detector(PbPass *pass, double refresh_hz, bool *follows, GError **error) {
    const PbReading *const black = record_gray(pass, 0, refresh_hz, error);
    const PbReading *const white = black ? record_gray(pass, 255, refresh_hz, error) : NULL;
    if (!white)
        return false;
    /* Its dark level and polarity are not known here, so the noise is the only measure. */
    const PbTrend dark =
        pb_signal_trend(black->waveform->samples, (PbSpan){0, black->waveform->count});
    const double step = pb_waveform_summarize(white->waveform).mean - dark.mean;
    *follows = fabs(step) > 2 * dark.scatter + 1e-3 * fabs(dark.mean);
    return true;
}

/* White came with the second reading. Given time, only a meter that is a reading behind is still
 * wrong. */
static bool accuse_of_lateness(const Examination *exam, double white_cd_m2, GError **error) {
    PbBench *const bench = exam->pass->bench;
    const PbPattern black = gray(exam, 0);
    double cd_m2 = 0;
    if (!pb_bench_show(bench, &black, error))
        return false;
    bench->settled_us += (int64_t)(LONG_SETTLE_S * G_USEC_PER_SEC);
    if (!look(exam, black, &cd_m2, error))
        return false;
    if (is_brighter(exam, white_cd_m2, cd_m2))
        return pb_pass_accuse(exam->pass, PB_SUSPECTS(PB_ROLE_PATTERN, exam->at.meter), error,
                              "a new picture is seen only some time after the generator says that "
                              "it is there. Raise settle_ms under [pattern].");
    return pb_pass_accuse(exam->pass, PB_SUSPECTS(exam->at.meter), error,
                          "each answer is that of the reading before. Switch the meter off and on, "
                          "and check that nothing stores its answers.");
}

static bool accuse_of_standstill(const Examination *exam, PbSuspects suspects, GError **error) {
    static const char GENERATOR[] =
        "The picture does not change. Check the generator and the video cable.";
    static const char METER[] = "The detector sees the picture change, so the meter is repeating "
                                "an old reading. Switch it off and on.";
    static const char EITHER[] =
        "Look at the panel. If it does not show white, check the generator and the video cable. If "
        "it does, the meter is repeating an old reading.";
    return pb_pass_accuse(
        exam->pass, suspects, error, "black is nearly as bright as white (%s and %s cd/m2). %s",
        pb_cd_m2_text(exam->black_cd_m2).text, pb_cd_m2_text(exam->white_cd_m2).text,
        suspects.count > 1                     ? EITHER
        : suspects.roles[0] == PB_ROLE_PATTERN ? GENERATOR
                                               : METER);
}

/* The meter sees no difference. Only a second sensor can say whether there is none. */
static bool accuse_of_no_change(const Examination *exam, GError **error) {
    PbPass *const pass = exam->pass;
    const PbRole meter = exam->at.meter;
    const PbDevice *const stage = pass->bench->station->devices[PB_ROLE_STAGE];
    const bool has_detector =
        pb_pass_has_machine(pass, PB_ROLE_WAVEFORM) && !(stage && pb_device_is_manual(stage));
    bool follows = false;
    const bool is_told =
        has_detector && pb_examine_detector(pass, exam->at.refresh_hz, &follows, NULL);
    const PbReading *const white = pb_pass_opening_white(pass, meter);
    const bool is_dark = exam->white_cd_m2 < pb_least_white_cd_m2(pass->bench->model);
    if (is_dark && !follows &&
        (!white || white->light.luminance_cd_m2 < pb_least_white_cd_m2(pass->bench->model)))
        return pb_pass_accuse(
            pass, is_told ? PB_SUSPECTS(PB_ROLE_PATTERN) : PB_SUSPECTS(PB_ROLE_PATTERN, meter),
            error, "white at center gives no light (%s cd/m2). " PB_NO_LIGHT_REMEDY,
            pb_cd_m2_text(exam->white_cd_m2).text);
    if (is_dark && !pb_place_same_spot(&exam->at.place, &PB_CENTER) && (follows || !is_told))
        return pb_pass_accuse(
            pass, PB_SUSPECTS(PB_ROLE_STAGE, meter, PB_ROLE_PATTERN), error,
            "the meter has lost the light (%s cd/m2 on white). Check that the probe faces the "
            "active area, and that the panel is lit and shows white.",
            pb_cd_m2_text(exam->white_cd_m2).text);
    if (is_told)
        return accuse_of_standstill(exam, PB_SUSPECTS(follows ? meter : PB_ROLE_PATTERN), error);
    /* A live meter has noise. */
    return accuse_of_standstill(exam,
                                exam->white_cd_m2 == exam->black_cd_m2
                                    ? PB_SUSPECTS(meter, PB_ROLE_PATTERN)
                                    : PB_SUSPECTS(PB_ROLE_PATTERN, meter),
                                error);
}

/* White is asked for, and was not seen. Whatever brings it tells who is behind. */
static bool accuse_of_not_following(const Examination *exam, GError **error) {
    const PbPattern nearly_white = gray(exam, 254);
    double cd_m2 = 0;
    if (!look(exam, gray(exam, 255), &cd_m2, error))
        return false;
    if (is_brighter(exam, cd_m2, exam->white_cd_m2))
        return accuse_of_lateness(exam, cd_m2, error);
    if (!pb_patch_can_be_shown(exam->pass))
        return is_brighter(exam, exam->black_cd_m2, exam->white_cd_m2)
                   ? pb_pass_accuse(
                         exam->pass, PB_SUSPECTS(PB_ROLE_PATTERN, exam->at.meter), error,
                         "black reads brighter than white, so the pictures come one behind. Check "
                         "that the panel shows each picture when it is asked for.")
                   : accuse_of_no_change(exam, error);
    if (!look(exam, nearly_white, &cd_m2, error))
        return false;
    if (is_brighter(exam, cd_m2, exam->white_cd_m2))
        return pb_pass_accuse(exam->pass, PB_SUSPECTS(PB_ROLE_PATTERN), error,
                              "the generator shows each picture only when it is asked for the "
                              "next. Check that it draws before it answers.");
    return accuse_of_no_change(exam, error);
}

static bool accuse_of_lapse(const Examination *exam, PbSuspects suspects, GError **error) {
    return pb_pass_accuse(
        exam->pass, suspects, error,
        "a picture was not seen at first, but was seen when it was asked for again. Check that "
        "each of these answers only when it is done, and that settle_ms is long enough.");
}

static bool read_black_and_white(Examination *exam, bool *follows, GError **error) {
    if (!look(exam, gray(exam, 0), &exam->black_cd_m2, error) ||
        !look(exam, gray(exam, 255), &exam->white_cd_m2, error))
        return false;
    *follows = is_brighter(exam, exam->white_cd_m2, exam->black_cd_m2);
    return true;
}

/* Here and below, what fails is tried once more: that tells a single lapse from a lasting fault. */
static bool examine_picture(Examination *exam, GError **error) {
    bool follows = false;
    if (!read_black_and_white(exam, &follows, error) || follows)
        return follows;
    return read_black_and_white(exam, &follows, error) &&
           (follows ? accuse_of_lapse(exam, PB_SUSPECTS(PB_ROLE_PATTERN, exam->at.meter), error)
                    : accuse_of_not_following(exam, error));
}

/* A window as large as the panel is seen from anywhere. The picture is examined again first, since
 * a fault may have begun meanwhile. */
static bool accuse_of_missing_patch(Examination *exam, GError **error) {
    PbPattern whole = pb_patch_at(exam->pass, &exam->at.place, exam->at.refresh_hz, true);
    whole.rect[0] = whole.rect[1] = 0;
    whole.rect[2] = whole.rect[3] = 1;
    double cd_m2 = 0;
    if (!look(exam, whole, &cd_m2, error) || !examine_picture(exam, error))
        return false;
    if (!look(exam, pb_patch_at(exam->pass, &exam->at.place, exam->at.refresh_hz, true),
              &exam->patch_cd_m2, error))
        return false;
    if (share_of(exam, exam->patch_cd_m2) <= 1 - PATCH_SHARE)
        return accuse_of_lapse(exam, PB_SUSPECTS(PB_ROLE_PATTERN, exam->at.meter, PB_ROLE_STAGE),
                               error);
    if (share_of(exam, cd_m2) > 1 - PATCH_SHARE)
        return pb_pass_accuse(exam->pass, PB_SUSPECTS(PB_ROLE_PATTERN), error,
                              "the generator shows plain pictures, but no windows. Check how it "
                              "draws the pattern \"window\".");
    const PbModel *const model = exam->pass->bench->model;
    const bool has_stage = exam->pass->bench->station->devices[PB_ROLE_STAGE] != NULL;
    return pb_pass_accuse(exam->pass, PB_SUSPECTS(has_stage ? PB_ROLE_STAGE : exam->at.meter),
                          error,
                          "the probe is not where it should be: it does not see a patch of %s mm "
                          "at %s mm from the left and %s mm from the top. %s",
                          pb_fixed(pb_patch_size_mm(exam->pass), 0).text,
                          pb_fixed(exam->at.place.x * model->width_mm, 0).text,
                          pb_fixed(exam->at.place.y * model->height_mm, 0).text,
                          pb_pass_has_machine(exam->pass, PB_ROLE_STAGE)
                              ? "Check that the stage moves freely on both axes and answers only "
                                "on arrival, and check its origin, offset_mm and the panel's seat. "
                                "The meter's spot must be smaller than patch_mm."
                              : "Put the probe there, and check the panel's seat.");
}

static bool examine_place(Examination *exam, GError **error) {
    const PbPlace *const place = &exam->at.place;
    const PbPlace elsewhere = {.x = place->x < 0.5 ? 0.95 : 0.05,
                               .y = place->y < 0.5 ? 0.95 : 0.05};
    double beside_cd_m2 = 0;
    if (!look(exam, pb_patch_at(exam->pass, place, exam->at.refresh_hz, true), &exam->patch_cd_m2,
              error))
        return false;
    if (share_of(exam, exam->patch_cd_m2) > 1 - PATCH_SHARE)
        return accuse_of_missing_patch(exam, error);
    if (!look(exam, pb_patch_at(exam->pass, &elsewhere, exam->at.refresh_hz, true), &beside_cd_m2,
              error))
        return false;
    if (share_of(exam, beside_cd_m2) > PATCH_SHARE)
        return true;
    if (!examine_picture(exam, error) ||
        !look(exam, pb_patch_at(exam->pass, &elsewhere, exam->at.refresh_hz, true), &beside_cd_m2,
              error))
        return false;
    return share_of(exam, beside_cd_m2) > PATCH_SHARE
               ? accuse_of_lapse(exam, PB_SUSPECTS(PB_ROLE_PATTERN, exam->at.meter), error)
               : pb_pass_accuse(exam->pass, PB_SUSPECTS(PB_ROLE_PATTERN), error,
                                "a window that lies elsewhere is seen at the probe. Check how the "
                                "generator draws the pattern \"window\".");
}

static bool examine(Examination *exam, GError **error) {
    const bool has_patches = pb_patch_can_be_shown(exam->pass);
    if (!examine_picture(exam, error) || (has_patches && !examine_place(exam, error)))
        return false;
    pb_pass_record(exam->pass, PB_PROOF(PICTURE) | (has_patches ? PB_PROOF(PLACE) : 0));
    return true;
}

bool pb_examine(PbPass *pass, PbViewpoint at, GError **error) {
    return examine(&(Examination){.pass = pass, .at = at}, error);
}

bool pb_examine_after(PbPass *pass, PbViewpoint at, const PbReading *patch, GError **error) {
    Examination exam = {.pass = pass, .at = at};
    if (!examine(&exam, error))
        return false;
    const double share = share_of(&exam, patch->light.luminance_cd_m2);
    return (patch->what.pattern.second.level[0] == 255 ? share : 1 - share) > PATCH_SHARE ||
           pb_pass_accuse(pass, PB_SUSPECTS(PB_ROLE_STAGE, PB_ROLE_PATTERN, at.meter), error,
                          "a patch was not seen at first, but was seen a moment later. Check that "
                          "the stage answers only on arrival, and that settle_ms is long enough.");
}
