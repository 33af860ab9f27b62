/* How luminance or colour spreads over points on white. */
#include "common/text/text.h"
#include "station/procedures/procedure.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

static double by_formula(PbFormula formula, double min, double max, double mean) {
    switch (formula) {
    case PB_MIN_OVER_MAX:
        return 100 * min / max;
    case PB_MAX_OVER_MIN:
        return max / min;
    case PB_RANGE_OVER_MAX:
        return 100 * (max - min) / max;
    case PB_MIN_OVER_MEAN:
        break;
    }
    return 100 * min / mean;
}

static void measure_luminance(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    double cd_m2[PB_MAX_POINTS];
    if (!pb_evidence_white_points(evidence, spec, item, cd_m2))
        return;
    double min = 0;
    double max = 0;
    gsl_stats_minmax(&min, &max, cd_m2, 1, spec->point_count);
    /* A bench settles this by light. A file cannot. */
    if (max - min < 0.002 * max && !((const PbReading *)evidence->readings->pdata[0])->role)
        pb_text_add_once(evidence->warnings,
                         "All points of %s read alike. Check that the probe was moved.",
                         item->name);
    item->method = pb_evidence_text(evidence, "%s of %zu points", PB_FORMULA_NAMES[spec->formula],
                                    spec->point_count);
    pb_item_judge(item,
                  by_formula(spec->formula, min, max, gsl_stats_mean(cd_m2, 1, spec->point_count)));
}

static double difference(PbChromaticity a, PbChromaticity b, bool in_uv) {
    if (!in_uv)
        return fmax(fabs(a.x - b.x), fabs(a.y - b.y));
    a = pb_uv_from_xy(a);
    b = pb_uv_from_xy(b);
    return hypot(a.x - b.x, a.y - b.y);
}

static void measure_color(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    const PbPattern white = pb_model_gray(evidence->model, 255);
    PbChromaticity xy[PB_MAX_POINTS];
    bool complete = true;
    double largest = 0;
    for (size_t i = 0; i < spec->point_count; i++) {
        complete &= pb_evidence_xy(evidence, pb_light_of(white, spec->points[i]), item, &xy[i]);
        for (size_t j = 0; j < i; j++)
            largest = fmax(largest, difference(xy[i], xy[j], spec->in_uv));
    }
    if (!complete)
        return;
    item->method =
        pb_evidence_text(evidence, "largest %s among %zu points",
                         spec->in_uv ? "u'v' distance" : "difference in x or y", spec->point_count);
    pb_item_judge(item, largest);
}

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    if (spec->kind.quantity == PB_COLOR_SPREAD)
        measure_color(spec, evidence, item);
    else
        measure_luminance(spec, evidence, item);
}

const PbProcedure PB_UNIFORMITY_PROCEDURE = {
    .declare = pb_declare_white_points, .measure = measure, .proofs = PB_PROOF(METER_LINEARITY)};
