#include "station/bench/proof/linearity.h"

#include "station/bench/proof/examination.h"

#include <math.h>

/* Of the step from black to white. A sensor that is 2 % short at white makes an edge 8 % too fast.
 */
static const double SENSORS_AGREE_WITHIN = 0.015;
static const double DARK_AGREES_WITHIN = 0.01;

/* How much more than white its parts may add up to. Less is the panel's own doing. */
static const double MOST_EXCESS = 1.04;

static PbAcquisition seen_by(PbRole sensor, PbPattern pattern) {
    return pb_witness_at_center(sensor == PB_ROLE_WAVEFORM ? PB_READ_LEVEL : PB_READ_LIGHT,
                                pattern);
}

static bool level_of(PbPass *pass, PbRole sensor, PbPattern pattern, double *level,
                     GError **error) {
    const PbReading *const reading = pb_pass_need(pass, sensor, seen_by(sensor, pattern), error);
    *level = reading ? pb_reading_level(reading) : NAN;
    return reading != NULL;
}

bool pb_find_step(PbPass *pass, PbRole sensor, double *black, double *white, GError **error) {
    const PbModel *const model = pass->bench->model;
    return level_of(pass, sensor, pb_model_gray(model, 255), white, error) &&
           level_of(pass, sensor, pb_model_gray(model, 0), black, error);
}

bool pb_share_of_step(PbPass *pass, PbRole sensor, PbPattern pattern, double *share,
                      GError **error) {
    double level = 0;
    double black = 0;
    double white = 0;
    if (!level_of(pass, sensor, pattern, &level, error) ||
        !pb_find_step(pass, sensor, &black, &white, error))
        return false;
    *share = (level - black) / (white - black);
    return true;
}

static bool can_show(const PbPass *pass, PbPattern pattern) {
    return pb_witness_can_be_shown(pass->bench->station, &pattern);
}

bool pb_has_read_primaries(const PbPass *pass, PbRole meter) {
    for (PbColor color = PB_RED; color <= PB_BLUE; color++) {
        const PbAcquisition what = seen_by(meter, pb_model_color(pass->bench->model, color));
        if (!pb_pass_find(pass, meter, &what))
            return false;
    }
    return true;
}

/* Black's leak only raises a sum, so black need not be read where the sum is low enough with it. */
static bool parts_over_white(PbPass *pass, PbRole meter, const PbPattern *parts, size_t count,
                             double weight, double *ratio, GError **error) {
    double sum = 0;
    double black = 0;
    double white = 0;
    for (size_t i = 0; i < count; i++) {
        double level = 0;
        if (!level_of(pass, meter, parts[i], &level, error))
            return false;
        sum += weight * level;
    }
    if (!level_of(pass, meter, pb_model_gray(pass->bench->model, 255), &white, error) ||
        (sum > MOST_EXCESS * white && !pb_find_step(pass, meter, &black, &white, error)))
        return false;
    *ratio = (sum - weight * (double)count * black) / (white - black);
    return true;
}

static bool prove_by_parts(PbPass *pass, PbRole meter, GError **error) {
    const PbModel *const model = pass->bench->model;
    const PbPattern primaries[] = {pb_model_color(model, PB_RED), pb_model_color(model, PB_GREEN),
                                   pb_model_color(model, PB_BLUE)};
    const PbPattern half = pb_witness_half_lit(model->refresh_hz);
    const bool has_primaries = can_show(pass, primaries[0]) && can_show(pass, primaries[1]) &&
                               can_show(pass, primaries[2]);
    const bool has_half = can_show(pass, half);
    double ratio = INFINITY;
    if (!has_primaries && !has_half)
        return true;
    /* A panel can spoil one of the two sums, but hardly both. What has been read already goes
     * first. A sum far too low is of a wrong picture. */
    const bool has_read_primaries = pb_has_read_primaries(pass, meter);
    for (int turn = 0; turn < 2 && !(ratio <= MOST_EXCESS && ratio > 0.6); turn++) {
        const bool by_half = (turn == 0) != has_read_primaries;
        if ((by_half ? has_half : has_primaries) &&
            !parts_over_white(pass, meter, by_half ? &half : primaries, by_half ? 1 : 3,
                              by_half ? 2 : 1, &ratio, error))
            return false;
    }
    if (ratio <= MOST_EXCESS) {
        pb_pass_record(pass, PB_PROOF(METER_LINEARITY));
        return true;
    }
    return pb_examine(pass, (PbViewpoint){meter, PB_CENTER, model->refresh_hz}, error) &&
           pb_pass_accuse(pass, PB_SUSPECTS(meter), error,
                          "the parts of white add up to %s %% of white, so the meter reads bright "
                          "light too low. Give it a higher range, or a filter.",
                          pb_fixed(100 * ratio, 0).text);
}

bool pb_prove_meter_alone(PbPass *pass, PbRole meter, bool afresh, GError **error) {
    PbPass fresh = pb_pass_afresh(pass);
    return prove_by_parts(afresh ? &fresh : pass, meter, error);
}

bool pb_prove_full_white(PbPass *pass, PbRole meter, GError **error) {
    /* About 9 % below white, and three steps of a 6-bit panel. */
    const PbPattern gray = pb_model_gray(pass->bench->model, 243);
    double share = 0;
    if (!can_show(pass, gray))
        return true;
    return pb_share_of_step(pass, meter, gray, &share, error) &&
           (share < 0.98 ||
            (pb_examine(pass, (PbViewpoint){meter, PB_CENTER, gray.refresh_hz}, error) &&
             pb_pass_accuse(
                 pass, PB_SUSPECTS(PB_ROLE_PATTERN, meter), error,
                 "gray 243 reads as bright as white, so white may not be full. Check that the "
                 "generator sends all levels up to 255, and that the meter is within its range.")));
}

static bool find_shares(PbPass *pass, PbPattern picture, double shares[2], GError **error) {
    return pb_share_of_step(pass, PB_ROLE_METER, picture, &shares[0], error) &&
           pb_share_of_step(pass, PB_ROLE_WAVEFORM, picture, &shares[1], error);
}

static bool accuse_of_disagreement(PbPass *pass, PbPattern picture, const double shares[2],
                                   GError **error) {
    const double refresh_hz = pass->bench->model->refresh_hz;
    if (!pb_examine(pass, (PbViewpoint){PB_ROLE_METER, PB_CENTER, refresh_hz}, error) ||
        !pb_prove_meter_alone(pass, PB_ROLE_METER, true, error))
        return false;
    PbPass fresh = pb_pass_afresh(pass);
    double again[2];
    if (!find_shares(&fresh, picture, again, error))
        return false;
    if (fabs(again[0] - again[1]) <= SENSORS_AGREE_WITHIN)
        return pb_pass_accuse(
            pass, PB_SUSPECTS(PB_ROLE_WAVEFORM, PB_ROLE_PATTERN, PB_ROLE_METER), error,
            "meter and detector disagreed on %s, and then agreed. Check that the detector's gain "
            "is steady, that it is not near saturation, and that settle_ms is long enough.",
            picture.name);
    if (!(shares[1] > 0 && shares[1] < 1.05))
        return pb_pass_accuse(
            pass, PB_SUSPECTS(PB_ROLE_WAVEFORM), error,
            "the detector's levels on black, %s and white are not in that order. Check that it "
            "faces the panel, is DC-coupled, and gives new records.",
            picture.name);
    /* Running out of range makes a share too high. */
    const bool may_be_meter = shares[0] > shares[1] && shares[1] > shares[0] - 0.1;
    return pb_pass_accuse(
        pass,
        may_be_meter ? PB_SUSPECTS(PB_ROLE_METER, PB_ROLE_WAVEFORM) : PB_SUSPECTS(PB_ROLE_WAVEFORM),
        error,
        "%s is %s %% of the way from black to white for the detector, and %s %% for the meter. "
        "Check that neither is saturated on white, and lower the detector's gain.",
        picture.name, pb_fixed(100 * shares[1], 1).text, pb_fixed(100 * shares[0], 1).text);
}

static bool prove_against_meter(PbPass *pass, GError **error) {
    const PbModel *const model = pass->bench->model;
    const PbPattern pictures[] = {pb_witness_near_white(pass->bench->station, model),
                                  pb_witness_half_lit(model->refresh_hz), pb_model_flicker(model)};
    for (size_t i = 0; i < G_N_ELEMENTS(pictures); i++) {
        double shares[2];
        if (!can_show(pass, pictures[i]))
            continue;
        if (!find_shares(pass, pictures[i], shares, error))
            return false;
        if (!(fabs(shares[0] - shares[1]) <= SENSORS_AGREE_WITHIN))
            return accuse_of_disagreement(pass, pictures[i], shares, error);
        /* A picture that is as bright as white to both has proved nothing. */
        if (shares[0] < 0.97) {
            pb_pass_record(pass, PB_PROOF(METER_LINEARITY) | PB_PROOF(DETECTOR_LINEARITY));
            return true;
        }
    }
    return pb_pass_accuse(pass, PB_SUSPECTS(PB_ROLE_PATTERN), error,
                          "no picture between black and white is seen, so the detector cannot be "
                          "proved. Check the generator's grays.");
}

static bool prove_detector_alone(PbPass *pass, GError **error) {
    const PbPattern half = pb_witness_half_lit(pass->bench->model->refresh_hz);
    double share = 0;
    if (!can_show(pass, half))
        return true;
    if (!pb_share_of_step(pass, PB_ROLE_WAVEFORM, half, &share, error))
        return false;
    if (!(share > 0.3 && 2 * share <= MOST_EXCESS))
        return pb_pass_accuse(
            pass, PB_SUSPECTS(PB_ROLE_WAVEFORM, PB_ROLE_PATTERN), error,
            "a half-lit picture does not give half of the step from black to white. Check that the "
            "panel is lit and shows it, and that the detector is not saturated on white.");
    pb_pass_record(pass, PB_PROOF(DETECTOR_LINEARITY));
    return true;
}

/* Flicker is measured against the dark level, so a wrong one moves it. */
static bool prove_stated_dark(PbPass *pass, GError **error) {
    const PbDetector detector = pass->bench->station->detector;
    double black = 0;
    double white = 0;
    double black_cd_m2 = 0;
    double white_cd_m2 = 1;
    if (isnan(detector.dark))
        return true;
    if (!pb_find_step(pass, PB_ROLE_WAVEFORM, &black, &white, error) ||
        (pass->bench->station->devices[PB_ROLE_METER] &&
         !pb_find_step(pass, PB_ROLE_METER, &black_cd_m2, &white_cd_m2, error)))
        return false;
    const double dark = black - (white - black) * black_cd_m2 / (white_cd_m2 - black_cd_m2);
    const bool is_dark_right =
        !(pass->needed & PB_PROOF(FLICKER_PICTURE)) ||
        fabs(dark - detector.dark) <= DARK_AGREES_WITHIN * fabs(white - black);
    return (is_dark_right && detector.invert == (white < black)) ||
           pb_pass_accuse(pass, PB_SUSPECTS(PB_ROLE_WAVEFORM), error,
                          "the detector gives %s on black and %s on white, which does not fit dark "
                          "= %s and invert = %s. Correct them under [waveform], or leave both out "
                          "to have them measured.",
                          pb_fixed(black, 4).text, pb_fixed(white, 4).text,
                          pb_short(detector.dark).text, detector.invert ? "true" : "false");
}

bool pb_prove_detector(PbPass *pass, GError **error) {
    return (pass->bench->station->devices[PB_ROLE_METER] ? prove_against_meter
                                                         : prove_detector_alone)(pass, error) &&
           prove_stated_dark(pass, error);
}
