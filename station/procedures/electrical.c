/* The current and the power that the panel's logic draws on a pattern. */
#include "common/text/number.h"
#include "station/procedures/procedure.h"

static PbAcquisition on_load(const PbItemSpec *spec, PbReadKind kind) {
    return (PbAcquisition){.kind = kind, .pattern = spec->load, .place = PB_CENTER};
}

static void declare(const PbItemSpec *spec, PbNeeds *needs) {
    pb_needs_add(needs, on_load(spec, PB_READ_CURRENT));
    pb_needs_add(needs, on_load(spec, PB_READ_VOLTAGE));
}

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    const bool is_power = spec->kind.quantity == PB_SUPPLY_POWER;
    const PbReading *const amperes =
        pb_evidence_need(evidence, on_load(spec, PB_READ_CURRENT), item);
    const PbReading *const volts =
        is_power ? pb_evidence_need(evidence, on_load(spec, PB_READ_VOLTAGE), item) : NULL;
    if (!amperes || (is_power && !volts))
        return;
    /* These items have an upper limit only, so a panel that is not connected would pass. */
    if (amperes->value < 0.005) {
        pb_evidence_refuses(evidence, item,
                            "the panel draws no current from this supply. Check its cable.");
        return;
    }
    item->method = pb_evidence_text(evidence, "%s at %s Hz", spec->load.name,
                                    pb_short(spec->load.refresh_hz).text);
    pb_item_judge(item, is_power ? amperes->value * volts->value : amperes->value);
}

const PbProcedure PB_ELECTRICAL_PROCEDURE = {
    .declare = declare, .measure = measure, .proofs = PB_PROOF(CURRENT) | PB_PROOF(FRAME_RATE)};
