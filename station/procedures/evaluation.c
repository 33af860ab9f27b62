#include "station/procedures/evaluation.h"

static const PbProcedure *procedure_of(PbProcedureId id) {
    static const PbProcedure *const PROCEDURES[PB_PROCEDURE_COUNT] = {
        [PB_LUMINANCE] = &PB_LUMINANCE_PROCEDURE,
        [PB_UNIFORMITY] = &PB_UNIFORMITY_PROCEDURE,
        [PB_CONTRAST] = &PB_CONTRAST_PROCEDURE,
        [PB_COLOR] = &PB_COLOR_PROCEDURE,
        [PB_CROSSTALK] = &PB_CROSSTALK_PROCEDURE,
        [PB_FLICKER] = &PB_FLICKER_PROCEDURE,
        [PB_RESPONSE] = &PB_RESPONSE_PROCEDURE,
        [PB_VIEWING_ANGLE] = &PB_VIEWING_ANGLE_PROCEDURE,
        [PB_ELECTRICAL] = &PB_ELECTRICAL_PROCEDURE,
        [PB_GAMMA] = &PB_GAMMA_PROCEDURE,
        [PB_GRAY_TO_GRAY] = &PB_GRAY_TO_GRAY_PROCEDURE,
    };
    return PROCEDURES[id];
}

void pb_item_declare(const PbItemSpec *spec, PbNeeds *needs) {
    needs->procedure = spec->kind.procedure;
    procedure_of(needs->procedure)->declare(spec, needs);
}

PbItem pb_item_measure(const PbItemSpec *spec, PbEvidence *evidence) {
    PbItem item = pb_item_unmeasured(spec);
    evidence->procedure = spec->kind.procedure;
    procedure_of(evidence->procedure)->measure(spec, evidence, &item);
    return item;
}

void pb_plan_declare(const PbPlan *plan, PbNeeds *needs) {
    for (guint i = 0; i < needs->model->items->len; i++) {
        const PbItemSpec *const spec = needs->model->items->pdata[i];
        if (pb_plan_requires(needs->model, plan, spec))
            pb_item_declare(spec, needs);
    }
}

void pb_plan_follow_up(const PbPlan *plan, PbEvidence *evidence, PbNeeds *needs) {
    for (PbProcedureId id = 0; id < PB_PROCEDURE_COUNT; id++) {
        needs->procedure = evidence->procedure = id;
        if ((plan->procedures & PB_ONLY(id)) && procedure_of(id)->follow_up)
            procedure_of(id)->follow_up(evidence, needs);
    }
}

PbProofs pb_procedures_proofs(PbProcedures procedures) {
    PbProofs proofs = PB_LIGHT_PROOFS;
    for (PbProcedureId id = 0; id < PB_PROCEDURE_COUNT; id++)
        proofs |= procedures & PB_ONLY(id) ? procedure_of(id)->proofs : 0;
    return proofs;
}

static const char *kept(PbEvidence *evidence, const char *text) {
    return text ? g_string_chunk_insert_const(evidence->strings, text) : NULL;
}

void pb_plan_evaluate(const PbPlan *plan, PbEvidence *evidence, GArray *items) {
    const PbModel *const model = evidence->model;
    g_array_set_size(items, 0);
    for (guint i = 0; i < model->items->len; i++) {
        const PbItemSpec *const spec = model->items->pdata[i];
        if (!pb_plan_reports(plan, spec))
            continue;
        PbItem item = pb_item_measure(spec, evidence);
        const bool is_measured = item.verdict < PB_ITEM_ERROR;
        if (!is_measured && !pb_plan_requires(model, plan, spec))
            continue;
        item.name = kept(evidence, item.name);
        item.note = item.verdict == PB_ITEM_FAIL || item.verdict == PB_ITEM_MARGINAL
                        ? kept(evidence, item.note)
                        : NULL;
        g_array_append_val(items, item);
    }
}
