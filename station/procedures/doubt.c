#include "station/procedures/doubt.h"

#include "common/text/text.h"

#include <math.h>

static void withdraw(PbEvidence *evidence, PbItem *item, const char *reason) {
    pb_evidence_refuses(evidence, item, "%s", reason);
    item->value = NAN;
    item->at_least = item->at_most = false;
}

void pb_item_doubt(PbEvidence *evidence, PbItem *item, double low, double high,
                   const char *reason) {
    if (item->verdict >= PB_ITEM_ERROR)
        return;
    if (pb_item_verdict_holds(item, low, high))
        pb_text_add_once(evidence->warnings, "%s: %s", item->name, reason);
    else
        withdraw(evidence, item, reason);
}

void pb_item_explain_bound(PbEvidence *evidence, PbItem *item, const char *reason) {
    if (item->verdict == PB_ITEM_NOT_MEASURED)
        withdraw(evidence, item, reason);
    else if (item->verdict != PB_ITEM_ERROR)
        item->remark = pb_evidence_text(evidence, "%s", reason);
}
