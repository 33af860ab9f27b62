#include "station/cli/run_text.h"

#include "common/clock.h"
#include "reports/records/run_notes.h"
#include "station/cli/text_table.h"

#include <math.h>
#include <unistd.h>

static void print_verdict(PbVerdict verdict) {
    static const char *const COLORS[] = {"1;32", "1;31", "1;33", "1;33"};
    if (isatty(STDOUT_FILENO) && !g_getenv("NO_COLOR"))
        printf("\033[%sm%s\033[0m", COLORS[verdict], PB_VERDICT_NAMES[verdict]);
    else
        fputs(PB_VERDICT_NAMES[verdict], stdout);
}

static void print_items(const PbRun *run) {
    g_autoptr(PbTextTable) table =
        pb_text_table_new(pb_run_has_uncertainty(run) ? "lrlrrrlr" : "lrlrrrl");
    pb_text_table_row(table, "item", "value", "unit", "min", "typ", "max", "verdict", "U (k = 2)");
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        const PbItemTexts texts = pb_item_texts(item);
        pb_text_table_row(table, item->name, texts.value.text, item->unit, texts.min.text,
                          texts.typ.text, texts.max.text, PB_ITEM_VERDICT_NAMES[item->verdict],
                          texts.uncertainty.text);
    }
    pb_text_table_print(table, stdout, "  ");
}

static bool has_a_value(const PbRun *run) {
    for (guint i = 0; i < run->items->len; i++)
        if (g_array_index(run->items, PbItem, i).verdict < PB_ITEM_ERROR)
            return true;
    return false;
}

static char *reason_for(const PbRun *run) {
    g_autofree char *failed = pb_run_item_names(run, PB_ITEM_FAIL, ", ");
    g_autofree char *marginal = pb_run_item_names(run, PB_ITEM_MARGINAL, ", ");
    g_autofree char *missing = pb_run_item_names(run, PB_ITEM_NOT_MEASURED, ", ");
    GString *reason = g_string_new(NULL);
    if (*failed)
        g_string_append_printf(reason, "  %s", failed);
    if (*marginal)
        g_string_append_printf(reason, "  marginal: %s", marginal);
    if (run->verdict == PB_INCOMPLETE)
        g_string_append_printf(reason, "  not measured: %s", missing);
    g_autofree char *open = pb_names_with_commas(run->open_failures);
    if (run->standing == PB_STANDS_FAILED && !g_str_equal(open, failed) &&
        !g_str_equal(open, marginal))
        g_string_append_printf(reason, "  open failures: %s (this run alone: %s)", open,
                               PB_VERDICT_NAMES[run->verdict]);
    if (run->standing == PB_STANDS_INCOMPLETE && run->verdict == PB_PASS)
        g_string_append(reason, "  the unit is still INCOMPLETE from an earlier run");
    if (run->error)
        g_string_append_printf(reason, "  %s", run->error);
    else if (run->purpose == PB_FOR_GOLDEN_CHECK)
        g_string_append_printf(reason, "  golden unit: %s%s",
                               run->facts.golden.drift ? "DRIFTED, and the line is blocked: "
                                                       : "as expected",
                               run->facts.golden.drift ? run->facts.golden.drift : "");
    return g_string_free(reason, FALSE);
}

void pb_print_run_line(const PbRun *run) {
    g_autofree char *reason = reason_for(run);
    printf("%s  ", run->serial);
    print_verdict(pb_run_reported_verdict(run));
    printf("%s%s%s%s\n", run->is_void ? " (void)" : "", run->simulated ? " (simulated)" : "",
           run->partial ? " (partial)" : "", reason);
}

void pb_print_run(const PbRun *run) {
    g_autofree char *when = pb_utc_readable(run->started);
    printf("%s  %s rev %s%s%s  plan %s  attempt %d  %s  run %.8s\n", run->serial, run->model,
           run->revision, run->lot ? "  lot " : "", run->lot ? run->lot : "", run->plan,
           run->attempt, when, run->id);
    if (has_a_value(run) || !run->error)
        print_items(run);
    pb_print_lines(pb_run_remarks(run));
    pb_print_lines(pb_run_caveats(run));
    pb_print_run_line(run);
}

void pb_print_standing(const PbRun *run, const PbOutcome *outcome) {
    g_autofree char *standing = pb_outcome_text(outcome);
    printf("The unit %s of %s%s now stands %s.\n", run->serial, run->model,
           run->simulated ? " (simulated)" : "", standing);
}

static PbNumberText unless_missing(double value, PbNumberText text) {
    return isnan(value) ? (PbNumberText){""} : text;
}

void pb_print_readings(const PbRun *run) {
    g_autoptr(PbTextTable) table = pb_text_table_new("lrrrrl");
    pb_text_table_row(table, "reading", "Lv", "x", "y", "value", "");
    for (guint i = 0; i < run->readings->len; i++) {
        const PbReading *const reading = run->readings->pdata[i];
        const PbLight light = reading->light;
        g_autofree char *description = pb_acquisition_describe(&reading->what);
        pb_text_table_row(
            table, description,
            unless_missing(light.luminance_cd_m2, pb_short(light.luminance_cd_m2)).text,
            unless_missing(light.xy.x, pb_fixed(light.xy.x, 4)).text,
            unless_missing(light.xy.y, pb_fixed(light.xy.y, 4)).text,
            unless_missing(reading->value, pb_short(reading->value)).text,
            reading->state == PB_READING_TAKEN ? reading->remark
                                               : PB_READING_STATE_NAMES[reading->state]);
    }
    pb_text_table_print(table, stdout, "  ");
}

void pb_announce_run(PbInvocation *invocation, const PbRun *run, bool is_brief) {
    const bool as_json = pb_invocation_has(invocation, "json");
    if (as_json)
        pb_print_json(pb_run_to_json(run));
    else if (is_brief)
        pb_print_run_line(run);
    else
        pb_print_run(run);
    fflush(stdout);
    if (run->error && (as_json || !isatty(STDOUT_FILENO)))
        fprintf(stderr, "%s: %s\n", run->serial, run->error);
    const bool is_sound_check = !run->error && !run->facts.golden.drift;
    pb_invocation_note_verdict(invocation, run->purpose != PB_FOR_GOLDEN_CHECK
                                               ? pb_run_reported_verdict(run)
                                           : is_sound_check ? PB_PASS
                                                            : PB_ERROR_VERDICT);
}
