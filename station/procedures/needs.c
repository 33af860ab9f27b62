#include "station/procedures/needs.h"

void pb_needs_clear(PbNeeds *needs) {
    g_array_unref(needs->wanted);
}

void pb_needs_add(PbNeeds *needs, PbAcquisition what) {
    what.wanted_by = PB_ONLY(needs->procedure);
    g_array_append_val(needs->wanted, what);
}

PbAcquisition pb_light_of(PbPattern pattern, const PbPlace *place) {
    return (PbAcquisition){.kind = PB_READ_LIGHT, .pattern = pattern, .place = *place};
}

PbAcquisition pb_gray_at_center(const PbModel *model, int level) {
    return pb_light_of(pb_model_gray(model, level), &PB_CENTER);
}

void pb_declare_points(const PbItemSpec *spec, PbPattern pattern, PbNeeds *needs) {
    for (size_t i = 0; i < spec->point_count; i++)
        pb_needs_add(needs, pb_light_of(pattern, spec->points[i]));
}

void pb_declare_white_points(const PbItemSpec *spec, PbNeeds *needs) {
    pb_declare_points(spec, pb_model_gray(needs->model, spec->level), needs);
}
