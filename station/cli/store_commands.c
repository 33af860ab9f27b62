/* show, export, report unit, backup and deliver. */
#include "common/text.h"
#include "reports/export.h"
#include "reports/store/line.h"
#include "station/cli/commands.h"
#include "station/cli/run_text.h"
#include "station/cli/session.h"
#include "station/line/hooks.h"
#include "station/plots/run_plots.h"

#include <stdio.h>

static GPtrArray *runs_of_unit(const PbCall *call, PbStore *store, PbDepth depth, GError **error) {
    PbFilter filter;
    if (!pb_call_filter(call, &filter, error))
        return NULL;
    filter.serial = call->operand;
    g_autoptr(GPtrArray) runs = pb_store_runs(store, &filter, depth, error);
    if (!runs || runs->len > 0)
        return g_steal_pointer(&runs);
    g_autofree char *excerpt = pb_text_excerpt(call->operand);
    g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                "%s has no run of \"%s\". Check the serial, the filters and --db.",
                pb_store_path(store), excerpt);
    return NULL;
}

bool pb_command_show(PbCall *call, GError **error) {
    const bool with_readings = pb_call_has(call, "readings");
    g_autoptr(PbStore) store = pb_call_store(call, PB_STORE_EXISTING, error);
    g_autoptr(GPtrArray) runs = store ? runs_of_unit(call, store, PB_WITH_TRACES, error) : NULL;
    for (guint i = 0; runs && i < runs->len; i++) {
        const PbRun *const run = runs->pdata[i];
        if (pb_call_has(call, "json")) {
            json_t *const json = pb_run_to_json(run);
            if (with_readings)
                json_object_set_new(json, "readings", pb_run_readings_to_json(run));
            pb_print_json(json);
            continue;
        }
        fputs(i > 0 ? "\n" : "", stdout);
        pb_print_run(run);
        if (with_readings)
            pb_print_readings(run);
    }
    return runs != NULL;
}

enum { FORMAT_CSV, FORMAT_JSONL };

bool pb_command_export(PbCall *call, GError **error) {
    const char *const path = pb_call_has(call, "out") ? pb_call_text(call, "out") : "-";
    int format =
        g_str_has_suffix(path, ".jsonl") || pb_call_has(call, "json") ? FORMAT_JSONL : FORMAT_CSV;
    int rows = PB_ROW_A_RUN;
    int dialect = PB_CSV_COMMA;
    PbFilter filter;
    if (!pb_call_choice(call, "format", (const char *const[]){"csv", "jsonl", NULL}, &format,
                        error) ||
        !pb_call_choice(call, "rows", (const char *const[]){"runs", "items", "readings", NULL},
                        &rows, error) ||
        !pb_call_choice(call, "dialect", (const char *const[]){"comma", "semicolon", NULL},
                        &dialect, error) ||
        !pb_call_filter(call, &filter, error))
        return false;
    g_autoptr(PbStore) store = pb_call_store(call, PB_STORE_EXISTING, error);
    if (!store)
        return false;
    size_t count = 0;
    g_autoptr(PbSheet) sheet =
        format == FORMAT_CSV ? pb_csv_open(path, (PbCsvDialect)dialect, error) : NULL;
    if (format == FORMAT_JSONL
            ? !pb_export_jsonl(store, &filter, (PbExportRows)rows, path, &count, error)
            : !sheet || !pb_export_table(store, &filter, (PbExportRows)rows, sheet, &count, error))
        return false;
    if (count == 0 || !g_str_equal(path, "-"))
        fprintf(stderr, "Wrote %zu run%s to %s.\n", count, count == 1 ? "" : "s", path);
    return true;
}

/* The latest result of a real bench, before a bench error or a simulation that came after it. */
static bool choose_run(const PbCall *call, const GPtrArray *runs, guint *index, GError **error) {
    double attempt = 0;
    if (!pb_call_number(call, "attempt", (PbRange){1, 1e6}, &attempt, error))
        return false;
    int best_rank = -1;
    for (guint i = 0; i < runs->len; i++) {
        const PbRun *const run = runs->pdata[i];
        const int rank = 2 * !run->simulated + (run->verdict != PB_ERROR_VERDICT);
        if (rank >= best_rank && (attempt == 0 || run->attempt == attempt)) {
            best_rank = rank;
            *index = i;
        }
    }
    return best_rank >= 0 || pb_fail(error, PB_ERROR_INPUT,
                                     "%s has no such attempt. See panelbench show.", call->operand);
}

bool pb_command_report_unit(PbCall *call, GError **error) {
    const char *const path = pb_call_text(call, "out");
    PbLetterhead letterhead = {.logo = pb_call_text(call, "logo")};
    int paper = 0;
    if (!pb_call_label(call, "company", &letterhead.company, error) ||
        !pb_call_choice(call, "paper", (const char *const[]){"a4", "letter", NULL}, &paper, error))
        return false;
    letterhead.is_letter = paper == 1;
    g_autoptr(PbStore) store = pb_call_store(call, PB_STORE_EXISTING, error);
    g_autoptr(GPtrArray) runs = store ? runs_of_unit(call, store, PB_WITH_TRACES, error) : NULL;
    guint index = 0;
    if (!runs || !choose_run(call, runs, &index, error) ||
        !pb_unit_report_save(store, runs, index, &letterhead, path, error))
        return false;
    const PbRun *const run = runs->pdata[index];
    fprintf(stderr, "Wrote %s: attempt %d, %s.\n", path, run->attempt,
            PB_VERDICT_NAMES[run->verdict]);
    return true;
}

bool pb_command_backup(PbCall *call, GError **error) {
    const char *const path = pb_call_text(call, "out");
    g_autoptr(PbStore) store = pb_call_store(call, PB_STORE_EXISTING, error);
    if (!store || !pb_store_backup(store, path, error))
        return false;
    fprintf(stderr, "Wrote %s.\n", path);
    return true;
}

bool pb_command_deliver(PbCall *call, GError **error) {
    g_auto(PbSession) session = {0};
    if (!pb_session_load_station(&session, call, error))
        return false;
    if (!session.station->rules.after_hook)
        return pb_fail(error, PB_ERROR_INPUT,
                       "the station has no hook to deliver to. Add after = PROGRAM under [hooks].");
    if (!(session.store = pb_call_store(call, PB_STORE_EXISTING, error)) ||
        !pb_hook_deliver(session.station, session.store, error))
        return false;
    fputs("Every result has been delivered.\n", stderr);
    return true;
}
