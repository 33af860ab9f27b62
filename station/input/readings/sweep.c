#include "station/input/readings/sweep.h"

#include "limits/patterns.h"

#include <math.h>

/* In levels of 8 bits: the same level, the nearest code of 10 bits, the widest gap that is bridged,
 * and how far a curve is carried below its lowest gray. */
static const double SAME_LEVEL = 0.02, NEAREST_CODE = 0.13, WIDEST_GAP = 33, FURTHEST_BELOW = 3;

static PbAcquisition gray_at_center(const PbUnitBuilder *builder, int level) {
    return (PbAcquisition){
        .kind = PB_READ_LIGHT, .pattern = pb_model_gray(builder->model, level), .place = PB_CENTER};
}

static const PbReading *find_gray(const PbUnitBuilder *builder, int level) {
    const PbAcquisition what = gray_at_center(builder, level);
    return pb_readings_find(builder->unit->readings, &what);
}

static double luminance_of(const PbReading *reading) {
    return reading && reading->state == PB_READING_TAKEN ? reading->light.luminance_cd_m2 : NAN;
}

/* The nearest level above `level` for a `direction` of 1, where white counts too, or below it for
 * -1; or NAN. */
static double next_level(const GArray *grays, double level, int direction) {
    double nearest = direction > 0 && level < 255 ? 255 : NAN;
    for (guint i = 0; i < grays->len; i++) {
        const double other = g_array_index(grays, PbSweepGray, i).level;
        if ((other - level) * direction > SAME_LEVEL &&
            !(fabs(nearest - level) < fabs(other - level)))
            nearest = other;
    }
    return nearest;
}

static double luminance_at(const PbUnitBuilder *builder, double level) {
    if (level == 255)
        return luminance_of(find_gray(builder, 255));
    PbRepeats repeats = {0};
    for (guint i = 0; i < builder->grays->len; i++) {
        const PbSweepGray *const gray = &g_array_index(builder->grays, PbSweepGray, i);
        if (fabs(gray->level - level) <= SAME_LEVEL)
            pb_repeats_add(&repeats, gray->light);
    }
    return pb_repeats_are_usable(&repeats, builder->rule)
               ? pb_repeats_light(&repeats, builder->rule).luminance_cd_m2
               : NAN;
}

/* At `level`, on the power law above black through two levels of the sweep; or NAN. */
static double on_power_law(const PbUnitBuilder *builder, double low, double high, double level) {
    const double black = luminance_of(find_gray(builder, 0));
    const double at_low = luminance_at(builder, low) - black;
    const double at_high = luminance_at(builder, high) - black;
    return at_low > 0 && at_high > 0
               ? black + at_low * pow(at_high / at_low, log(level / low) / log(high / low))
               : NAN;
}

/* Where the curve is no power law, the laws of the steps on either side give other figures. They
 * are the bounds, as far as they stay between the two neighbours. */
static void interpolate(PbUnitBuilder *builder, const PbAcquisition *what, double level) {
    const GArray *const grays = builder->grays;
    double low = next_level(grays, level, -1);
    double high = next_level(grays, level, 1);
    if (isnan(low) && high - level <= FURTHEST_BELOW) {
        low = high;
        high = next_level(grays, low, 1);
    }
    const double cd_m2 = on_power_law(builder, low, high, level);
    if (!(high - low <= WIDEST_GAP) || !isfinite(cd_m2))
        return;
    const double from_below = on_power_law(builder, next_level(grays, low, -1), low, level);
    const double from_above = on_power_law(builder, high, next_level(grays, high, 1), level);
    const double least =
        fmin(cd_m2, fmax(fmin(fmin(from_below, from_above), cd_m2), luminance_at(builder, low)));
    const double most =
        fmax(cd_m2, fmin(fmax(fmax(from_below, from_above), cd_m2), luminance_at(builder, high)));
    PbReading *const reading =
        pb_unit_builder_add_light(builder, what, (PbLight){cd_m2, {NAN, NAN}});
    pb_reading_mark(reading, PB_READING_TAKEN,
                    "interpolated between the nearest grays of the file");
    pb_unit_bound(builder->unit, reading, (PbLight){least, {NAN, NAN}}, (PbLight){most, {NAN, NAN}},
                  "the file lacks grays of the model, and they were interpolated. Measure those "
                  "that `models show` lists.");
}

/* False if the sweep has nothing within `reach` of the gray. A model that counts to 63 means a
 * level between two of 8 bits, and a log of 8 bits has the nearer one. */
static bool take_gray(PbUnitBuilder *builder, int level, double exact, double reach) {
    const PbAcquisition what = gray_at_center(builder, level);
    for (int round = 0; round < 2 && !find_gray(builder, level); round++) {
        for (guint i = 0; i < builder->grays->len; i++) {
            const PbSweepGray *const gray = &g_array_index(builder->grays, PbSweepGray, i);
            if (fabs(gray->level - (round == 0 ? exact : level)) <= reach)
                pb_unit_builder_add_light(builder, &what, gray->light);
        }
    }
    return find_gray(builder, level) != NULL;
}

static double exact_level(const PbModel *model, int level) {
    return 255.0 * pb_model_gray_of_level(model, level) / model->top_gray;
}

static void take_nearest(PbUnitBuilder *builder, int level) {
    take_gray(builder, level, exact_level(builder->model, level), NEAREST_CODE);
}

void pb_sweep_add_readings(PbUnitBuilder *builder) {
    const PbModel *const model = builder->model;
    take_nearest(builder, model->white_level);
    for (guint i = 0; i < model->items->len; i++) {
        const PbItemSpec *const spec = model->items->pdata[i];
        const bool is_shift = spec->listed && spec->kind.quantity == PB_GRAY_COLOR_SHIFT;
        if (spec->kind.procedure == PB_LUMINANCE)
            take_nearest(builder, spec->level);
        for (size_t j = 0; is_shift && j < model->color_shift_levels.count; j++)
            take_nearest(builder, model->color_shift_levels.levels[j]);
    }
    bool is_interpolated = false;
    for (size_t i = 0; i < model->gamma_levels.count; i++) {
        const int level = model->gamma_levels.levels[i];
        const PbAcquisition what = gray_at_center(builder, level);
        if (take_gray(builder, level, exact_level(model, level), SAME_LEVEL))
            continue;
        interpolate(builder, &what, exact_level(model, level));
        is_interpolated |= find_gray(builder, level) != NULL;
    }
    if (is_interpolated && pb_model_item(model, "gamma")->listed)
        g_ptr_array_add(builder->unit->warnings,
                        g_strdup("The file lacks grays that gamma needs. They were interpolated."));
}
