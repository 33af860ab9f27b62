#include "station/input/readings/guesses.h"

#include "common/text/number.h"
#include "limits/patterns.h"

#include <math.h>

static double white_cd_m2(const PbPatches *patches, const PbUnitReadings *unit) {
    const PbAcquisition what = {
        .kind = PB_READ_LIGHT, .pattern = pb_model_gray(patches->model, 255), .place = PB_CENTER};
    const PbReading *const white = pb_readings_find(unit->readings, &what);
    return white && white->state == PB_READING_TAKEN ? white->light.luminance_cd_m2 : NAN;
}

/* At a gamma of 2.2, level 255 of 1023 and 63 of 255 give 5 % of white, and 100 of 255 gives 13 %.
 */
void pb_check_white_level(const PbPatches *patches, PbUnitReadings *unit) {
    const double level = patches->white_level;
    const double share = level == 100 ? 0.2 : level == 63 || level == 255 ? 0.1 : 0;
    const PbLimits *const limits = &pb_model_item(patches->model, "luminance")->limits;
    const double cd_m2 = white_cd_m2(patches, unit);
    if (!patches->is_white_guessed ||
        !(cd_m2 > 0 && cd_m2 < share * fmax(limits->min, limits->typ)))
        return;
    g_autofree char *remark =
        g_strdup_printf("the log's highest level, %s, gives only %s cd/m2, so it may be a gray of "
                        "a deeper scale. Give the level of white with --white-level.",
                        pb_short(level).text, pb_short(cd_m2).text);
    for (guint i = 0; i < unit->readings->len; i++) {
        PbReading *const reading = unit->readings->pdata[i];
        if (reading->state == PB_READING_TAKEN && !g_str_equal(reading->what.pattern.name, "black"))
            pb_reading_mark(reading, PB_READING_FAULT, remark);
    }
}

void pb_check_normalised(const PbPatches *patches, PbUnitReadings *unit) {
    const PbLightColumns *const light =
        &g_array_index(patches->layout->groups, PbLightGroup, 0).light;
    const double white = white_cd_m2(patches, unit);
    if (!patches->has_levels_in_columns || light->has_unit || light->is_unit_given ||
        light->unit >= 0 || light->luminance < 0 ||
        !g_str_has_suffix(patches->layout->headings[light->luminance], "Y") ||
        (white != 100 && white != 1))
        return;
    for (guint i = 0; i < unit->readings->len; i++)
        ((PbReading *)unit->readings->pdata[i])->light.luminance_cd_m2 = NAN;
    g_ptr_array_add(
        unit->warnings,
        g_strdup_printf("White has a Y of exactly %s, so the log is taken as normalised, and gives "
                        "no luminance. If it is in cd/m2, give --unit cd/m2.",
                        pb_short(white).text));
}

/* How many points the table has, if they are a whole layout of their own; else 0. One with a centre
 * has an odd number. */
static size_t count_own_points(const PbPatches *patches) {
    const GArray *const groups = patches->layout->groups;
    bool is_there[PB_MAX_POINTS + 2] = {false};
    for (guint i = 0; i < groups->len; i++) {
        const guint64 number =
            g_ascii_strtoull(g_array_index(groups, PbLightGroup, i).place.name, NULL, 10);
        is_there[MIN(number, PB_MAX_POINTS)] = true;
    }
    size_t count = 0;
    while (is_there[count + 1])
        count++;
    for (size_t i = count + 1; i <= PB_MAX_POINTS; i++)
        if (is_there[i])
            return 0;
    for (guint i = 0; i < patches->model->items->len; i++)
        if (((const PbItemSpec *)patches->model->items->pdata[i])->point_count == count)
            return 0;
    return count % 2 == 1 && count < patches->model->point_count ? count : 0;
}

static bool is_at_a_point(const PbReading *reading) {
    return reading->state == PB_READING_TAKEN && g_ascii_isdigit(reading->what.place.name[0]);
}

void pb_check_numbering(const PbPatches *patches, PbUnitReadings *unit) {
    const size_t points = patches->layout->is_wide ? count_own_points(patches) : 0;
    const guint count = points > 0 ? unit->readings->len : 0;
    for (guint i = 0; i < count; i++) {
        const PbReading *const middle = unit->readings->pdata[i];
        if (!is_at_a_point(middle) || !pb_place_same_spot(&middle->what.place, &PB_CENTER))
            continue;
        PbRepeats all = {0};
        for (guint j = 0; j < count; j++) {
            const PbReading *const other = unit->readings->pdata[j];
            if (is_at_a_point(other) &&
                pb_pattern_equal(&other->what.pattern, &middle->what.pattern))
                pb_repeats_add(&all, other->light);
        }
        g_autofree char *reason = g_strdup_printf(
            "the file has %zu points and the model %zu, so point %s may not be the centre. Head "
            "the centre's column \"center\", in the file or with --rename.",
            points, patches->model->point_count, middle->what.place.name);
        pb_unit_bound(unit, middle, pb_repeats_lowest(&all), pb_repeats_highest(&all), reason);
    }
}
