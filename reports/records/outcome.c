#include "reports/records/outcome.h"

#include "common/json.h"

#include <math.h>

void pb_outcome_clear(PbOutcome *outcome) {
    g_clear_pointer(&outcome->open, g_array_unref);
    g_clear_pointer(&outcome->seen, g_array_unref);
}

bool pb_limits_are_wider(const PbLimits *before, const PbLimits *after) {
    return (!isnan(before->min) && !(after->min >= before->min)) ||
           (!isnan(before->max) && !(after->max <= before->max));
}

/* Whether `run` has the newer word on an open item. If it fails the item again, that is a new open
 * item. Only a name and a reason make up for other limits. */
static bool supersedes(const PbRun *run, const PbOpenItem *open) {
    const PbItem *const item = pb_run_item(run, open->name);
    const bool is_answered_for = run->facts.retest.by != NULL;
    if (!item)
        return !(open->procedures & ~run->procedures) &&
               (!open->has_failed || (is_answered_for && !run->partial));
    if (item->verdict >= PB_ITEM_ERROR)
        return false;
    return !open->has_failed || is_answered_for ||
           (open->procedures != 0 && g_str_equal(run->revision, open->revision) &&
            !pb_limits_are_wider(&open->limits, &item->limits));
}

/* Items mostly come in one order, so the search starts at `hint`. */
static bool note_first_sight(GArray *seen, const char *name, guint hint) {
    const GQuark quark = g_quark_from_string(name);
    for (guint i = 0; i < seen->len; i++)
        if (g_array_index(seen, GQuark, (hint + i) % seen->len) == quark)
            return false;
    g_array_append_val(seen, quark);
    return true;
}

void pb_outcome_add(PbOutcome *outcome, const PbRun *run) {
    if (!pb_run_is_result(run))
        return;
    if (outcome->results++ == 0) {
        outcome->open = g_array_new(FALSE, FALSE, sizeof(PbOpenItem));
        outcome->seen = g_array_sized_new(FALSE, FALSE, sizeof(GQuark), run->items->len);
    }
    outcome->tested |= run->procedures;
    for (guint i = outcome->open->len; i-- > 0;)
        if (supersedes(run, pb_outcome_open_item(outcome, i)))
            g_array_remove_index(outcome->open, i);
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        const bool is_first = note_first_sight(outcome->seen, item->name, i);
        const bool has_failed = pb_item_fails_run(item, run);
        if (run->verdict == PB_PASS || (!has_failed && item->verdict < PB_ITEM_ERROR))
            continue;
        const PbOpenItem open = {g_intern_string(item->name),
                                 has_failed,
                                 g_intern_string(run->revision),
                                 g_intern_string(run->model_digest),
                                 item->limits,
                                 run->procedures,
                                 run->station != NULL};
        g_array_append_val(outcome->open, open);
        outcome->failed_at_first |= is_first;
    }
}

const PbOpenItem *pb_outcome_open_item(const PbOutcome *outcome, guint index) {
    return outcome->open && index < outcome->open->len
               ? &g_array_index(outcome->open, PbOpenItem, index)
               : NULL;
}

PbStanding pb_outcome_standing(const PbOutcome *outcome) {
    if (outcome->results == 0)
        return PB_STANDS_UNTESTED;
    for (guint i = 0; i < outcome->open->len; i++)
        if (pb_outcome_open_item(outcome, i)->has_failed)
            return PB_STANDS_FAILED;
    return outcome->open->len > 0 ? PB_STANDS_INCOMPLETE : PB_STANDS_PASSED;
}

PbVerdict pb_outcome_verdict(const PbOutcome *outcome) {
    const PbStanding standing = pb_outcome_standing(outcome);
    if (standing == PB_STANDS_PASSED)
        return PB_PASS;
    return standing == PB_STANDS_FAILED ? PB_FAIL : PB_INCOMPLETE;
}

bool pb_outcome_fails(const PbOutcome *outcome, const char *name) {
    const PbOpenItem *open = NULL;
    for (guint i = 0; (open = pb_outcome_open_item(outcome, i)); i++)
        if (open->has_failed && g_str_equal(open->name, name))
            return true;
    return false;
}

static int by_report_order(const void *a, const void *b) {
    return pb_item_name_compare(*(const char *const *)a, *(const char *const *)b);
}

char *pb_outcome_names(const PbOutcome *outcome, bool have_failed) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    const PbOpenItem *open = NULL;
    for (guint i = 0; (open = pb_outcome_open_item(outcome, i)); i++)
        if (pb_outcome_fails(outcome, open->name) == have_failed &&
            !g_ptr_array_find(names, open->name, NULL))
            g_ptr_array_add(names, (char *)open->name);
    g_ptr_array_sort(names, by_report_order);
    g_ptr_array_add(names, NULL);
    return g_strjoinv(" ", (char **)names->pdata);
}

char *pb_outcome_text(const PbOutcome *outcome) {
    static const char *const LEADS[] = {"", " on ", ": it has no result", ", with no value of "};
    const PbStanding standing = pb_outcome_standing(outcome);
    g_autofree char *names = pb_outcome_names(outcome, standing == PB_STANDS_FAILED);
    g_autofree char *list = pb_names_with_commas(names);
    return g_strconcat(PB_STANDING_NAMES[standing], LEADS[standing], list, NULL);
}

PbProcedures pb_outcome_open_procedures(const PbOutcome *outcome) {
    PbProcedures procedures = 0;
    const PbOpenItem *open = NULL;
    for (guint i = 0; (open = pb_outcome_open_item(outcome, i)); i++) {
        const PbItemKind *const kind = pb_item_kind(open->name);
        if (open->procedures == 0)
            return PB_ONLY(PB_PROCEDURE_COUNT) - 1;
        procedures |= kind ? PB_ONLY(kind->procedure) : open->procedures;
    }
    return procedures;
}

void pb_outcome_conclude(PbOutcome *outcome, PbRun *run) {
    const bool is_study_of_failed_unit =
        run->purpose == PB_FOR_GAUGE_STUDY && pb_outcome_standing(outcome) == PB_STANDS_FAILED;
    if (run->purpose != PB_FOR_PRODUCTION && !is_study_of_failed_unit)
        return;
    pb_outcome_add(outcome, run);
    g_autofree char *failures = pb_outcome_names(outcome, true);
    run->standing = pb_outcome_standing(outcome);
    run->open_failures = pb_run_keep(run, failures);
}

void pb_yield_add(PbYield *yield, const PbOutcome *outcome) {
    if (outcome->results == 0)
        return;
    yield->units++;
    yield->first_passes += !outcome->failed_at_first;
    yield->final_passes += pb_outcome_verdict(outcome) == PB_PASS;
}

double pb_yield_first_pass(const PbYield *yield) {
    return yield->units > 0 ? (double)yield->first_passes / (double)yield->units : NAN;
}

double pb_yield_final(const PbYield *yield) {
    return yield->units > 0 ? (double)yield->final_passes / (double)yield->units : NAN;
}

json_t *pb_yield_to_json(const PbYield *yield) {
    return json_pack("{sI so so}", "units", (json_int_t)yield->units, "first_pass_yield",
                     pb_json_number(pb_yield_first_pass(yield)), "final_yield",
                     pb_json_number(pb_yield_final(yield)));
}
