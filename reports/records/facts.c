#include "reports/records/facts.h"

#include <math.h>

static const char *const TIME_NAMES[] = {"set_up", "power",    "warm_up", "zeroing", "pattern",
                                         "moving", "settling", "reading", "recovery"};

PbFacts pb_facts_make(void) {
    return (PbFacts){.waived = g_ptr_array_new(),
                     .conditions = {.temperature_c = NAN,
                                    .lamp_ma = NAN,
                                    .dark_cd_m2 = NAN,
                                    .vdd_v = NAN,
                                    .warmup_min = NAN},
                     .simulated_defects = g_ptr_array_new(),
                     .retries = g_array_new(FALSE, FALSE, sizeof(PbRetry)),
                     .proofs = pb_proof_record_make(),
                     .total_s = NAN};
}

void pb_facts_clear(PbFacts *facts) {
    g_ptr_array_unref(facts->waived);
    json_decref(facts->conditions.others);
    g_ptr_array_unref(facts->simulated_defects);
    g_array_unref(facts->retries);
    pb_proof_record_clear(&facts->proofs);
    json_decref(facts->instruments);
    pb_uncertainty_record_clear(&facts->uncertainty);
    json_decref(facts->unknown);
}

/* Writing. A part that the run does not have is NULL, and gets no key. */

static void put(json_t *json, const char *key, json_t *value) {
    if (value)
        json_object_set_new(json, key, value);
}

static json_t *number_if_known(double value) {
    return isnan(value) ? NULL : pb_json_number(value);
}

json_t *pb_conditions_to_json(const PbConditions *conditions) {
    json_t *const json = conditions->others ? json_copy(conditions->others) : json_object();
    put(json, "temperature_c", number_if_known(conditions->temperature_c));
    put(json, "lamp_ma", number_if_known(conditions->lamp_ma));
    put(json, "dark_cd_m2", number_if_known(conditions->dark_cd_m2));
    put(json, "vdd_v", number_if_known(conditions->vdd_v));
    put(json, "warmup", json_string(conditions->warmup));
    put(json, "warmup_min", number_if_known(conditions->warmup_min));
    return json;
}

json_t *pb_correction_record_to_json(const PbCorrectionRecord *correction) {
    if (!correction->id)
        return NULL;
    json_t *const matrix = json_array();
    for (size_t i = 0; i < G_N_ELEMENTS(correction->matrix); i++)
        json_array_append_new(matrix, json_real(correction->matrix[i]));
    return json_pack("{ss ss? ss? ss? ss? ss? so}", "id", correction->id, "made", correction->made,
                     "meter", correction->meter, "reference", correction->reference, "panel",
                     correction->panel, "operator", correction->operator_name, "matrix", matrix);
}

static json_t *retest_to_json(const PbRetest *retest) {
    return retest->by ? json_pack("{ss ss? ss?}", "by", retest->by, "reason", retest->reason,
                                  "overrules", retest->overrules)
                      : NULL;
}

static json_t *rejection_to_json(const PbRejection *rejection) {
    return rejection->code ? json_pack("{ss ss? ss?}", "code", rejection->code, "by", rejection->by,
                                       "reason", rejection->reason)
                           : NULL;
}

static json_t *retries_to_json(const GArray *retries) {
    json_t *const json = retries->len > 0 ? json_array() : NULL;
    for (guint i = 0; i < retries->len; i++) {
        const PbRetry *const retry = &g_array_index(retries, PbRetry, i);
        json_array_append_new(json, json_pack("{ss? ss? ss?}", "reading", retry->reading, "fault",
                                              retry->fault, "remedy", retry->remedy));
    }
    return json;
}

static json_t *times_to_json(const PbFacts *facts) {
    if (isnan(facts->total_s))
        return NULL;
    json_t *const json = json_object();
    for (PbTimeKind kind = 0; kind < PB_TIME_KINDS; kind++)
        if (facts->time_s[kind] > 0)
            put(json, TIME_NAMES[kind], pb_json_number(facts->time_s[kind]));
    put(json, "total", pb_json_number(facts->total_s));
    return json;
}

static json_t *golden_to_json(const PbGoldenCheck *golden) {
    return golden->baseline_id ? json_pack("{ss sb ss?}", "baseline", golden->baseline_id, "ok",
                                           !golden->drift, "drift", golden->drift)
                               : NULL;
}

json_t *pb_facts_to_json(const PbFacts *facts) {
    json_t *const json = json_object();
    put(json, "waived", pb_json_strings_if_any(facts->waived));
    put(json, "retest", retest_to_json(&facts->retest));
    put(json, "rejection", rejection_to_json(&facts->rejection));
    put(json, "account", json_string(facts->account));
    put(json, "supervisor", json_string(facts->supervisor));
    put(json, "conditions", facts->instruments ? pb_conditions_to_json(&facts->conditions) : NULL);
    put(json, "correction", pb_correction_record_to_json(&facts->correction));
    put(json, "simulated_defects", pb_json_strings_if_any(facts->simulated_defects));
    put(json, "retries", retries_to_json(facts->retries));
    put(json, "proofs", pb_proof_record_to_json(&facts->proofs));
    put(json, "stopped_early", facts->stopped_early ? json_true() : NULL);
    put(json, "instruments", json_incref(facts->instruments));
    put(json, "time_s", times_to_json(facts));
    put(json, "error_code", json_string(facts->error_code));
    put(json, "interrupted", facts->interrupted ? json_true() : NULL);
    pb_uncertainty_record_to_json(&facts->uncertainty, json);
    put(json, "golden", golden_to_json(&facts->golden));
    put(json, "readings_file", json_string(facts->readings_file));
    json_object_update_missing(json, facts->unknown);
    return json;
}

/* Reading. */

static const char *text_at(const json_t *json, const char *key, GStringChunk *strings) {
    return pb_json_keep(json_object_get(json, key), strings);
}

static void keep_other(json_t **others, const char *key, json_t *value) {
    *others = *others ? *others : json_object();
    json_object_set(*others, key, value);
}

/* False unless the key is that of one of the figures. */
static bool set_figure(PbConditions *conditions, const char *key, double value) {
    const struct {
        const char *key;
        double *figure;
    } figures[] = {{"temperature_c", &conditions->temperature_c},
                   {"lamp_ma", &conditions->lamp_ma},
                   {"dark_cd_m2", &conditions->dark_cd_m2},
                   {"vdd_v", &conditions->vdd_v},
                   {"warmup_min", &conditions->warmup_min}};
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++)
        if (g_str_equal(figures[i].key, key)) {
            *figures[i].figure = value;
            return true;
        }
    return false;
}

void pb_conditions_from_json(PbConditions *conditions, json_t *json, GStringChunk *strings) {
    for (void *at = json_object_iter(json); at; at = json_object_iter_next(json, at)) {
        const char *const key = json_object_iter_key(at);
        json_t *const value = json_object_iter_value(at);
        if (json_is_number(value) && set_figure(conditions, key, json_number_value(value)))
            continue;
        if (g_str_equal(key, "warmup") && json_is_string(value))
            conditions->warmup = pb_json_keep(value, strings);
        else
            keep_other(&conditions->others, key, value);
    }
}

PbCorrectionRecord pb_correction_record_from_json(const json_t *json, GStringChunk *strings) {
    const json_t *const matrix = json_object_get(json, "matrix");
    PbCorrectionRecord correction = {.id = matrix ? text_at(json, "id", strings) : NULL,
                                     .made = text_at(json, "made", strings),
                                     .meter = text_at(json, "meter", strings),
                                     .reference = text_at(json, "reference", strings),
                                     .panel = text_at(json, "panel", strings),
                                     .operator_name = text_at(json, "operator", strings)};
    for (size_t i = 0; i < G_N_ELEMENTS(correction.matrix); i++)
        correction.matrix[i] = pb_json_value(json_array_get(matrix, i));
    return correction;
}

static void retries_from_json(GArray *retries, const json_t *json, GStringChunk *strings) {
    for (size_t i = 0; i < json_array_size(json); i++) {
        const json_t *const entry = json_array_get(json, i);
        const PbRetry retry = {text_at(entry, "reading", strings), text_at(entry, "fault", strings),
                               text_at(entry, "remedy", strings)};
        g_array_append_val(retries, retry);
    }
}

static void times_from_json(PbFacts *facts, const json_t *json) {
    for (PbTimeKind kind = 0; kind < PB_TIME_KINDS; kind++)
        facts->time_s[kind] = json_number_value(json_object_get(json, TIME_NAMES[kind]));
    facts->total_s = pb_json_value(json_object_get(json, "total"));
}

static void fact_from_json(PbFacts *facts, const char *key, json_t *value, GStringChunk *strings) {
    if (g_str_equal(key, "waived"))
        pb_json_keep_strings(facts->waived, value, strings);
    else if (g_str_equal(key, "retest"))
        facts->retest = (PbRetest){text_at(value, "by", strings), text_at(value, "reason", strings),
                                   text_at(value, "overrules", strings)};
    else if (g_str_equal(key, "rejection"))
        facts->rejection =
            (PbRejection){text_at(value, "code", strings), text_at(value, "by", strings),
                          text_at(value, "reason", strings)};
    else if (g_str_equal(key, "account"))
        facts->account = pb_json_keep(value, strings);
    else if (g_str_equal(key, "supervisor"))
        facts->supervisor = pb_json_keep(value, strings);
    else if (g_str_equal(key, "conditions"))
        pb_conditions_from_json(&facts->conditions, value, strings);
    else if (g_str_equal(key, "correction"))
        facts->correction = pb_correction_record_from_json(value, strings);
    else if (g_str_equal(key, "simulated_defects"))
        pb_json_keep_strings(facts->simulated_defects, value, strings);
    else if (g_str_equal(key, "retries"))
        retries_from_json(facts->retries, value, strings);
    else if (g_str_equal(key, "proofs"))
        pb_proof_record_from_json(&facts->proofs, value, strings);
    else if (g_str_equal(key, "stopped_early"))
        facts->stopped_early = json_is_true(value);
    else if (g_str_equal(key, "instruments"))
        facts->instruments = json_incref(value);
    else if (g_str_equal(key, "time_s"))
        times_from_json(facts, value);
    else if (g_str_equal(key, "error_code"))
        facts->error_code = pb_json_keep(value, strings);
    else if (g_str_equal(key, "interrupted"))
        facts->interrupted = json_is_true(value);
    else if (g_str_equal(key, "golden"))
        facts->golden =
            (PbGoldenCheck){text_at(value, "baseline", strings), text_at(value, "drift", strings)};
    else if (g_str_equal(key, "readings_file"))
        facts->readings_file = pb_json_keep(value, strings);
    else if (!pb_uncertainty_record_from_json(&facts->uncertainty, key, value, strings))
        keep_other(&facts->unknown, key, value);
}

void pb_facts_from_json(PbFacts *facts, json_t *json, GStringChunk *strings) {
    for (void *at = json_object_iter(json); at; at = json_object_iter_next(json, at))
        fact_from_json(facts, json_object_iter_key(at), json_object_iter_value(at), strings);
}
