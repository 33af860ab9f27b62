#include "station/input/readings/unit.h"

#include <math.h>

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
                           .grays = g_array_new(FALSE, FALSE, sizeof(PbSweepGray))};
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
            "this unit has %s %s. Keep one row, or give --repeats mean, first or last.",
            description, spread);
        pb_reading_mark(reading, PB_READING_FAULT, remark);
    }
    return reading;
}

void pb_unit_builder_add_gray(PbUnitBuilder *builder, double level, PbLight light) {
    if (!isnan(light.luminance_cd_m2))
        g_array_append_vals(builder->grays, &(PbSweepGray){level, light}, 1);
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
        if (reading->state != PB_READING_TAKEN ||
            g_str_has_prefix(reading->what.pattern.name, "gray_"))
            continue;
        g_autofree char *description = pb_acquisition_describe(&reading->what);
        g_autofree char *spread = pb_repeats_describe(repeats);
        g_ptr_array_add(builder->unit->warnings,
                        g_strdup_printf("The file has %s %s. %s was used.", description, spread,
                                        USES[builder->rule]));
    }
}

void pb_unit_bound(PbUnitReadings *unit, const PbReading *reading, PbLight lowest, PbLight highest,
                   const char *reason) {
    for (int i = 0; i < 2; i++) {
        PbReading *const bound = pb_readings_add(unit->readings, &reading->what);
        bound->light = i == 0 ? lowest : highest;
        pb_reading_mark(bound, PB_READING_REPEAT, reason);
    }
}

/* Unless the user has said which of them counts, a mean must not decide what the repeats leave
 * open. */
static void bound_repeats(PbUnitBuilder *builder) {
    const guint count = builder->rule == PB_REPEATS_MUST_AGREE ? builder->unit->readings->len : 0;
    for (guint i = 0; i < count; i++) {
        const PbReading *const reading = builder->unit->readings->pdata[i];
        const PbRepeats *const repeats = g_hash_table_lookup(builder->repeats, reading);
        if (!repeats || !pb_repeats_differ(repeats) || reading->state != PB_READING_TAKEN)
            continue;
        g_autofree char *description = pb_acquisition_describe(&reading->what);
        g_autofree char *spread = pb_repeats_describe(repeats);
        g_autofree char *reason = g_strdup_printf(
            "the file has %s %s. Measure again, or give --repeats mean, first or last.",
            description, spread);
        pb_unit_bound(builder->unit, reading, pb_repeats_lowest(repeats),
                      pb_repeats_highest(repeats), reason);
    }
}

PbUnitReadings *pb_unit_builder_finish(PbUnitBuilder *builder) {
    warn_of_repeats(builder);
    bound_repeats(builder);
    return g_steal_pointer(&builder->unit);
}
