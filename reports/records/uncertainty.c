#include "reports/records/uncertainty.h"

#include "common/text/text.h"

#include <math.h>

static const char *const RULE_NAMES[] = {"", "simple_acceptance", "fixed_guard_bands",
                                         "uncertainty_guard_bands", NULL};

void pb_uncertainty_record_clear(PbUncertaintyRecord *record) {
    g_clear_pointer(&record->budget, g_array_unref);
}

void pb_uncertainty_record_add(PbUncertaintyRecord *record, PbContribution contribution) {
    if (!record->budget)
        record->budget = g_array_new(FALSE, FALSE, sizeof(PbContribution));
    g_array_append_val(record->budget, contribution);
}

static json_t *budget_to_json(const GArray *budget) {
    json_t *const items = json_object();
    for (guint i = 0; i < budget->len; i++) {
        const PbContribution *const line = &g_array_index(budget, PbContribution, i);
        json_t *const json = json_pack("{ss so}", "source", line->source, "standard_uncertainty",
                                       pb_json_number(line->standard));
        if (isfinite(line->degrees_of_freedom))
            json_object_set_new(json, "degrees_of_freedom",
                                pb_json_number(line->degrees_of_freedom));
        if (!json_object_get(items, line->item))
            json_object_set_new(items, line->item, json_array());
        json_array_append_new(json_object_get(items, line->item), json);
    }
    return items;
}

void pb_uncertainty_record_to_json(const PbUncertaintyRecord *record, json_t *facts) {
    if (record->rule != PB_RULE_NOT_RECORDED)
        json_object_set_new(facts, "decision_rule", json_string(RULE_NAMES[record->rule]));
    if (record->rule > PB_RULE_SIMPLE_ACCEPTANCE)
        json_object_set_new(facts, "marginal_passes", json_boolean(record->marginal_passes));
    if (record->figures.count > 0)
        json_object_set_new(facts, "instrument_figures", pb_figures_to_json(&record->figures));
    if (record->budget)
        json_object_set_new(facts, "uncertainty_budget", budget_to_json(record->budget));
}

static void budget_from_json(PbUncertaintyRecord *record, json_t *items, GStringChunk *strings) {
    for (void *at = json_object_iter(items); at; at = json_object_iter_next(items, at)) {
        const json_t *const lines = json_object_iter_value(at);
        for (size_t i = 0; i < json_array_size(lines); i++) {
            const json_t *const line = json_array_get(lines, i);
            const char *const source = json_string_value(json_object_get(line, "source"));
            const double degrees = pb_json_value(json_object_get(line, "degrees_of_freedom"));
            pb_uncertainty_record_add(
                record,
                (PbContribution){g_string_chunk_insert_const(strings, json_object_iter_key(at)),
                                 g_string_chunk_insert_const(strings, source ? source : ""),
                                 pb_json_value(json_object_get(line, "standard_uncertainty")),
                                 isnan(degrees) ? INFINITY : degrees});
        }
    }
}

bool pb_uncertainty_record_from_json(PbUncertaintyRecord *record, const char *key, json_t *value,
                                     GStringChunk *strings) {
    const int rule =
        json_is_string(value) ? pb_text_index(json_string_value(value), RULE_NAMES) : -1;
    if (g_str_equal(key, "decision_rule") && rule > 0)
        record->rule = (PbDecisionRule)rule;
    else if (g_str_equal(key, "marginal_passes"))
        record->marginal_passes = json_is_true(value);
    else if (g_str_equal(key, "instrument_figures"))
        pb_figures_from_json(&record->figures, value);
    else if (g_str_equal(key, "uncertainty_budget"))
        budget_from_json(record, value, strings);
    else
        return false;
    return true;
}

#define FIXED \
    "Guard bands of a fixed width. A value that is inside a limit, but within its guard band, is " \
    "MARGINAL "
#define UNCERTAIN \
    "Guard bands from the expanded uncertainty (k = 2). A value that is inside a limit, but " \
    "within its guard band, is MARGINAL "

const char *pb_decision_rule_text(const PbUncertaintyRecord *record) {
    switch (record->rule) {
    case PB_RULE_SIMPLE_ACCEPTANCE:
        return "Simple acceptance. A value passes if it is inside its limits, ends included. Its "
               "uncertainty is not taken into account.";
    case PB_RULE_FIXED_GUARD_BANDS:
        return record->marginal_passes ? FIXED "and passes." : FIXED "and fails.";
    case PB_RULE_UNCERTAINTY_GUARD_BANDS:
        return record->marginal_passes ? UNCERTAIN "and passes." : UNCERTAIN "and fails.";
    case PB_RULE_NOT_RECORDED:
        break;
    }
    return NULL;
}
