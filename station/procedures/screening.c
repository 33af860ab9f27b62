#include "station/procedures/screening.h"

#include "common/text/number.h"
#include "station/procedures/needs.h"

#include <math.h>

/* Under this, white is too near the noise of meters and rooms to be told from none. */
static const double NO_LIGHT_CD_M2 = 0.05;
/* How many of its least steps a meter may read below zero by noise. */
static const double NOISE_STEPS = 3;

/* A lost decimal point makes a luminance ten times the typical one. No panel is above the second.
 */
static const double EXCESS = 8, BRIGHTEST_CD_M2 = 20000;

static const char NO_CHANGE[] = "Check the generator and the video cable, and that settle_ms is "
                                "long enough.";

double pb_least_white_cd_m2(const PbModel *model) {
    const PbLimits *const limits = &pb_model_item(model, "luminance")->limits;
    const double stated = isnan(limits->min) ? limits->typ : limits->min;
    return 0.02 * (isnan(stated) ? 50 : stated);
}

static bool is_gray(const PbPattern *pattern) {
    const int *const rgb = pattern->first.level;
    return rgb[0] == rgb[1] && rgb[1] == rgb[2];
}

double pb_least_share_of_white(const PbPattern *pattern) {
    const int *const rgb = pattern->first.level;
    const int highest =
        pattern->kind == PB_PATTERN_GRAY_BARS ? 127 : MAX(rgb[0], MAX(rgb[1], rgb[2]));
    return (is_gray(pattern) ? 1 : 0.1) * pow(highest / 255.0, 3);
}

static char *say_no_light(double cd_m2) {
    return g_strdup_printf("gives no light (%s cd/m2). " PB_NO_LIGHT_REMEDY, pb_short(cd_m2).text);
}

static char *say_below_zero(double cd_m2) {
    return g_strdup_printf("reads %s cd/m2, below what the meter can measure. Zero the meter, and "
                           "check that the backlight is on.",
                           pb_short(cd_m2).text);
}

/* Here and below, comparisons with a figure that is missing are false, and let a reading stand. */
static char *find_excess(const PbModel *model, double cd_m2) {
    const PbLimits *const limits = &pb_model_item(model, "luminance")->limits;
    const double most =
        isnan(limits->typ) ? fmax(BRIGHTEST_CD_M2, EXCESS * limits->min) : EXCESS * limits->typ;
    return isnan(limits->max) && cd_m2 > most
               ? g_strdup_printf("reads %s cd/m2, far more than this model gives. Check the unit "
                                 "and the decimal point.",
                                 pb_short(cd_m2).text)
               : NULL;
}

static char *find_unlikely_level(const PbModel *model, const PbReading *reading) {
    const double cd_m2 = reading->light.luminance_cd_m2;
    const double least =
        pb_least_share_of_white(&reading->what.pattern) * pb_least_white_cd_m2(model);
    if (!(cd_m2 <= (reading->what.place.theta_deg > 0 ? least / 10 : least)))
        return find_excess(model, cd_m2);
    return least == 0 ? say_below_zero(cd_m2) : say_no_light(cd_m2);
}

static char *find_impossible(const PbReading *reading) {
    const double cd_m2 = reading->light.luminance_cd_m2;
    const PbPattern *const pattern = &reading->what.pattern;
    if (pattern->kind == PB_PATTERN_SOLID && pb_least_share_of_white(pattern) == 1 &&
        pb_place_equal(&reading->what.place, &PB_CENTER) && cd_m2 <= NO_LIGHT_CD_M2)
        return say_no_light(cd_m2);
    return cd_m2 < -NOISE_STEPS * reading->value ? say_below_zero(cd_m2) : NULL;
}

static char *find_likeness(const PbLight *white, const PbReading *reading) {
    const PbLight *const light = &reading->light;
    const int level = reading->what.pattern.first.level[0];
    const double ratio = light->luminance_cd_m2 / white->luminance_cd_m2;
    if (!is_gray(&reading->what.pattern))
        return hypot(light->xy.x - white->xy.x, light->xy.y - white->xy.y) < 0.02
                   ? g_strdup_printf("has the colour of white. %s", NO_CHANGE)
                   : NULL;
    if (reading->what.place.theta_deg == 0 && level <= 192 && ratio > (level == 0 ? 0.5 : 0.9))
        return g_strdup_printf("is nearly as bright as white (%s and %s cd/m2). %s",
                               pb_short(light->luminance_cd_m2).text,
                               pb_short(white->luminance_cd_m2).text, NO_CHANGE);
    return NULL;
}

bool pb_screen_reading(const PbModel *model, const GPtrArray *readings, PbReading *reading) {
    if (reading->state != PB_READING_TAKEN || reading->what.kind != PB_READ_LIGHT)
        return reading->state != PB_READING_FAULT;
    const PbAcquisition what = pb_gray_at_center(model, 255);
    PbReading *const white = pb_readings_find(readings, &what);
    g_autofree char *bad_level =
        reading->role ? find_impossible(reading) : find_unlikely_level(model, reading);
    g_autofree char *likeness =
        !bad_level && !reading->role && white && white->state == PB_READING_TAKEN
            ? find_likeness(&white->light, reading)
            : NULL;
    if (!bad_level && !likeness)
        return true;
    g_autofree char *description = pb_acquisition_describe(&reading->what);
    g_autofree char *remark = g_strjoin(" ", description, bad_level ? bad_level : likeness, NULL);
    pb_reading_mark(reading, PB_READING_FAULT, remark);
    /* There is no telling which of the two was not the picture asked for. */
    if (likeness)
        pb_reading_mark(white, PB_READING_FAULT, remark);
    return false;
}
