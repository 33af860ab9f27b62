#include "station/procedures/screening.h"

#include "common/text/number.h"
#include "station/procedures/needs.h"

#include <math.h>

static const char NO_LIGHT[] = "Check that the panel is lit and shows the pattern, and that the "
                               "probe is open (a CA-210 with its ring at MEAS) and faces it.";
static const char NO_CHANGE[] = "Check the generator and the video cable, and that settle_ms is "
                                "long enough.";

static double expected_white_cd_m2(const PbModel *model) {
    const PbLimits *const limits = &pb_model_item(model, "luminance")->limits;
    const double stated = isnan(limits->min) ? limits->typ : limits->min;
    return isnan(stated) ? 50 : stated;
}

static bool is_gray(const PbReading *reading) {
    const int *const rgb = reading->what.pattern.first.level;
    return rgb[0] == rgb[1] && rgb[1] == rgb[2];
}

/* The least that a pattern lets through on any working panel, as a share of white. */
static double least_share(const PbReading *reading) {
    const int *const rgb = reading->what.pattern.first.level;
    const int highest = MAX(rgb[0], MAX(rgb[1], rgb[2]));
    return (is_gray(reading) ? 0.02 : 0.002) * pow(highest / 255.0, 3);
}

/* Here and below, comparisons with a figure that is missing are false, and let a reading stand. */
static char *find_darkness(const PbModel *model, const PbReading *reading) {
    const double cd_m2 = reading->light.luminance_cd_m2;
    const double least = least_share(reading) * expected_white_cd_m2(model);
    if (!(cd_m2 <= (reading->what.place.theta_deg > 0 ? least / 10 : least)))
        return NULL;
    if (least == 0)
        return g_strdup_printf("reads %s cd/m2, below what the meter can measure. Zero the meter, "
                               "and check that the backlight is on.",
                               pb_short(cd_m2).text);
    return g_strdup_printf("gives no light (%s cd/m2). %s", pb_short(cd_m2).text, NO_LIGHT);
}

static char *find_likeness(const PbLight *white, const PbReading *reading) {
    const PbLight *const light = &reading->light;
    const int level = reading->what.pattern.first.level[0];
    const double ratio = light->luminance_cd_m2 / white->luminance_cd_m2;
    if (!is_gray(reading))
        return hypot(light->xy.x - white->xy.x, light->xy.y - white->xy.y) < 0.02
                   ? g_strdup_printf("has the colour of white. %s", NO_CHANGE)
                   : NULL;
    if (reading->what.place.theta_deg == 0 && level <= 192 && ratio > (level == 0 ? 0.5 : 0.9))
        return g_strdup_printf("is nearly as bright as white (%s and %s cd/m2). %s",
                               pb_short(light->luminance_cd_m2).text,
                               pb_short(white->luminance_cd_m2).text, NO_CHANGE);
    /* No LCD is as bright that far out. A meter that was not tilted would pass every angle. */
    if (reading->role && reading->what.place.theta_deg >= 60 && level == 255 &&
        fabs(ratio - 1) < 0.005)
        return g_strdup("reads the same as square on. Check that the goniometer moves.");
    return NULL;
}

bool pb_screen_reading(const PbModel *model, const GPtrArray *readings, PbReading *reading) {
    if (reading->state != PB_READING_TAKEN || reading->what.kind != PB_READ_LIGHT)
        return reading->state != PB_READING_FAULT;
    const PbAcquisition what = pb_gray_at_center(model, 255);
    PbReading *const white = pb_readings_find(readings, &what);
    g_autofree char *darkness = find_darkness(model, reading);
    g_autofree char *likeness = !darkness && white && white->state == PB_READING_TAKEN
                                    ? find_likeness(&white->light, reading)
                                    : NULL;
    if (!darkness && !likeness)
        return true;
    g_autofree char *description = pb_acquisition_describe(&reading->what);
    g_autofree char *remark = g_strjoin(" ", description, darkness ? darkness : likeness, NULL);
    pb_reading_mark(reading, PB_READING_FAULT, remark);
    /* There is no telling which of the two was not the picture asked for. */
    if (likeness)
        pb_reading_mark(white, PB_READING_FAULT, remark);
    return false;
}
