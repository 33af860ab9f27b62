/* Chromaticity of the primaries and of white at the centre, and what follows from them. */
#include "common/text/number.h"
#include "station/procedures/procedure.h"

#include <math.h>

static PbAcquisition color_at_center(const PbModel *model, PbColor color) {
    return pb_light_of(pb_model_color(model, color), &PB_CENTER);
}

static void declare(const PbItemSpec *spec, PbNeeds *needs) {
    (void)spec;
    for (PbColor color = PB_RED; color < PB_COLOR_COUNT; color++)
        pb_needs_add(needs, color_at_center(needs->model, color));
}

static bool find_xy(PbEvidence *evidence, PbColor color, PbItem *item, PbChromaticity *xy) {
    return pb_evidence_xy(evidence, color_at_center(evidence->model, color), item, xy);
}

static void measure_gamut(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    PbChromaticity primaries[3];
    bool complete = true;
    for (PbColor color = PB_RED; color <= PB_BLUE; color++)
        complete &= find_xy(evidence, color, item, &primaries[color]);
    if (!complete)
        return;
    item->method = spec->in_uv ? "area in u'v'" : "area in xy";
    pb_item_judge(item, pb_gamut_ntsc_percent(primaries, spec->in_uv));
}

static void measure_temperature(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    PbChromaticity white;
    if (!find_xy(evidence, PB_WHITE, item, &white))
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
    PbChromaticity xy;
    if (quantity == PB_GAMUT)
        measure_gamut(spec, evidence, item);
    else if (quantity == PB_CCT || quantity == PB_DUV)
        measure_temperature(spec, evidence, item);
    else if (find_xy(evidence, (PbColor)spec->kind.variant, item, &xy))
        pb_item_judge(item, quantity == PB_CHROMATICITY_X ? xy.x : xy.y);
}

const PbProcedure PB_COLOR_PROCEDURE = {.declare = declare, .measure = measure};
