#include "station/bench/proof/closing.h"

#include "station/bench/proof/directions.h"
#include "station/bench/proof/linearity.h"
#include "station/bench/proof/patch.h"
#include "station/bench/proof/spot_check.h"
#include "station/bench/proof/stored_window.h"

#include <math.h>

enum { GRID_STEPS = 20 };

/* Half a patch away a probe still sees half of it. At this distance it sees a quarter at most. */
static const double CLEARANCE_IN_PATCHES = 0.7;

static const double STEADY_WITHIN = 0.02;
static const double PLACED_BY_HAND_WITHIN = 0.04;

static PbPlace midpoint(const PbPlace *a, const PbPlace *b) {
    return (PbPlace){.x = (a->x + b->x) / 2, .y = (a->y + b->y) / 2};
}

/* The spots that the stage was sent to, in order. */
static GArray *list_stops(const PbPass *pass) {
    GArray *stops = g_array_new(FALSE, FALSE, sizeof(PbPlace));
    for (size_t i = 0; i < pb_pass_count(pass); i++) {
        const PbReading *const reading = pb_pass_reading(pass, i);
        if (reading->state != PB_READING_SKIPPED && pb_read_is_optical(reading->what.kind) &&
            (stops->len == 0 ||
             !pb_place_same_spot(&reading->what.place,
                                 &g_array_index(stops, PbPlace, stops->len - 1))))
            g_array_append_val(stops, reading->what.place);
    }
    return stops;
}

/* How far from `place` the nearest faulty stage would end. One that stays, lags or has lost an axis
 * shares x or y with some stop. One that stops short is somewhere on the way, and one of the wrong
 * scale is off towards the centre. */
static double clearance_mm(const PbModel *model, const GArray *stops, const PbPlace *place) {
    const PbPlace shrunk = midpoint(&PB_CENTER, place);
    double least_mm = pb_places_apart_mm(model, &shrunk, place);
    for (guint start = 0; start < stops->len; start++) {
        PbPlace behind = g_array_index(stops, PbPlace, start);
        least_mm = fmin(least_mm, fmin(fabs(behind.x - place->x) * model->width_mm,
                                       fabs(behind.y - place->y) * model->height_mm));
        for (guint i = start + 1; i < stops->len; i++)
            behind = midpoint(&behind, &g_array_index(stops, PbPlace, i));
        behind = midpoint(&behind, place);
        least_mm = fmin(least_mm, pb_places_apart_mm(model, &behind, place));
    }
    return least_mm;
}

static double path_mm(const PbModel *model, const PbPlace *a, const PbPlace *b) {
    return hypot((a->x - b->x) * model->width_mm, (a->y - b->y) * model->height_mm);
}

/* Of the places that are clear enough, or else as clear as can be, the one most nearly on
 * the way home. */
static PbPlace choose_place(const PbPass *pass, const GArray *stops) {
    const PbModel *const model = pass->bench->model;
    const PbPlace *const last = &g_array_index(stops, PbPlace, stops->len - 1);
    const double needed_mm = CLEARANCE_IN_PATCHES * pb_patch_size_mm(pass);
    PbPlace best = *last;
    double best_score = -INFINITY;
    for (int row = 3; row <= GRID_STEPS - 3; row++) {
        for (int column = 3; column <= GRID_STEPS - 3; column++) {
            const PbPlace place = {"patch", .x = (double)column / GRID_STEPS,
                                   .y = (double)row / GRID_STEPS};
            const double score = 1000 * fmin(clearance_mm(model, stops, &place), needed_mm) -
                                 path_mm(model, last, &place) - path_mm(model, &place, &PB_CENTER);
            best = score > best_score ? place : best;
            best_score = fmax(score, best_score);
        }
    }
    return best;
}

static const PbReading *last_square_on(const PbPass *pass, PbRole meter) {
    const PbReading *found = NULL;
    for (size_t i = 0; i < pb_pass_count(pass); i++) {
        const PbReading *const reading = pb_pass_reading(pass, i);
        if (pb_reading_is_by(reading, meter) && reading->what.kind == PB_READ_LIGHT &&
            reading->what.place.theta_deg == 0)
            found = reading;
    }
    return found;
}

/* Each thing that could be to blame is examined, and what is left is named. */
static bool accuse_of_drift(PbPass *pass, PbRole meter, const PbReading *first,
                            const PbReading *again, GError **error) {
    g_autofree char *what = pb_acquisition_describe(&first->what);
    const bool was_tilted = pass->needed & PB_PROOF(ANGLE);
    if (!pb_examine(pass, pb_viewpoint_of(meter, &first->what), error) ||
        !pb_prove_meter_alone(pass, meter, true, error))
        return false;
    return pb_pass_accuse(
        pass,
        was_tilted ? PB_SUSPECTS(PB_ROLE_GONIOMETER, meter)
                   : PB_SUSPECTS(meter, PB_ROLE_PATTERN, PB_ROLE_STAGE),
        error, "%s read %s cd/m2 at first, and %s at the end of the test. %s", what,
        pb_cd_m2_text(first->light.luminance_cd_m2).text,
        pb_cd_m2_text(again->light.luminance_cd_m2).text,
        was_tilted ? "Check that the goniometer turns freely on both axes and answers only on "
                     "arrival, and that the panel is warm."
                   : "Either the backlight is not steady, or one of the two readings was not what "
                     "was asked for. Let the panel warm up, and check these instruments.");
}

static bool read_again(PbPass *pass, PbRole meter, const PbReading *first, double share,
                       GError **error) {
    const PbReading *const again = pb_pass_witness(pass, meter, first->what, error);
    return again && (pb_pass_lights_agree(pass, meter, first, again, share) ||
                     accuse_of_drift(pass, meter, first, again, error));
}

/* An operator is not sent on further errands: the last place stands for all. */
static bool close_by_hand(PbPass *pass, PbRole meter, GError **error) {
    const PbReading *const last = last_square_on(pass, meter);
    return pb_check_spot(pass, pb_viewpoint_of(meter, &last->what), error) &&
           (!pb_patch_can_be_shown(pass) ||
            read_again(pass, meter, last, PLACED_BY_HAND_WITHIN, error));
}

/* A long swing out and back shows a goniometer that falls short, is behind, or has lost an axis. */
static bool swing(PbPass *pass, PbRole meter, GError **error) {
    const PbReading *telling = NULL;
    if (!pb_find_telling_angle(pass, meter, &telling, error))
        return false;
    if (!telling || !pb_pass_has_machine(pass, PB_ROLE_GONIOMETER))
        return true;
    if (!read_again(pass, meter, telling, STEADY_WITHIN, error))
        return false;
    pb_pass_record(pass, PB_PROOF(ANGLE));
    return true;
}

bool pb_prove_closing(PbPass *pass, PbRole meter, GError **error) {
    const PbDevice *const stage = pass->bench->station->devices[PB_ROLE_STAGE];
    const PbReading *const white = pb_pass_opening_white(pass, meter);
    if (!white)
        return true;
    /* An operator's word is held to what light there is. */
    if (pass->has_asked && pb_stored_window_is_there(pass) &&
        !pb_examine_by_stored_window(pass, pb_viewpoint_of(meter, &white->what), white, error))
        return false;
    if (stage && pb_device_is_manual(stage))
        return close_by_hand(pass, meter, error);
    g_autoptr(GArray) stops = list_stops(pass);
    const PbViewpoint at = {
        meter,
        stops->len > 1 && pb_patch_can_be_shown(pass) ? choose_place(pass, stops) : PB_CENTER,
        pass->bench->pattern.refresh_hz};
    if (!pb_check_spot(pass, at, error) || !swing(pass, meter, error) ||
        !read_again(pass, meter, white, STEADY_WITHIN, error))
        return false;
    pb_pass_record(pass, PB_PROOF(STEADY_LIGHT));
    return true;
}
