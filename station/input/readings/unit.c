#include "station/input/readings/unit.h"

#include "limits/patterns.h"

#include <math.h>

/* In levels of 8 bits: the same level, the widest gap that is bridged, and how far a curve is
 * carried below its lowest gray. */
static const double SAME_LEVEL = 0.02, WIDEST_GAP = 33, FURTHEST_BELOW = 3;

typedef struct {
    double level;
    PbLight light;
} Gray;

void pb_unit_readings_free(PbUnitReadings *unit) {
    g_free(unit->serial);
    g_ptr_array_unref(unit->readings);
    g_ptr_array_unref(unit->warnings);
    g_free(unit);
}

PbUnitBuilder pb_unit_builder_make(const PbModel *model, PbRepeatRule rule, const char *serial) {
    PbUnitReadings *const unit = g_new(PbUnitReadings, 1);
    *unit = (PbUnitReadings){g_strdup(serial), pb_readings_new(),
                             g_ptr_array_new_with_free_func(g_free)};
    return (PbUnitBuilder){.model = model,
                           .rule = rule,
                           .unit = unit,
                           .repeats = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                           .grays = g_array_new(FALSE, FALSE, sizeof(Gray))};
}

void pb_unit_builder_clear(PbUnitBuilder *builder) {
    g_clear_pointer(&builder->unit, pb_unit_readings_free);
    g_hash_table_unref(builder->repeats);
    g_array_unref(builder->grays);
}

PbReading *pb_unit_builder_add_light(PbUnitBuilder *builder, const PbAcquisition *what,
                                     PbLight light) {
    PbReading *reading = pb_readings_find(builder->unit->readings, what);
    /* The centre and the middle point may each have a reading of its own. */
    if (!reading || !g_str_equal(reading->what.place.name, what->place.name)) {
        reading = pb_readings_add(builder->unit->readings, what);
        g_hash_table_insert(builder->repeats, reading, g_new0(PbRepeats, 1));
    }
    PbRepeats *const repeats = g_hash_table_lookup(builder->repeats, reading);
    pb_repeats_add(repeats, light);
    reading->light = pb_repeats_light(repeats, builder->rule);
    if (!pb_repeats_are_usable(repeats, builder->rule)) {
        g_autofree char *description = pb_acquisition_describe(what);
        g_autofree char *spread = pb_repeats_describe(repeats);
        g_autofree char *remark = g_strdup_printf(
            "this unit has %s %s. Keep one row, or give --repeats mean, first or last.", description,
            spread);
        pb_reading_mark(reading, PB_READING_FAULT, remark);
    }
    return reading;
}

void pb_unit_builder_add_gray(PbUnitBuilder *builder, double level, PbLight light) {
    if (!isnan(light.luminance_cd_m2))
        g_array_append_vals(builder->grays, &(Gray){level, light}, 1);
}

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

/* The sweep's nearest level above `level` for a `direction` of 1, or below it for -1; or NAN. */
static double next_level(const GArray *grays, double level, int direction) {
    double nearest = NAN;
    for (guint i = 0; i < grays->len; i++) {
        const double other = g_array_index(grays, Gray, i).level;
        if ((other - level) * direction > SAME_LEVEL && !(fabs(nearest - level) < fabs(other - level)))
            nearest = other;
    }
    return nearest;
}

static double luminance_at(const PbUnitBuilder *builder, double level) {
    PbRepeats repeats = {0};
    for (guint i = 0; i < builder->grays->len; i++)
        if (fabs(g_array_index(builder->grays, Gray, i).level - level) <= SAME_LEVEL)
            pb_repeats_add(&repeats, g_array_index(builder->grays, Gray, i).light);
    return pb_repeats_are_usable(&repeats, builder->rule)
               ? pb_repeats_light(&repeats, builder->rule).luminance_cd_m2
               : NAN;
}

/* On the power law above black through the two nearest grays; NAN if they are too far off. */
static double interpolate(const PbUnitBuilder *builder, int level) {
    double low = next_level(builder->grays, level, -1);
    double high = next_level(builder->grays, level, 1);
    if (isnan(low) && high - level <= FURTHEST_BELOW) {
        low = high;
        high = next_level(builder->grays, low, 1);
    }
    const double black = luminance_of(find_gray(builder, 0));
    const double at_low = luminance_at(builder, low) - black;
    const double at_high =
        (isnan(high) ? luminance_of(find_gray(builder, 255)) : luminance_at(builder, high)) - black;
    high = isnan(high) ? 255 : high;
    if (!(high - low <= WIDEST_GAP && at_low > 0 && at_high > 0))
        return NAN;
    return black + at_low * pow(at_high / at_low, log(level / low) / log(high / low));
}

static void add_gamma_grays(PbUnitBuilder *builder) {
    const PbLevels *const wanted = &builder->model->gamma_levels;
    for (size_t i = 0; i < wanted->count; i++) {
        const int level = wanted->levels[i];
        const PbAcquisition what = gray_at_center(builder, level);
        if (find_gray(builder, level))
            continue;
        for (guint j = 0; j < builder->grays->len; j++)
            if (fabs(g_array_index(builder->grays, Gray, j).level - level) <= SAME_LEVEL)
                pb_unit_builder_add_light(builder, &what,
                                          g_array_index(builder->grays, Gray, j).light);
        const double cd_m2 = find_gray(builder, level) ? NAN : interpolate(builder, level);
        if (isfinite(cd_m2))
            pb_reading_mark(pb_unit_builder_add_light(builder, &what, (PbLight){cd_m2, {NAN, NAN}}),
                            PB_READING_TAKEN, "interpolated between the nearest grays of the file");
    }
}

static void warn_of_repeats(PbUnitBuilder *builder) {
    static const char *const USES[] = {"Their mean", "Their mean", "The first", "The last"};
    const GPtrArray *const readings = builder->unit->readings;
    for (guint i = 0; i < readings->len; i++) {
        PbReading *const reading = readings->pdata[i];
        const PbRepeats *const repeats = g_hash_table_lookup(builder->repeats, reading);
        if (!repeats || !pb_repeats_differ(repeats))
            continue;
        g_clear_pointer(&reading->spectrum, pb_spectrum_free);
        if (reading->state != PB_READING_TAKEN || g_str_has_prefix(reading->what.pattern.name, "gray_"))
            continue;
        g_autofree char *description = pb_acquisition_describe(&reading->what);
        g_autofree char *spread = pb_repeats_describe(repeats);
        g_ptr_array_add(builder->unit->warnings,
                        g_strdup_printf("The file has %s %s. %s was used.", description, spread,
                                        USES[builder->rule]));
    }
}

PbUnitReadings *pb_unit_builder_finish(PbUnitBuilder *builder) {
    if (builder->grays->len > 0)
        add_gamma_grays(builder);
    warn_of_repeats(builder);
    return g_steal_pointer(&builder->unit);
}
