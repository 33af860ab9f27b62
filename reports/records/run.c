#include "reports/records/run.h"

#include "limits/patterns.h"

#include <math.h>

const char *const PB_PURPOSE_NAMES[] = {"production",  "golden",      "golden_baseline",
                                        "calibration", "gauge_study", NULL};

const char *const PB_STANDING_NAMES[] = {"PASS", "FAIL", "UNTESTED", "INCOMPLETE", NULL};
const char *const PB_AMENDMENT_NAMES[] = {"void", "move", NULL};

PbRun *pb_run_new(void) {
    PbRun *const run = g_new(PbRun, 1);
    *run = (PbRun){.attempt = 1,
                   .verdict = PB_ERROR_VERDICT,
                   .standing = PB_NO_STANDING,
                   .open_failures = "",
                   .items = g_array_new(FALSE, FALSE, sizeof(PbItem)),
                   .readings = pb_readings_new(),
                   .warnings = g_ptr_array_new_with_free_func(g_free),
                   .facts = pb_facts_make(),
                   .strings = g_string_chunk_new(1024)};
    return run;
}

void pb_run_free(PbRun *run) {
    g_array_unref(run->items);
    g_ptr_array_unref(run->readings);
    g_ptr_array_unref(run->warnings);
    g_clear_pointer(&run->amendments, g_array_unref);
    pb_facts_clear(&run->facts);
    g_string_chunk_free(run->strings);
    g_free(run);
}

const char *pb_run_keep(PbRun *run, const char *text) {
    if (!text || g_utf8_validate(text, -1, NULL))
        return text ? g_string_chunk_insert(run->strings, text) : NULL;
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    return g_string_chunk_insert(run->strings, valid);
}

const PbItem *pb_run_item(const PbRun *run, const char *name) {
    for (guint i = 0; i < run->items->len; i++)
        if (g_str_equal(g_array_index(run->items, PbItem, i).name, name))
            return &g_array_index(run->items, PbItem, i);
    return NULL;
}

char *pb_run_item_names(const PbRun *run, PbItemVerdict verdict, const char *separator) {
    GString *names = g_string_new(NULL);
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        if (item->verdict == verdict)
            g_string_append_printf(names, "%s%s", names->len > 0 ? separator : "", item->name);
    }
    return g_string_free(names, FALSE);
}

void pb_run_add_waived(PbRun *run, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_ptr_array_add(run->facts.waived, (char *)pb_run_keep(run, text));
}

bool pb_run_has_uncertainty(const PbRun *run) {
    for (guint i = 0; i < run->items->len; i++)
        if (!isnan(g_array_index(run->items, PbItem, i).uncertainty))
            return true;
    return false;
}

bool pb_run_is_result(const PbRun *run) {
    return run->purpose == PB_FOR_PRODUCTION && run->verdict != PB_ERROR_VERDICT && !run->is_void;
}

PbVerdict pb_run_reported_verdict(const PbRun *run) {
    return run->standing == PB_STANDS_FAILED && !run->predates_standings ? PB_FAIL : run->verdict;
}

json_t *pb_names_to_json(const char *names) {
    g_auto(GStrv) words = g_strsplit(names, " ", -1);
    json_t *const json = json_array();
    for (char **word = words; *word; word++)
        json_array_append_new(json, json_string(*word));
    return json;
}

char *pb_names_with_commas(const char *names) {
    g_auto(GStrv) words = g_strsplit(names, " ", -1);
    return g_strjoinv(", ", words);
}

static json_t *amendments_to_json(const GArray *amendments) {
    json_t *const json = json_array();
    for (guint i = 0; i < amendments->len; i++) {
        const PbAmendment *const one = &g_array_index(amendments, PbAmendment, i);
        json_array_append_new(
            json, json_pack("{ss ss ss ss? ss ss* ss*}", "kind", PB_AMENDMENT_NAMES[one->kind],
                            "made", one->made, "by", one->by, "account", one->account, "reason",
                            one->reason, "from_lot", one->from_lot, "to_lot", one->to_lot));
    }
    return json;
}

static json_t *standing_to_json(const PbRun *run) {
    return json_pack("{ss ss? so so* so*}", "run_verdict", PB_VERDICT_NAMES[run->verdict],
                     "standing", PB_STANDING_NAMES[run->standing], "open_failures",
                     pb_names_to_json(run->open_failures), "void",
                     run->is_void ? json_true() : NULL, "amendments",
                     run->amendments ? amendments_to_json(run->amendments) : NULL);
}

static json_t *procedures_to_json(PbProcedures procedures) {
    json_t *const names = json_array();
    for (int i = 0; i < PB_PROCEDURE_COUNT; i++)
        if (procedures & PB_ONLY(i))
            json_array_append_new(names, json_string(PB_PROCEDURE_NAMES[i]));
    return names;
}

json_t *pb_run_to_json(const PbRun *run) {
    json_t *const items = json_object();
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        json_object_set_new(items, item->name, pb_item_to_json(item));
    }
    json_t *const json =
        json_pack("{ss ss ss ss ss? si ss ss ss ss? sb sb ss ss? ss? ss? so so so ss ss}", "id",
                  run->id, "serial", run->serial, "model", run->model, "revision", run->revision,
                  "lot", run->lot, "attempt", run->attempt, "plan", run->plan, "verdict",
                  PB_VERDICT_NAMES[pb_run_reported_verdict(run)], "started", run->started,
                  "finished", run->finished, "simulated", run->simulated, "partial", run->partial,
                  "purpose", PB_PURPOSE_NAMES[run->purpose], "station", run->station, "operator",
                  run->operator_name, "error", run->error, "items", items, "warnings",
                  pb_json_strings(run->warnings), "procedures", procedures_to_json(run->procedures),
                  "model_digest", run->model_digest, "version", run->version);
    json_object_update_new(json, standing_to_json(run));
    json_object_update_missing_new(json, pb_facts_to_json(&run->facts));
    return json;
}

static json_t *reading_to_json(const PbReading *reading) {
    const PbAcquisition *const what = &reading->what;
    json_t *const json = json_pack(
        "{ss ss so ss so so ss ss* ss*}", "kind", PB_READ_KIND_NAMES[what->kind], "pattern",
        what->pattern.name, "refresh_hz", pb_json_number(what->pattern.refresh_hz), "position",
        what->place.name, "position_x", pb_json_number(what->place.x), "position_y",
        pb_json_number(what->place.y), "state", PB_READING_STATE_NAMES[reading->state],
        "instrument", reading->role, "remark", reading->remark);
    const PbWaveform *const waveform = reading->waveform;
    const bool is_tilted = what->place.theta_deg > 0;
    const PbJsonNumber figures[] = {{"theta_deg", is_tilted ? what->place.theta_deg : NAN},
                                    {"phi_deg", is_tilted ? what->place.phi_deg : NAN},
                                    {"Lv", reading->light.luminance_cd_m2},
                                    {"x", reading->light.xy.x},
                                    {"y", reading->light.xy.y},
                                    {"raw_Lv", reading->raw.luminance_cd_m2},
                                    {"raw_x", reading->raw.xy.x},
                                    {"raw_y", reading->raw.xy.y},
                                    {"value", reading->value},
                                    {"samples", waveform ? (double)waveform->count : NAN},
                                    {"rate_hz", waveform ? waveform->rate_hz : NAN}};
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++)
        if (!isnan(figures[i].value))
            json_object_set_new(json, figures[i].key, pb_json_number(figures[i].value));
    return json;
}

json_t *pb_readings_to_json(const GPtrArray *readings) {
    json_t *const json = json_array();
    for (guint i = 0; i < readings->len; i++)
        json_array_append_new(json, reading_to_json(readings->pdata[i]));
    return json;
}

json_t *pb_run_to_json_with_readings(const PbRun *run) {
    json_t *const json = pb_run_to_json(run);
    json_object_set_new(json, "readings", pb_readings_to_json(run->readings));
    return json;
}

bool pb_item_fails_run(const PbItem *item, const PbRun *run) {
    if (item->verdict != PB_ITEM_MARGINAL || run->verdict != PB_FAIL)
        return item->verdict == PB_ITEM_FAIL;
    for (guint i = 0; i < run->items->len; i++)
        if (g_array_index(run->items, PbItem, i).verdict == PB_ITEM_FAIL)
            return false;
    return true;
}

size_t pb_run_whites(const PbRun *run, const PbModel *model, double *cd_m2) {
    PbAcquisition what = {PB_READ_LIGHT, pb_model_gray(model, 255),
                          .wanted_by = PB_ONLY(PB_UNIFORMITY)};
    size_t found = 0;
    for (size_t i = 0; i < model->point_count; i++) {
        what.place = model->points[i];
        const PbReading *const reading = pb_readings_find(run->readings, &what);
        const bool is_there =
            reading && reading->state == PB_READING_TAKEN && (run->procedures & what.wanted_by);
        cd_m2[i] = is_there ? reading->light.luminance_cd_m2 : NAN;
        found += isnan(cd_m2[i]) ? 0 : 1;
    }
    return found;
}
