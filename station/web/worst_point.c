#include "station/web/worst_point.h"

#include "limits/patterns.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

static bool find_whites(const PbRun *run, const PbModel *model, const PbItemSpec *spec,
                        PbLight *lights) {
    for (size_t i = 0; i < spec->point_count; i++) {
        const PbAcquisition what = {PB_READ_LIGHT, pb_model_gray(model, 255), *spec->points[i],
                                    .wanted_by = PB_ONLY(spec->kind.procedure)};
        const PbReading *const reading = pb_readings_find(run->readings, &what);
        if (!reading || reading->state != PB_READING_TAKEN)
            return false;
        lights[i] = reading->light;
    }
    return true;
}

static PbLight median_of(const PbLight *lights, size_t count) {
    double figures[3][PB_MAX_POINTS];
    for (size_t i = 0; i < count; i++) {
        figures[0][i] = lights[i].luminance_cd_m2;
        figures[1][i] = lights[i].xy.x;
        figures[2][i] = lights[i].xy.y;
    }
    return (PbLight){
        gsl_stats_median(figures[0], 1, count),
        {gsl_stats_median(figures[1], 1, count), gsl_stats_median(figures[2], 1, count)}};
}

static double distance(PbLight light, PbLight median, PbQuantity quantity) {
    return quantity == PB_COLOR_SPREAD ? hypot(light.xy.x - median.xy.x, light.xy.y - median.xy.y)
                                       : fabs(log(light.luminance_cd_m2 / median.luminance_cd_m2));
}

json_t *pb_worst_points(const PbRun *run, const PbModel *model) {
    json_t *const points = json_array();
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        const PbItemSpec *const spec =
            pb_item_fails_run(item, run) ? pb_model_item(model, item->name) : NULL;
        PbLight lights[PB_MAX_POINTS];
        if (!spec || spec->kind.procedure != PB_UNIFORMITY || spec->point_count < 2 ||
            !find_whites(run, model, spec, lights))
            continue;
        const PbLight median = median_of(lights, spec->point_count);
        size_t worst = 0;
        for (size_t j = 1; j < spec->point_count; j++)
            if (distance(lights[j], median, spec->kind.quantity) >
                distance(lights[worst], median, spec->kind.quantity))
                worst = j;
        const PbPlace *const place = spec->points[worst];
        json_array_append_new(points, json_pack("{ss ss sf sf}", "item", item->name, "position",
                                                place->name, "x", place->x, "y", place->y));
    }
    return points;
}
