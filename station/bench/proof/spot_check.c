#include "station/bench/proof/spot_check.h"

#include "station/bench/proof/patch.h"

#include <math.h>

/* A patch need not have settled to be seen, and one that is seen is proof at any time. */
static const double GLIMPSE_AFTER_S = 0.025;
static const double GLIMPSE_S = 0.02;

static double last_cd_m2(const PbPass *pass, PbRole meter) {
    for (size_t i = pb_pass_count(pass); i-- > 0;)
        if (pb_reading_is_by(pb_pass_reading(pass, i), meter) &&
            pb_pass_reading(pass, i)->what.kind == PB_READ_LIGHT)
            return pb_pass_reading(pass, i)->light.luminance_cd_m2;
    return NAN;
}

/* Here and below, light is a share of white at the centre. */
static bool wants_dark(double before) {
    return before > 0.4;
}

/* A probe that is off the panel sees less than even a dark patch. */
static bool is_plainly_seen(double before, double now) {
    return wants_dark(before) ? now < 0.4 * fmin(before, 1) && now > 0.005
                              : now > fmax(2 * before, 0.55);
}

static bool record_if(const PbPass *pass, bool is_seen) {
    pb_pass_record(pass, is_seen ? PB_PROOF(PICTURE) | PB_PROOF(PLACE) : 0);
    return is_seen;
}

bool pb_check_spot(PbPass *pass, PbViewpoint at, GError **error) {
    const PbReading *const white = pb_pass_opening_white(pass, at.meter);
    if (!white || !pb_patch_can_be_shown(pass))
        return pb_examine(pass, at, error);
    const double white_cd_m2 = white->light.luminance_cd_m2;
    const double before = last_cd_m2(pass, at.meter) / white_cd_m2;
    const PbReading *const patch = pb_pass_witness(
        pass, at.meter,
        pb_light_of(pb_patch_at(pass, &at.place, at.refresh_hz, wants_dark(before)), &at.place),
        error);
    return patch &&
           (record_if(pass, is_plainly_seen(before, patch->light.luminance_cd_m2 / white_cd_m2)) ||
            pb_examine_after(pass, at, patch, error));
}

/* What the detector faces while the meter faces its place. False if that is not well on the panel,
 * or they do not move together. */
static bool find_detectors_place(const PbPass *pass, PbViewpoint at, PbPlace *place) {
    PbDevice *const *const devices = pass->bench->station->devices;
    const PbModel *const model = pass->bench->model;
    if (!devices[PB_ROLE_WAVEFORM] || !pb_pass_has_machine(pass, PB_ROLE_STAGE))
        return false;
    *place = at.place;
    place->x += (devices[PB_ROLE_WAVEFORM]->offset_mm[0] - devices[at.meter]->offset_mm[0]) /
                model->width_mm;
    place->y += (devices[PB_ROLE_WAVEFORM]->offset_mm[1] - devices[at.meter]->offset_mm[1]) /
                model->height_mm;
    return fmax(fabs(place->x - 0.5), fabs(place->y - 0.5)) < 0.47;
}

static const PbReading *find_level(const PbPass *pass, int level) {
    const PbAcquisition what =
        pb_witness_at_center(PB_READ_LEVEL, pb_model_gray(pass->bench->model, level));
    return pb_pass_find(pass, PB_ROLE_WAVEFORM, &what);
}

bool pb_check_spot_quickly(PbPass *pass, PbViewpoint at, GError **error) {
    PbBench *const bench = pass->bench;
    const PbReading *const opening = pb_pass_opening_white(pass, at.meter);
    const PbReading *const white = find_level(pass, 255);
    const PbReading *const black = find_level(pass, 0);
    PbPlace place;
    if (!opening || !white || !black || !pb_patch_can_be_shown(pass) ||
        !find_detectors_place(pass, at, &place))
        return pb_check_spot(pass, at, error);
    const double before = last_cd_m2(pass, at.meter) / opening->light.luminance_cd_m2;
    const PbAcquisition what = {PB_READ_LEVEL,
                                pb_patch_at(pass, &place, at.refresh_hz, wants_dark(before)), place,
                                GLIMPSE_S, .rate_hz = white->what.rate_hz};
    if (!pb_bench_show(bench, &what.pattern, NULL))
        return pb_check_spot(pass, at, error);
    const int64_t settled_us = bench->settled_us;
    bench->settled_us =
        MIN(settled_us, pb_clock_deadline_us(&bench->station->context.clock, GLIMPSE_AFTER_S));
    const PbReading *const patch = pb_pass_witness(pass, PB_ROLE_WAVEFORM, what, error);
    bench->settled_us = MAX(settled_us, bench->settled_us);
    return patch && (record_if(pass, is_plainly_seen(before, (patch->value - black->value) /
                                                                 (white->value - black->value))) ||
                     pb_check_spot(pass, at, error));
}
