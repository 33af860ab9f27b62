#include "station/bench/proof/patch.h"

#include <math.h>

/* Not black, on which meters are slow. */
enum { DARK_LEVEL = 64 };

/* A little more than the 27 mm that a CA-210 sees. */
static const double USUAL_SIZE_MM = 30;

double pb_patch_size_mm(const PbPass *pass) {
    const PbStation *const station = pass->bench->station;
    const double side_mm = fmin(pass->bench->model->width_mm, pass->bench->model->height_mm);
    if (!isnan(station->patch_mm))
        return fmin(station->patch_mm, side_mm / 2);
    /* With no stage, meter and detector stand side by side near the centre. */
    return station->devices[PB_ROLE_STAGE] ? fmin(USUAL_SIZE_MM, side_mm / 4) : side_mm / 3;
}

PbPattern pb_patch_at(const PbPass *pass, const PbPlace *place, double refresh_hz, bool is_dark) {
    const double half_mm = pb_patch_size_mm(pass) / 2;
    const double across = half_mm / pass->bench->model->width_mm;
    const double down = half_mm / pass->bench->model->height_mm;
    return (PbPattern){
        "patch",
        PB_PATTERN_WINDOW,
        refresh_hz,
        pb_gray(is_dark ? 255 : DARK_LEVEL),
        pb_gray(is_dark ? DARK_LEVEL : 255),
        .rect = {pb_round(fmax(place->x - across, 0), 4), pb_round(fmax(place->y - down, 0), 4),
                 pb_round(fmin(place->x + across, 1), 4), pb_round(fmin(place->y + down, 1), 4)}};
}

bool pb_patch_can_be_shown(const PbPass *pass) {
    const PbPattern patch = pb_patch_at(pass, &PB_CENTER, pass->bench->model->refresh_hz, true);
    return pb_witness_can_be_shown(pass->bench->station, &patch);
}

double pb_places_apart_mm(const PbModel *model, const PbPlace *a, const PbPlace *b) {
    return fmax(fabs(a->x - b->x) * model->width_mm, fabs(a->y - b->y) * model->height_mm);
}
