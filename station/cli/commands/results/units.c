/* units and lots. */
#include "common/clock.h"
#include "reports/statistics/summary_text.h"
#include "station/cli/commands/results/commands.h"
#include "station/cli/text_table.h"

typedef struct {
    PbTextTable *table; /* NULL for JSON */
    size_t counts[PB_NO_STANDING];
} Printer;

static char *remark_on(const PbUnitLine *unit) {
    g_autofree char *failures = pb_names_with_commas(unit->open_failures);
    g_autofree char *missing = pb_names_with_commas(unit->not_measured);
    if (unit->standing == PB_STANDS_UNTESTED)
        return g_strdup_printf("%d bench error%s", unit->bench_errors,
                               unit->bench_errors == 1 ? "" : "s");
    if (unit->standing == PB_STANDS_INCOMPLETE)
        return g_strconcat("not measured: ", missing, NULL);
    return g_strdup(!*failures && unit->is_partial ? "(partial test)" : failures);
}

static bool print_unit(const PbUnitLine *unit, void *data, GError **error) {
    (void)error;
    Printer *const printer = data;
    const PbRun *const run = unit->latest;
    printer->counts[unit->standing]++;
    if (!printer->table) {
        pb_print_json(pb_unit_to_json(unit));
        return true;
    }
    g_autofree char *model =
        g_strconcat(run->model, "@", run->revision, run->simulated ? " (simulated)" : "", NULL);
    g_autofree char *day = pb_utc_local_day(run->started);
    g_autofree char *remark = remark_on(unit);
    pb_text_table_row(printer->table, run->serial, model, run->lot, day,
                      pb_fixed(unit->history->outcome.results, 0).text,
                      PB_STANDING_NAMES[unit->standing], remark);
    return true;
}

static PbStore *open_filtered(const PbInvocation *invocation, PbUnitFilter *filter,
                              GError **error) {
    g_autoptr(PbStore) store = pb_invocation_unit_filter(invocation, filter, error)
                                   ? pb_invocation_store(invocation, PB_STORE_TO_READ, error)
                                   : NULL;
    return store && (!filter->runs.lot || pb_lot_check_known(store, filter->runs.lot, error))
               ? g_steal_pointer(&store)
               : NULL;
}

bool pb_command_units(PbInvocation *invocation, GError **error) {
    PbUnitFilter filter;
    g_autoptr(PbStore) store = open_filtered(invocation, &filter, error);
    g_autoptr(PbTextTable) table = pb_text_table_new("llllrll");
    pb_text_table_row(table, "serial", "model", "lot", "tested", "attempts", "standing",
                      "open failures");
    Printer printer = {.table = pb_invocation_has(invocation, "json") ? NULL : table};
    if (!store || !pb_units_each(store, &filter, print_unit, &printer, error))
        return false;
    if (!printer.table)
        return true;
    pb_text_table_print(table, stdout, "");
    fflush(stdout);
    fprintf(stderr, "%zu passed, %zu failed, %zu incomplete, %zu untested.\n",
            printer.counts[PB_STANDS_PASSED], printer.counts[PB_STANDS_FAILED],
            printer.counts[PB_STANDS_INCOMPLETE], printer.counts[PB_STANDS_UNTESTED]);
    return true;
}

static void add_lot_row(PbTextTable *table, const PbLotLine *lot) {
    g_autoptr(GString) models = g_string_new(NULL);
    for (guint i = 0; i < lot->models->len; i++)
        g_string_append_printf(models, "%s%s", i > 0 ? ", " : "",
                               (const char *)lot->models->pdata[i]);
    g_string_append(models, lot->simulated ? " (simulated)" : "");
    g_autofree char *day = pb_utc_local_day(lot->to);
    pb_text_table_row(table, lot->name ? lot->name : "(none)", models->str, day,
                      pb_fixed((double)lot->yield.units, 0).text,
                      pb_percent_text(pb_yield_first_pass(&lot->yield)).text,
                      pb_percent_text(pb_yield_final(&lot->yield)).text,
                      pb_fixed((double)lot->standings[PB_STANDS_FAILED], 0).text,
                      pb_fixed((double)lot->standings[PB_STANDS_INCOMPLETE], 0).text,
                      pb_fixed((double)lot->standings[PB_STANDS_UNTESTED], 0).text);
}

bool pb_command_lots(PbInvocation *invocation, GError **error) {
    PbUnitFilter filter;
    g_autoptr(PbStore) store = open_filtered(invocation, &filter, error);
    g_autoptr(GPtrArray) lots = store ? pb_lots_read(store, &filter, error) : NULL;
    if (!lots)
        return false;
    g_autoptr(PbTextTable) table = pb_text_table_new("lllrrrrrr");
    pb_text_table_row(table, "lot", "model", "last tested", "units", "first-pass yield",
                      "final yield", "failed", "incomplete", "untested");
    for (guint i = 0; i < lots->len; i++) {
        if (pb_invocation_has(invocation, "json"))
            pb_print_json(pb_lot_line_to_json(lots->pdata[i]));
        else
            add_lot_row(table, lots->pdata[i]);
    }
    if (!pb_invocation_has(invocation, "json"))
        pb_text_table_print(table, stdout, "");
    return true;
}
