#include "reports/records/item_format.h"

#include <math.h>

json_t *pb_item_to_json(const PbItem *item) {
    json_t *const json = json_pack(
        "{so ss so so so ss ss* ss* ss*}", "value", pb_json_number(item->value), "unit", item->unit,
        "min", pb_json_number(item->limits.min), "typ", pb_json_number(item->limits.typ), "max",
        pb_json_number(item->limits.max), "verdict", PB_ITEM_VERDICT_NAMES[item->verdict], "method",
        item->method, "remark", item->remark, "note", item->note);
    json_object_set_new(json, "uncertainty", pb_json_number(item->uncertainty));
    if (item->guard_band > 0)
        json_object_set_new(json, "guard_band", pb_json_number(item->guard_band));
    if (item->estimate)
        json_object_set_new(json, "estimate", json_true());
    if (item->at_least)
        json_object_set_new(json, "at_least", json_true());
    if (item->at_most)
        json_object_set_new(json, "at_most", json_true());
    return json;
}

static PbNumberText limit_text(const PbItem *item, double limit) {
    /* Chromaticities keep the datasheets' three places. */
    const int least = item->decimals >= 4 ? 3 : 0;
    return pb_fixed(limit, isnan(limit) ? 0 : MAX(pb_decimals_needed(limit), least));
}

PbItemTexts pb_item_texts(const PbItem *item) {
    PbItemTexts texts = {.min = limit_text(item, item->limits.min),
                         .typ = limit_text(item, item->limits.typ),
                         .max = limit_text(item, item->limits.max)};
    g_snprintf(texts.value.text, sizeof texts.value.text, "%s%s",
               item->at_least   ? ">= "
               : item->at_most  ? "<= "
               : item->estimate ? "~ "
                                : "",
               pb_fixed(item->value, item->decimals).text);
    const int decimals = isnan(item->uncertainty) ? 0 : pb_decimals_needed(item->uncertainty);
    texts.uncertainty = pb_fixed(item->uncertainty, MAX(decimals, item->decimals));
    return texts;
}
