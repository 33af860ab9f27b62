/* White at the centre, or its mean over points. */
#include "station/procedures/procedure.h"

#include <gsl/gsl_statistics_double.h>

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    double cd_m2[PB_MAX_POINTS];
    if (!pb_evidence_white_points(evidence, spec, item, cd_m2))
        return;
    if (spec->point_count > 1)
        item->method = pb_evidence_text(evidence, "mean of %zu points", spec->point_count);
    pb_item_judge(item, gsl_stats_mean(cd_m2, 1, spec->point_count));
}

const PbProcedure PB_LUMINANCE_PROCEDURE = {.declare = pb_declare_white_points, .measure = measure};
