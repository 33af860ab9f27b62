#include "station/bench/proof/directions.h"

#include <math.h>

#include "station/bench/proof/examination.h"

static const double ALIKE = 0.006;

static bool is_tilted(const PbReading *reading, PbRole meter) {
    return pb_reading_is_by(reading, meter) && pb_reading_gives_value(reading) &&
           reading->what.place.theta_deg > 0;
}

static bool is_white(const PbReading *reading) {
    return reading->what.pattern.first.level[0] == 255;
}

bool pb_find_telling_angle(PbPass *pass, PbRole meter, const PbReading **telling, GError **error) {
    PbPlace last = {0};
    for (size_t i = 0; i < pb_pass_count(pass); i++) {
        const PbPlace *const place = &pb_pass_reading(pass, i)->what.place;
        if (is_tilted(pb_pass_reading(pass, i), meter))
            last = (PbPlace){.x = place->x,
                             .y = place->y,
                             .theta_deg = fmax(last.theta_deg, place->theta_deg),
                             .phi_deg = place->phi_deg};
    }
    double most = -1;
    size_t directions = 0;
    bool any_differs = false;
    for (size_t i = 0; i < pb_pass_count(pass); i++) {
        const PbReading *const reading = pb_pass_reading(pass, i);
        if (!is_tilted(reading, meter) || reading->what.place.theta_deg != last.theta_deg)
            continue;
        const PbAcquisition what = pb_light_of(reading->what.pattern, &last);
        const PbReading *const twin = pb_pass_find(pass, meter, &what);
        const bool differs = twin && !pb_pass_lights_agree(pass, meter, reading, twin, ALIKE);
        /* Among equals white is better, since it changes most with the tilt. */
        const double score =
            (differs ? fabs(1 - twin->light.luminance_cd_m2 / reading->light.luminance_cd_m2) : 0) +
            ALIKE * is_white(reading);
        *telling = score > most ? reading : *telling;
        most = fmax(most, score);
        directions += is_white(reading);
        any_differs |= differs;
    }
    if (directions < 3 || any_differs || last.theta_deg < 30)
        return true;
    return pb_examine(pass, pb_viewpoint_of(meter, &(*telling)->what), error) &&
           pb_pass_accuse(pass, PB_SUSPECTS(PB_ROLE_GONIOMETER), error,
                          "white and black read the same from every direction, which no LCD does. "
                          "Check that the goniometer turns in phi.");
}
