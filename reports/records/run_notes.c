#include "reports/records/run_notes.h"

#include "common/clock.h"
#include "common/text/text.h"
#include "limits/plan.h"

GPtrArray *pb_run_caveats(const PbRun *run) {
    GPtrArray *caveats = g_ptr_array_new_with_free_func(g_free);
    if (run->is_void)
        pb_text_add_once(caveats, "VOID: this run counts for nothing.");
    if (run->facts.rejection.code)
        pb_text_add_once(caveats, "REJECTED without a measurement, as %s, by %s: %s",
                         run->facts.rejection.code, run->facts.rejection.by,
                         run->facts.rejection.reason);
    if (run->simulated)
        pb_text_add_once(caveats, "SIMULATED: no real panel was measured.");
    if (run->purpose != PB_FOR_PRODUCTION)
        pb_text_add_once(caveats, "%s: a check of the bench, which counts towards no yield.",
                         run->purpose == PB_FOR_GAUGE_STUDY ? "GAUGE STUDY" : "GOLDEN UNIT");
    if (run->facts.stopped_early)
        pb_text_add_once(caveats, "PARTIAL: the test stopped at the first failure.");
    else if (run->partial) {
        g_autofree char *procedures = pb_procedures_text(run->procedures);
        pb_text_add_once(caveats, "PARTIAL: only %s. This is not the whole production plan.",
                         procedures);
    }
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        if (item->estimate)
            pb_text_add_once(caveats, "ESTIMATE: %s (%s).", item->name, item->method);
    }
    for (guint i = 0; i < run->facts.waived->len; i++)
        pb_text_add_once(caveats, "WAIVED: %s", (const char *)run->facts.waived->pdata[i]);
    return caveats;
}

static const char *text_at(const json_t *object, const char *key) {
    const char *const text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static const char *remark_of(const PbItem *item, bool is_note) {
    return is_note ? item->note : item->remark;
}

/* Items that have the same thing said of them share a line. */
static void add_item_lines(const PbRun *run, bool is_note, GPtrArray *lines) {
    const bool is_cut_short = (run->error && run->station) || run->facts.stopped_early;
    const PbItem *const items = &g_array_index(run->items, PbItem, 0);
    for (guint i = 0; i < run->items->len; i++) {
        const char *const text = remark_of(&items[i], is_note);
        if (!text || g_strcmp0(text, run->error) == 0)
            continue;
        g_autoptr(GString) names = g_string_new(NULL);
        for (guint j = 0; j < run->items->len; j++)
            if (g_strcmp0(remark_of(&items[j], is_note), text) == 0)
                g_string_append_printf(names, "%s%s", names->len ? ", " : "", items[j].name);
        /* All that was to come later is then missing, and that is no news. */
        if (!(is_cut_short && items[i].verdict == PB_ITEM_NOT_MEASURED))
            pb_text_add_once(lines, "%s: %s", names->str, text);
    }
}

static void add_amendment_lines(const PbRun *run, GPtrArray *lines) {
    for (guint i = 0; run->amendments && i < run->amendments->len; i++) {
        const PbAmendment *const one = &g_array_index(run->amendments, PbAmendment, i);
        g_autofree char *when = pb_utc_readable(one->made);
        g_autofree char *what =
            one->kind == PB_VOID
                ? g_strdup("Made void")
                : g_strdup_printf("Moved from lot %s to lot %s",
                                  one->from_lot ? one->from_lot : "(none)", one->to_lot);
        pb_text_add_once(lines, "%s on %s by %s (system account %s): %s", what, when, one->by,
                         one->account ? one->account : "unknown", one->reason);
    }
}

GPtrArray *pb_run_remarks(const PbRun *run) {
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    add_item_lines(run, false, lines);
    add_item_lines(run, true, lines);
    const PbFacts *const facts = &run->facts;
    if (facts->retest.by)
        pb_text_add_once(lines, "Retested by %s: %s", facts->retest.by, facts->retest.reason);
    if (facts->supervisor)
        pb_text_add_once(lines, "Allowed by the supervisor %s.", facts->supervisor);
    if (facts->account && (facts->retest.by || facts->rejection.code || facts->waived->len > 0))
        pb_text_add_once(lines, "System account: %s.", facts->account);
    add_amendment_lines(run, lines);
    for (guint i = 0; !run->error && i < facts->retries->len; i++) {
        const PbRetry *const retry = &g_array_index(facts->retries, PbRetry, i);
        pb_text_add_once(lines, "Read again: %s, after %s", retry->reading, retry->fault);
    }
    for (guint i = 0; !run->error && i < facts->proofs.confirmations->len; i++) {
        const PbConfirmation *const repeat =
            &g_array_index(facts->proofs.confirmations, PbConfirmation, i);
        pb_text_add_once(lines,
                         "%s was measured a second time to confirm the failure, and gave %s.",
                         repeat->item, pb_fixed(repeat->second, repeat->decimals).text);
    }
    for (guint i = 0; i < run->warnings->len; i++)
        pb_text_add_once(lines, "%s", (const char *)run->warnings->pdata[i]);
    return lines;
}

static void append_fact(GString *line, const char *before, const json_t *object, const char *key) {
    if (*text_at(object, key))
        g_string_append_printf(line, "%s%s", before, text_at(object, key));
}

GPtrArray *pb_run_instruments(const PbRun *run) {
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    const json_t *const instruments = run->facts.instruments;
    for (size_t i = 0; i < json_array_size(instruments); i++) {
        const json_t *const instrument = json_array_get(instruments, i);
        GString *line = g_string_new(text_at(instrument, "role"));
        append_fact(line, ": ", instrument, "driver");
        append_fact(line, ", ", instrument, "model");
        append_fact(line, ", serial ", instrument, "serial");
        append_fact(line, ", calibration due ", instrument, "calibration_due");
        g_ptr_array_add(lines, g_string_free(line, FALSE));
    }
    const PbCorrectionRecord *const correction = &run->facts.correction;
    if (correction->id)
        pb_text_add_once(lines, "meter's four-colour correction: %.8s of %.10s, against %s",
                         correction->id, correction->made, correction->reference);
    return lines;
}

GPtrArray *pb_run_conditions(const PbRun *run, const PbModel *model) {
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GString) asked = g_string_new(NULL);
    for (guint i = 0; i < model->settings->len; i++) {
        const PbSetting *const setting = &g_array_index(model->settings, PbSetting, i);
        if (g_str_equal(setting->section, "conditions") &&
            !g_str_equal(setting->key, "instruments"))
            g_string_append_printf(asked, "%s%s = %s", asked->len ? "; " : "", setting->key,
                                   setting->value);
    }
    pb_text_add_once(lines, "The model asks for: %s", asked->str);
    g_autoptr(GString) met = g_string_new(NULL);
    g_autoptr(json_t) conditions = pb_conditions_to_json(&run->facts.conditions);
    for (void *at = json_object_iter(conditions); at; at = json_object_iter_next(conditions, at)) {
        const json_t *const value = json_object_iter_value(at);
        const PbNumberText number = pb_short(pb_json_value(value));
        g_string_append_printf(met, "%s%s = %s", met->len ? "; " : "", json_object_iter_key(at),
                               json_is_string(value) ? json_string_value(value) : number.text);
    }
    pb_text_add_once(lines, "On record: %s", met->len ? met->str : "nothing");
    return lines;
}
