#include "station/bench/proof/doubt.h"

#include "station/bench/proof/patch.h"
#include "station/procedures/screening.h"

#include <math.h>

/* Readings this near are alike. A sound panel's crosstalk sets the tighter two. */
static const double ALIKE = 0.006;
static const double ALIKE_AT_ONE_PLACE = 0.0015;
static const double ALIKE_IN_CROSSTALK = 0.001;

/* As a share of the panel: over less than this, white changes too little to tell two places apart.
 */
static const double FAR = 0.12;

typedef struct {
    const PbPass *pass;
    PbRole meter;
    size_t index;
    const PbReading *reading;
} Subject;

/* The meter's latest reading of light before that index, or NULL; *index becomes its own. */
static const PbReading *step_back(const Subject *subject, size_t *index) {
    while (*index > 0) {
        const PbReading *const reading = pb_pass_reading(subject->pass, --*index);
        if (pb_reading_is_by(reading, subject->meter) && reading->what.kind == PB_READ_LIGHT)
            return reading;
    }
    return NULL;
}

static bool is_white(const PbReading *reading) {
    const PbPattern *const pattern = &reading->what.pattern;
    return pb_pattern_equal(pattern,
                            &(PbPattern){.refresh_hz = pattern->refresh_hz, .first = pb_gray(255)});
}

static bool are_alike(const Subject *subject, const PbReading *a, const PbReading *b,
                      double share) {
    return pb_pass_lights_agree(subject->pass, subject->meter, a, b, share);
}

static bool reads_like_last_picture(const Subject *subject) {
    size_t index = subject->index;
    const PbReading *const last = step_back(subject, &index);
    const PbAcquisition *const what = &subject->reading->what;
    if (!last || what->place.theta_deg != 0)
        return false;
    PbPattern picture = last->what.pattern;
    picture.refresh_hz = what->pattern.refresh_hz;
    return !pb_pattern_equal(&picture, &what->pattern) &&
           are_alike(subject, last, subject->reading,
                     pb_place_equal(&last->what.place, &what->place) ? ALIKE_AT_ONE_PLACE : ALIKE);
}

/* The last reading at the place before this one; or NULL. */
static const PbReading *last_elsewhere(const Subject *subject) {
    size_t index = subject->index;
    const PbReading *reading = subject->reading;
    while (reading && pb_place_equal(&reading->what.place, &subject->reading->what.place))
        reading = step_back(subject, &index);
    return reading;
}

static const PbReading *twin_at(const Subject *subject, const PbReading *reading,
                                const PbPlace *place) {
    const PbAcquisition what = pb_light_of(reading->what.pattern, place);
    return pb_pass_find(subject->pass, subject->meter, &what);
}

/* Whether two pictures or more were read at both places, and each reads the same at both. */
static bool all_read_as_at(const Subject *subject, const PbPlace *before, double share) {
    size_t alike = 0;
    size_t index = subject->index;
    for (const PbReading *reading = subject->reading;
         reading && pb_place_equal(&reading->what.place, &subject->reading->what.place);
         reading = step_back(subject, &index)) {
        const PbReading *const twin =
            pb_reading_gives_value(reading) ? twin_at(subject, reading, before) : NULL;
        if (twin && !are_alike(subject, reading, twin, share))
            return false;
        alike += twin != NULL;
    }
    return alike >= 2;
}

static const PbReading *nearest_white(const Subject *subject, const PbPlace *place) {
    const PbModel *const model = subject->pass->bench->model;
    const PbReading *nearest = NULL;
    size_t index = subject->index;
    for (const PbReading *reading; (reading = step_back(subject, &index));)
        if (is_white(reading) && reading->what.place.theta_deg == 0 &&
            (!nearest || pb_places_apart_mm(model, &reading->what.place, place) <
                             pb_places_apart_mm(model, &nearest->what.place, place)))
            nearest = reading;
    return nearest;
}

/* Where white was not read, it lies between that of the nearest point and that of the centre. */
static bool white_reads_as_at(const Subject *subject, const PbPlace *before) {
    const PbReading *const nearest = nearest_white(subject, before);
    const PbReading *const center = pb_pass_opening_white(subject->pass, subject->meter);
    const PbPlace *const here = &subject->reading->what.place;
    if (!nearest || !center)
        return false;
    if (pb_place_same_spot(&nearest->what.place, before))
        return are_alike(subject, nearest, subject->reading, ALIKE);
    const double ends[] = {nearest->light.luminance_cd_m2, center->light.luminance_cd_m2};
    const double cd_m2 = subject->reading->light.luminance_cd_m2;
    return fmax(fabs(here->x - before->x), fabs(here->y - before->y)) > FAR &&
           cd_m2 > (1 - ALIKE) * fmin(ends[0], ends[1]) &&
           cd_m2 < (1 + ALIKE) * fmax(ends[0], ends[1]);
}

/* No LCD is as bright that far out. A meter that was not tilted would pass every angle. */
static bool reads_as_square_on(const Subject *subject) {
    const PbReading *const white = pb_pass_opening_white(subject->pass, subject->meter);
    return white && is_white(subject->reading) && subject->reading->what.place.theta_deg >= 60 &&
           are_alike(subject, white, subject->reading, ALIKE);
}

static PbDoubt doubt_move(const Subject *subject) {
    const PbReading *const last = last_elsewhere(subject);
    const PbPlace *const here = &subject->reading->what.place;
    if (!last)
        return PB_DOUBT_NONE;
    const PbPlace *const before = &last->what.place;
    /* Near the normal, and all round at one tilt, a good panel may look the same. */
    if (here->theta_deg != 0 || before->theta_deg != 0)
        return fmax(here->theta_deg, before->theta_deg) >= 30 &&
                       fabs(here->theta_deg - before->theta_deg) >= 5 &&
                       all_read_as_at(subject, before, ALIKE)
                   ? PB_DOUBT_SAME_ANGLE
                   : PB_DOUBT_NONE;
    if (pb_places_apart_mm(subject->pass->bench->model, here, before) <
        pb_patch_size_mm(subject->pass) / 2)
        return PB_DOUBT_NONE;
    return (is_white(subject->reading) ? white_reads_as_at(subject, before)
                                       : all_read_as_at(subject, before, ALIKE_IN_CROSSTALK))
               ? PB_DOUBT_SAME_PLACE
               : PB_DOUBT_NONE;
}

static bool is_too_dark(const Subject *subject) {
    const PbReading *const white = pb_pass_opening_white(subject->pass, subject->meter);
    const PbReading *const reading = subject->reading;
    const double least_cd_m2 = !white || white == reading
                                   ? pb_least_white_cd_m2(subject->pass->bench->model)
                                   : 0.02 * white->light.luminance_cd_m2;
    const double share = pb_least_share_of_white(&reading->what.pattern);
    return reading->what.place.theta_deg == 0 && share > 0 &&
           reading->light.luminance_cd_m2 < share * least_cd_m2;
}

/* Seen from white, any panel's primary lies within 60 degrees of sRGB's. */
static bool has_wrong_color(const Subject *subject) {
    static const double HUES_DEG[] = {0, 93, -121};
    const PbReading *const white = pb_pass_opening_white(subject->pass, subject->meter);
    const PbReading *const reading = subject->reading;
    for (PbColor color = PB_RED; white && color <= PB_BLUE; color++) {
        const PbPattern primary = pb_model_color(subject->pass->bench->model, color);
        const double x = reading->light.xy.x - white->light.xy.x;
        const double y = reading->light.xy.y - white->light.xy.y;
        const double along =
            x * cos(HUES_DEG[color] * G_PI / 180) + y * sin(HUES_DEG[color] * G_PI / 180);
        if (pb_pattern_equal(&reading->what.pattern, &primary))
            return along < 0.005 || along < hypot(x, y) / 2;
    }
    return false;
}

PbDoubt pb_doubt_last_reading(const PbPass *pass, PbRole meter) {
    const size_t index = pb_pass_count(pass) - 1;
    const Subject subject = {pass, meter, index, pb_pass_reading(pass, index)};
    if (is_too_dark(&subject))
        return PB_DOUBT_TOO_DARK;
    if (has_wrong_color(&subject))
        return PB_DOUBT_WRONG_COLOR;
    if (reads_as_square_on(&subject))
        return PB_DOUBT_SAME_ANGLE;
    return reads_like_last_picture(&subject) ? PB_DOUBT_SAME_PICTURE : doubt_move(&subject);
}

const char *pb_doubt_text(PbDoubt doubt) {
    static const char *const TEXTS[] = {"",
                                        "reads like the picture before it",
                                        "reads as it would at the place before it",
                                        "reads the same as at another angle",
                                        "gives almost no light",
                                        "does not have that colour"};
    return TEXTS[doubt];
}
