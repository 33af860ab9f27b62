/* How far from the normal the contrast stays at or above a ratio: one way, or two ways added. */
#include "station/analysis/viewing.h"
#include "station/procedures/procedure.h"

static size_t list_readings(const PbModel *model, PbDirection direction, PbAcquisition *list) {
    size_t count = 0;
    for (size_t i = 0; i <= model->viewing_angle_count; i++) {
        for (int level = 255; level >= 0; level -= 255) {
            PbAcquisition *const what = &list[count++];
            *what = pb_gray_at_center(model, level);
            what->place.theta_deg = i > 0 ? model->viewing_angles_deg[i - 1] : 0;
            what->place.phi_deg = i > 0 ? pb_direction_phi_deg(direction) : 0;
        }
    }
    return count;
}

static PbDirection last_direction(const PbItemSpec *spec) {
    return (PbDirection)(spec->kind.variant + (spec->kind.quantity == PB_ANGLE_SUM));
}

static void declare(const PbItemSpec *spec, PbNeeds *needs) {
    PbAcquisition list[2 * (PB_MAX_ANGLES + 1)];
    for (PbDirection way = (PbDirection)spec->kind.variant; way <= last_direction(spec); way++)
        for (size_t i = 0, count = list_readings(needs->model, way, list); i < count; i++)
            pb_needs_add(needs, list[i]);
}

/* A table has what angles it has. A bench was asked for certain ones, and must have them all. */
static bool is_complete(PbDirection direction, PbEvidence *evidence, PbItem *item) {
    const GPtrArray *const readings = evidence->readings;
    if (readings->len > 0 && !((const PbReading *)readings->pdata[0])->role)
        return true;
    PbAcquisition list[2 * (PB_MAX_ANGLES + 1)];
    const size_t count = list_readings(evidence->model, direction, list);
    bool complete = true;
    for (size_t i = 0; i < count; i++)
        complete &= pb_evidence_need(evidence, list[i], item) != NULL;
    return complete;
}

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    PbViewingAngle sum = {0};
    for (PbDirection way = (PbDirection)spec->kind.variant; way <= last_direction(spec); way++) {
        if (!is_complete(way, evidence, item))
            return;
        g_autoptr(GArray) points = pb_viewing_points(evidence->readings, way);
        g_autoptr(GError) refusal = NULL;
        PbViewingAngle angle;
        if (!pb_viewing_angle(points, pb_item_contrast(spec->kind.name), &angle, &refusal)) {
            pb_evidence_lacks(evidence, item, "%s", refusal->message);
            return;
        }
        sum.angle_deg += angle.angle_deg;
        sum.at_least |= angle.at_least;
    }
    item->at_least = sum.at_least;
    pb_item_judge(item, sum.angle_deg);
    if (item->verdict == PB_ITEM_NOT_MEASURED)
        item->remark = "the angles measured end before the limit. Measure further out.";
}

const PbProcedure PB_VIEWING_ANGLE_PROCEDURE = {.declare = declare,
                                                .measure = measure,
                                                .proofs = PB_PROOF(METER_LINEARITY) |
                                                          PB_PROOF(ANGLE) | PB_PROOF(ZERO)};
