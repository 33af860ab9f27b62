#include "reports/records/proofs.h"

const char *const PB_PROOF_NAMES[] = {"picture",
                                      "place",
                                      "steady_light",
                                      "meter_linearity",
                                      "detector_linearity",
                                      "flicker_picture",
                                      "frame_rate",
                                      "fresh_records",
                                      "zero",
                                      "angle",
                                      "current",
                                      NULL};

PbProofRecord pb_proof_record_make(void) {
    return (PbProofRecord){.doubts = g_ptr_array_new(),
                           .confirmations = g_array_new(FALSE, FALSE, sizeof(PbConfirmation)),
                           .suspects = g_ptr_array_new(),
                           .simulated_lies = g_ptr_array_new()};
}

void pb_proof_record_clear(PbProofRecord *record) {
    g_ptr_array_unref(record->doubts);
    g_array_unref(record->confirmations);
    g_ptr_array_unref(record->suspects);
    g_ptr_array_unref(record->simulated_lies);
}

static json_t *confirmations_to_json(const GArray *confirmations) {
    json_t *const json = confirmations->len > 0 ? json_array() : NULL;
    for (guint i = 0; i < confirmations->len; i++) {
        const PbConfirmation *const entry = &g_array_index(confirmations, PbConfirmation, i);
        json_array_append_new(json, json_pack("{ss? so so si}", "item", entry->item, "first",
                                              pb_json_number(entry->first), "second",
                                              pb_json_number(entry->second), "decimals",
                                              entry->decimals));
    }
    return json;
}

json_t *pb_proof_record_to_json(const PbProofRecord *record) {
    if (!record->is_recorded)
        return NULL;
    json_t *const held = json_array();
    for (unsigned i = 0; PB_PROOF_NAMES[i]; i++)
        if (record->held & 1U << i)
            json_array_append_new(held, json_string(PB_PROOF_NAMES[i]));
    return json_pack("{so so* so* so* so*}", "held", held, "doubts",
                     pb_json_strings_if_any(record->doubts), "repeated",
                     confirmations_to_json(record->confirmations), "suspects",
                     pb_json_strings_if_any(record->suspects), "simulated_lies",
                     pb_json_strings_if_any(record->simulated_lies));
}

void pb_proof_record_from_json(PbProofRecord *record, const json_t *json, GStringChunk *strings) {
    const json_t *const held = json_object_get(json, "held");
    const json_t *const repeated = json_object_get(json, "repeated");
    record->is_recorded = true;
    for (size_t i = 0; i < json_array_size(held); i++)
        for (unsigned proof = 0; PB_PROOF_NAMES[proof]; proof++)
            if (g_strcmp0(json_string_value(json_array_get(held, i)), PB_PROOF_NAMES[proof]) == 0)
                record->held |= 1U << proof;
    for (size_t i = 0; i < json_array_size(repeated); i++) {
        const json_t *const entry = json_array_get(repeated, i);
        const PbConfirmation confirmation = {
            pb_json_keep(json_object_get(entry, "item"), strings),
            pb_json_value(json_object_get(entry, "first")),
            pb_json_value(json_object_get(entry, "second")),
            (int)json_integer_value(json_object_get(entry, "decimals"))};
        g_array_append_val(record->confirmations, confirmation);
    }
    pb_json_keep_strings(record->doubts, json_object_get(json, "doubts"), strings);
    pb_json_keep_strings(record->suspects, json_object_get(json, "suspects"), strings);
    pb_json_keep_strings(record->simulated_lies, json_object_get(json, "simulated_lies"), strings);
}
