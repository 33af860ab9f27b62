#include "station/procedures/procedure.h"

const PbProcedure *pb_procedure(PbProcedureId id) {
    static const PbProcedure *const PROCEDURES[PB_PROCEDURE_COUNT] = {
        [PB_LUMINANCE] = &PB_LUMINANCE_PROCEDURE,
        [PB_UNIFORMITY] = &PB_UNIFORMITY_PROCEDURE,
        [PB_CONTRAST] = &PB_CONTRAST_PROCEDURE,
        [PB_COLOR] = &PB_COLOR_PROCEDURE,
        [PB_CROSSTALK] = &PB_CROSSTALK_PROCEDURE,
        [PB_FLICKER] = &PB_FLICKER_PROCEDURE,
        [PB_RESPONSE] = &PB_RESPONSE_PROCEDURE,
        [PB_VIEWING_ANGLE] = &PB_VIEWING_ANGLE_PROCEDURE,
        [PB_ELECTRICAL] = &PB_ELECTRICAL_PROCEDURE,
        [PB_GAMMA] = &PB_GAMMA_PROCEDURE,
        [PB_GRAY_TO_GRAY] = &PB_GRAY_TO_GRAY_PROCEDURE,
    };
    return PROCEDURES[id];
}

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

void pb_declare_white_points(const PbItemSpec *spec, PbNeeds *needs) {
    for (size_t i = 0; i < spec->point_count; i++)
        pb_needs_add(needs, pb_light_of(pb_model_gray(needs->model, 255), spec->points[i]));
}
