#include "station/bench/proof/stored_window.h"

#include "station/bench/proof/patch.h"

#include <math.h>

/* Two readings are unlike if the darker is under this share of the brighter. No panel is that
 * uneven over the size of a patch. */
static const double UNLIKE = 0.5;

/* Levels in this ratio give light well under that share, at any usual gamma. */
static const double UNLIKE_LEVELS = 0.6;

enum { INSIDE, LEFT, ABOVE, SPOT_COUNT };

typedef struct {
    PbPattern window, background;
    PbPlace spots[SPOT_COUNT]; /* half a patch from the window's top left corner */
} Corner;

static Corner corner_of(const PbPass *pass) {
    const PbModel *const model = pass->bench->model;
    Corner corner = {.window = pb_model_crosstalk_window(model, 0),
                     .background = pb_model_crosstalk_background(model)};
    const double across = pb_patch_size_mm(pass) / 2 / model->width_mm;
    const double down = pb_patch_size_mm(pass) / 2 / model->height_mm;
    const double *const rect = corner.window.rect;
    corner.spots[INSIDE] = (PbPlace){"witness", .x = rect[0] + across, .y = rect[1] + down};
    corner.spots[LEFT] = (PbPlace){"witness", .x = rect[0] - across, .y = rect[1] + down};
    corner.spots[ABOVE] = (PbPlace){"witness", .x = rect[0] + across, .y = rect[1] - down};
    return corner;
}

static bool are_unlike(double a, double b, double share) {
    return fmin(a, b) < share * fmax(a, b);
}

bool pb_stored_window_is_there(const PbPass *pass) {
    const Corner corner = corner_of(pass);
    const double *const rect = corner.window.rect;
    const double width = corner.spots[INSIDE].x - corner.spots[LEFT].x;
    const double height = corner.spots[INSIDE].y - corner.spots[ABOVE].y;
    return pass->bench->station->devices[PB_ROLE_STAGE] &&
           pb_witness_can_be_shown(pass->bench->station, &corner.window) &&
           pb_witness_can_be_shown(pass->bench->station, &corner.background) &&
           are_unlike(corner.window.first.level[1], corner.window.second.level[1], UNLIKE_LEVELS) &&
           fmin(rect[0], rect[2] - rect[0]) >= width && fmin(rect[1], rect[3] - rect[1]) >= height;
}

bool pb_stored_window_can_prove(const PbPass *pass) {
    return pb_pass_has_machine(pass, PB_ROLE_STAGE) && pb_pass_has_machine(pass, PB_ROLE_PATTERN) &&
           pb_stored_window_is_there(pass);
}

static bool look(PbPass *pass, PbRole meter, PbPattern pattern, const PbPlace *place, double *cd_m2,
                 GError **error) {
    const PbReading *const witness =
        pb_pass_witness(pass, meter, pb_light_of(pattern, place), error);
    *cd_m2 = witness ? witness->light.luminance_cd_m2 : NAN;
    return witness != NULL;
}

/* The plain background is read too, since its number may hold the window as well. */
static bool find_corner(PbPass *pass, PbRole meter, bool *is_seen, GError **error) {
    const Corner corner = corner_of(pass);
    double plain_cd_m2 = 0;
    double cd_m2[SPOT_COUNT];
    if (!look(pass, meter, corner.background, &corner.spots[INSIDE], &plain_cd_m2, error))
        return false;
    for (size_t i = 0; i < SPOT_COUNT; i++)
        if (!look(pass, meter, corner.window, &corner.spots[i], &cd_m2[i], error))
            return false;
    *is_seen = are_unlike(cd_m2[INSIDE], plain_cd_m2, UNLIKE);
    for (size_t i = LEFT; i < SPOT_COUNT; i++)
        *is_seen &= are_unlike(cd_m2[INSIDE], cd_m2[i], UNLIKE) &&
                    !are_unlike(plain_cd_m2, cd_m2[i], UNLIKE);
    return true;
}

bool pb_examine_by_stored_window(PbPass *pass, PbViewpoint at, const PbReading *doubted,
                                 GError **error) {
    bool is_seen = false;
    if (!find_corner(pass, at.meter, &is_seen, error) || !pb_examine(pass, at, error))
        return false;
    if (!is_seen)
        return pb_pass_accuse(
            pass, PB_SUSPECTS(PB_ROLE_STAGE, PB_ROLE_PATTERN), error,
            "the probe does not find the top left corner of the window in gray_window. Check that "
            "the probe moves freely on both axes, the stage's origin, and that the patterns gray "
            "and gray_window are those of this model.");
    const PbReading *const white = pb_pass_reading(pass, pb_pass_count(pass) - 1);
    double black_cd_m2 = 0;
    return are_unlike(white->light.luminance_cd_m2, doubted->light.luminance_cd_m2, UNLIKE) ||
           look(pass, at.meter, pb_witness_gray(pass->bench->model, 0, at.refresh_hz), &at.place,
                &black_cd_m2, error);
}
