/* White, or another gray, at the centre, or its mean over points. */
#include "station/procedures/procedure.h"

#include <math.h>

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    const double cd_m2 = pb_evidence_mean_luminance(evidence, spec, spec->level, item);
    if (isnan(cd_m2))
        return;
    if (spec->point_count > 1)
        item->method = pb_evidence_text(evidence, "mean of %zu points", spec->point_count);
    pb_item_judge(item, cd_m2);
}

const PbProcedure PB_LUMINANCE_PROCEDURE = {
    .declare = pb_declare_white_points, .measure = measure, .proofs = PB_PROOF(METER_LINEARITY)};
