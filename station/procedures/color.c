/* Chromaticity of the primaries and of white, and what follows from them: at the centre, or as the
 * mean over points. */
#include "common/text/number.h"
#include "station/procedures/procedure.h"

#include <math.h>

static PbPattern pattern_of(const PbModel *model, PbColor color) {
    return color == PB_WHITE ? pb_model_gray(model, model->white_level)
                             : pb_model_color(model, color);
}

static void declare(const PbItemSpec *spec, PbNeeds *needs) {
    const PbLevels *const grays = &needs->model->color_shift_levels;
    for (PbColor color = PB_RED; color < PB_COLOR_COUNT; color++)
        pb_declare_points(spec, pattern_of(needs->model, color), needs);
    for (size_t i = 0; spec->kind.quantity == PB_GRAY_COLOR_SHIFT && i < grays->count; i++)
        pb_declare_points(spec, pb_model_gray(needs->model, grays->levels[i]), needs);
}

static bool find_mean(const PbItemSpec *spec, PbEvidence *evidence, PbPattern pattern, PbItem *item,
                      PbChromaticity *mean) {
    bool complete = true;
    *mean = (PbChromaticity){0, 0};
    for (size_t i = 0; i < spec->point_count; i++) {
        PbChromaticity xy;
        complete &= pb_evidence_xy(evidence, pb_light_of(pattern, spec->points[i]), item, &xy);
        mean->x += xy.x / (double)spec->point_count;
        mean->y += xy.y / (double)spec->point_count;
    }
    if (complete && spec->point_count > 1)
        item->method = pb_evidence_text(evidence, "mean of %zu points", spec->point_count);
    return complete;
}

static bool find_xy(const PbItemSpec *spec, PbEvidence *evidence, PbColor color, PbItem *item,
                    PbChromaticity *xy) {
    return find_mean(spec, evidence, pattern_of(evidence->model, color), item, xy);
}

static void measure_shift(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    const PbLevels *const grays = &evidence->model->color_shift_levels;
    PbChromaticity uv[PB_MAX_LEVELS];
    bool complete = true;
    double largest = 0;
    for (size_t i = 0; i < grays->count; i++) {
        complete &= find_mean(spec, evidence, pb_model_gray(evidence->model, grays->levels[i]),
                              item, &uv[i]);
        uv[i] = pb_uv_from_xy(uv[i]);
        for (size_t j = 0; j < i; j++)
            largest = fmax(largest, hypot(uv[i].x - uv[j].x, uv[i].y - uv[j].y));
    }
    if (!complete)
        return;
    item->method =
        pb_evidence_text(evidence, "largest u'v' distance among %zu grays", grays->count);
    pb_item_judge(item, largest);
}

static void measure_coordinate(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    const PbQuantity quantity = spec->kind.quantity;
    PbChromaticity point;
    if (!find_xy(spec, evidence, (PbColor)spec->kind.variant, item, &point))
        return;
    if (quantity == PB_CHROMATICITY_U || quantity == PB_CHROMATICITY_V)
        point = pb_uv_from_xy(point);
    pb_item_judge(item, quantity == PB_CHROMATICITY_X || quantity == PB_CHROMATICITY_U ? point.x
                                                                                       : point.y);
}

static void measure_gamut(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    PbChromaticity primaries[3];
    bool complete = true;
    for (PbColor color = PB_RED; color <= PB_BLUE; color++)
        complete &= find_xy(spec, evidence, color, item, &primaries[color]);
    if (!complete)
        return;
    item->method = spec->in_uv ? "area in u'v'" : "area in xy";
    pb_item_judge(item, (spec->kind.variant ? pb_gamut_srgb_percent
                                            : pb_gamut_ntsc_percent)(primaries, spec->in_uv));
}

static void measure_temperature(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    PbChromaticity white;
    if (!find_xy(spec, evidence, PB_WHITE, item, &white))
        return;
    const PbTemperature temperature = pb_temperature_from_xy(white);
    if (!isnan(temperature.cct_k)) {
        pb_item_judge(item, spec->kind.quantity == PB_CCT ? temperature.cct_k : temperature.duv);
        return;
    }
    /* It was measured, and is outside any limit that could be set. */
    item->verdict = pb_limits_bound(&item->limits) ? PB_ITEM_FAIL : PB_ITEM_INFO;
    item->remark =
        pb_evidence_text(evidence, "white (%s, %s) is too coloured to have a temperature.",
                         pb_fixed(white.x, 4).text, pb_fixed(white.y, 4).text);
}

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    const PbQuantity quantity = spec->kind.quantity;
    if (quantity == PB_GAMUT)
        measure_gamut(spec, evidence, item);
    else if (quantity == PB_CCT || quantity == PB_DUV)
        measure_temperature(spec, evidence, item);
    else if (quantity == PB_GRAY_COLOR_SHIFT)
        measure_shift(spec, evidence, item);
    else
        measure_coordinate(spec, evidence, item);
}

const PbProcedure PB_COLOR_PROCEDURE = {
    .declare = declare, .measure = measure, .proofs = PB_PROOF(METER_LINEARITY)};
