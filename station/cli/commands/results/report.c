/* report unit, report lot, report period, and export. */
#include "common/error.h"
#include "reports/export/export.h"
#include "reports/pdf/lot_report.h"
#include "station/cli/commands/results/commands.h"
#include "station/plots/run_plots.h"

#include <stdio.h>

/* The latest result of a real bench, before a bench error or a simulation that came after it. */
static bool choose_run(const PbInvocation *invocation, const GPtrArray *runs, guint *index,
                       GError **error) {
    const char *const id = pb_invocation_text(invocation, "id");
    int attempt = 0;
    if (!pb_invocation_integer(invocation, "attempt", (PbRange){1, 1e6}, &attempt, error))
        return false;
    int best_rank = -1;
    for (guint i = 0; i < runs->len; i++) {
        const PbRun *const run = runs->pdata[i];
        const int rank = 8 * !run->is_void + 4 * !run->simulated +
                         2 * (run->purpose == PB_FOR_PRODUCTION) +
                         (run->verdict != PB_ERROR_VERDICT);
        if (rank >= best_rank && (attempt == 0 || run->attempt == attempt) &&
            (!id || g_str_equal(run->id, id))) {
            best_rank = rank;
            *index = i;
        }
    }
    return best_rank >= 0 ||
           pb_fail(error, PB_ERROR_INPUT, "%s has no such attempt. See panelbench show.",
                   invocation->operand);
}

bool pb_command_report_unit(PbInvocation *invocation, GError **error) {
    const char *const path = pb_invocation_text(invocation, "out");
    PbLetterhead letterhead;
    g_autoptr(PbStore) store = pb_invocation_letterhead(invocation, &letterhead, error)
                                   ? pb_invocation_store(invocation, PB_STORE_TO_READ, error)
                                   : NULL;
    g_autoptr(GPtrArray) runs = store ? pb_invocation_unit_runs(invocation, store, error) : NULL;
    guint index = 0;
    if (!runs || !choose_run(invocation, runs, &index, error) ||
        !pb_unit_report_save(store, runs, index, &letterhead, path, error))
        return false;
    const PbRun *const run = runs->pdata[index];
    g_auto(PbHistory) history = {0};
    if (!pb_history_of_run(store, run, &history, error))
        return false;
    fprintf(stderr, "Wrote %s: attempt %d, %s.\n", path, run->attempt,
            run->is_void ? "VOID"
                         : PB_VERDICT_NAMES[pb_certificate_verdict(run, &history.outcome)]);
    return true;
}

bool pb_command_report_period(PbInvocation *invocation, GError **error) {
    const char *const path = pb_invocation_text(invocation, "out");
    PbLetterhead letterhead;
    PbFilter filter;
    if (!pb_invocation_letterhead(invocation, &letterhead, error) ||
        !pb_invocation_filter(invocation, &filter, error))
        return false;
    filter.lot = invocation->operand ? invocation->operand : filter.lot;
    g_autoptr(GPtrArray) summaries =
        pb_invocation_summaries(invocation, &filter, PB_WITH_READINGS, error);
    if (!summaries || !pb_lot_report_save(summaries, &filter, &letterhead, path, error))
        return false;
    fprintf(stderr, "Wrote %s.\n", path);
    return true;
}

/* A script whose lot came out empty must not get a report of everything. */
bool pb_command_report_lot(PbInvocation *invocation, GError **error) {
    if (!invocation->operand && !pb_invocation_has(invocation, "lot") &&
        !pb_invocation_has(invocation, "since") && !pb_invocation_has(invocation, "until"))
        return pb_fail(error, PB_ERROR_INPUT,
                       "LOT is missing. For all runs, use panelbench report period.");
    return pb_command_report_period(invocation, error);
}

static int format_by_ending(const char *path) {
    const char *const dot = strrchr(path, '.');
    for (int i = 0; dot && PB_EXPORT_FORMAT_NAMES[i]; i++)
        if (g_ascii_strcasecmp(dot + 1, PB_EXPORT_FORMAT_NAMES[i]) == 0)
            return i;
    return PB_AS_CSV;
}

bool pb_command_export(PbInvocation *invocation, GError **error) {
    const char *const path =
        pb_invocation_has(invocation, "out") ? pb_invocation_text(invocation, "out") : "-";
    int format = pb_invocation_has(invocation, "json") ? PB_AS_JSONL : format_by_ending(path);
    int rows = PB_ROW_A_RUN;
    int dialect = PB_CSV_COMMA;
    PbUnitFilter filter;
    if (!pb_invocation_choice(invocation, "format", PB_EXPORT_FORMAT_NAMES, &format, error) ||
        !pb_invocation_choice(invocation, "rows", PB_EXPORT_ROWS_NAMES, &rows, error) ||
        !pb_invocation_choice(invocation, "dialect", PB_CSV_DIALECT_NAMES, &dialect, error) ||
        !pb_invocation_unit_filter(invocation, &filter, error))
        return false;
    filter.runs.with_void = pb_invocation_has(invocation, "with-void");
    if (rows != PB_ROW_A_UNIT && (filter.standings || filter.failing))
        return pb_fail(error, PB_ERROR_INPUT,
                       "--standing and --failing choose units. Give --rows units.");
    if (format == PB_AS_XLSX && !pb_invocation_has(invocation, "out"))
        return pb_fail(error, PB_ERROR_INPUT, "a workbook needs a name. Give --out FILE.xlsx.");
    g_autoptr(PbStore) store = pb_invocation_store(invocation, PB_STORE_TO_READ, error);
    size_t count = 0;
    if (!store || !pb_export(store, &filter,
                             (PbExportChoice){(PbExportFormat)format, (PbExportRows)rows,
                                              (PbCsvDialect)dialect},
                             path, &count, error))
        return false;
    g_autoptr(GError) unknown = NULL;
    if (count == 0 && filter.runs.lot && !pb_lot_check_known(store, filter.runs.lot, &unknown))
        fprintf(stderr, "warning: %s\n", unknown->message);
    if (count == 0 || !g_str_equal(path, "-"))
        fprintf(stderr, "Wrote %zu %s%s to %s.\n", count, rows == PB_ROW_A_UNIT ? "unit" : "run",
                count == 1 ? "" : "s", path);
    return true;
}
