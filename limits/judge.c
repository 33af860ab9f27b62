#include "limits/judge.h"

#include "common/text/number.h"

#include <math.h>

const char *const PB_ITEM_VERDICT_NAMES[] = {"PASS",  "MARGINAL",     "FAIL", "INFO",
                                             "ERROR", "NOT_MEASURED", NULL};
const char *const PB_VERDICT_NAMES[] = {"PASS", "FAIL", "ERROR", "INCOMPLETE", NULL};

PbItem pb_item_unmeasured(const PbItemSpec *spec) {
    return (PbItem){.name = spec->kind.name,
                    .unit = spec->kind.unit,
                    .decimals = spec->kind.decimals,
                    .limits = spec->limits,
                    .guard_band = spec->guard_band,
                    .value = NAN,
                    .uncertainty = NAN,
                    .verdict = PB_ITEM_NOT_MEASURED,
                    .note = spec->note};
}

double pb_item_margin(const PbItem *item) {
    /* Rounded well below the item's precision, to shed the binary error of the subtraction. */
    return pb_round(fmin(item->value - item->limits.min, item->limits.max - item->value),
                    item->decimals + 3);
}

static PbItemVerdict compare(const PbItem *item) {
    if (!pb_limits_bound(&item->limits))
        return PB_ITEM_INFO;
    const double margin = pb_item_margin(item);
    if (margin >= item->guard_band)
        return PB_ITEM_PASS;
    return margin >= 0 ? PB_ITEM_MARGINAL : PB_ITEM_FAIL;
}

static PbItemVerdict verdict_at(const PbItem *item, double value) {
    PbItem other = *item;
    other.value = isfinite(value) ? pb_round(value, item->decimals) : copysign(1e15, value);
    return compare(&other);
}

bool pb_item_verdict_holds(const PbItem *item, double low, double high) {
    const bool spans_the_limits = low < item->limits.min && high > item->limits.max;
    return verdict_at(item, low) == item->verdict && verdict_at(item, high) == item->verdict &&
           !spans_the_limits;
}

void pb_item_judge(PbItem *item, double value) {
    item->unrounded = value;
    item->value = isfinite(value) ? pb_round(value, item->decimals) : NAN;
    item->verdict = isfinite(item->value) ? compare(item) : PB_ITEM_ERROR;
    if (item->verdict != PB_ITEM_ERROR &&
        !pb_item_verdict_holds(item, item->at_most ? -INFINITY : item->value,
                               item->at_least ? INFINITY : item->value))
        item->verdict = PB_ITEM_NOT_MEASURED;
}

PbVerdict pb_unit_verdict(const GArray *items, bool bench_failed, bool marginal_passes) {
    bool seen[PB_ITEM_NOT_MEASURED + 1] = {false};
    for (guint i = 0; i < items->len; i++)
        seen[g_array_index(items, PbItem, i).verdict] = true;
    if (seen[PB_ITEM_FAIL] || (seen[PB_ITEM_MARGINAL] && !marginal_passes))
        return PB_FAIL;
    if (bench_failed || seen[PB_ITEM_ERROR])
        return PB_ERROR_VERDICT;
    return seen[PB_ITEM_NOT_MEASURED] || items->len == 0 ? PB_INCOMPLETE : PB_PASS;
}
