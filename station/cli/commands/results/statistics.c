/* stats and grr. */
#include "common/error.h"
#include "reports/charts/process.h"
#include "reports/pdf/gauge_report.h"
#include "reports/statistics/gauge_runs.h"
#include "reports/statistics/summary_text.h"
#include "station/cli/commands/results/commands.h"
#include "station/cli/text_table.h"
#include "station/input/gauge_file.h"

#include <math.h>

static void print_yields(const PbSummary *summary) {
    g_autoptr(PbTextTable) table = pb_text_table_new("lrrr");
    pb_text_table_row(table, "", "Units", "First-pass yield", "Final yield");
    pb_text_table_row(table, "all", pb_fixed((double)summary->yield.units, 0).text,
                      pb_percent_text(pb_yield_first_pass(&summary->yield)).text,
                      pb_percent_text(pb_yield_final(&summary->yield)).text);
    for (PbBreakdown by = 0; by < PB_BREAKDOWNS; by++) {
        for (guint i = 0; summary->breakdowns[by]->len > 1 && i < summary->breakdowns[by]->len;
             i++) {
            const PbNamedYield *const named =
                &g_array_index(summary->breakdowns[by], PbNamedYield, i);
            g_autofree char *name =
                g_strjoin(" ", PB_BREAKDOWN_NAMES[by], *named->name ? named->name : "(none)", NULL);
            pb_text_table_row(table, name, pb_fixed((double)named->yield.units, 0).text,
                              pb_percent_text(pb_yield_first_pass(&named->yield)).text,
                              pb_percent_text(pb_yield_final(&named->yield)).text);
        }
    }
    pb_text_table_print(table, stdout, "  ");
}

static void print_summary(const PbSummary *summary) {
    g_autofree char *title =
        pb_population_title(summary->population->model, summary->population->simulated);
    puts(title);
    pb_print_lines(pb_summary_caveats(summary));
    pb_print_lines(pb_summary_odd_stations(summary));
    putchar('\n');
    print_yields(summary);
    g_autoptr(GString) causes = g_string_new("First attempts failed on:");
    for (guint i = 0; i < summary->pareto->len; i++)
        g_string_append_printf(causes, " %s %zu%c", g_array_index(summary->pareto, PbCause, i).name,
                               g_array_index(summary->pareto, PbCause, i).units,
                               i + 1 < summary->pareto->len ? ',' : '.');
    if (summary->pareto->len > 0)
        pb_print_wrapped(stdout, "  ", causes->str);
    g_autoptr(PbTextTable) table = pb_text_table_new("llrrrrrrrrrrl");
    pb_text_table_cells(table, PB_CAPABILITY_HEADINGS);
    for (guint i = 0; i < summary->items->len; i++) {
        g_auto(GStrv) cells = pb_capability_cells(&g_array_index(summary->items, PbItemSummary, i));
        pb_text_table_cells(table, (const char *const *)cells);
    }
    putchar('\n');
    pb_text_table_print(table, stdout, "  ");
    putchar('\n');
    pb_print_lines(pb_summary_method(summary));
}

static bool plot_item(const PbInvocation *invocation, const GPtrArray *summaries, GError **error) {
    if (summaries->len > 1)
        return pb_fail(error, PB_ERROR_INPUT,
                       "a plot is of one model, revision and origin. Give --model NAME@REVISION "
                       "and --origin.");
    const PbSummary *const summary = summaries->pdata[0];
    const PbItemSummary *const item =
        pb_invocation_has(invocation, "column")
            ? pb_summary_item(summary, pb_invocation_text(invocation, "column"))
            : NULL;
    if (!item || item->values->len == 0)
        return pb_fail(error, PB_ERROR_INPUT,
                       "a plot is of an item that has values. Name one with --column.");
    g_autoptr(GPtrArray) plots = pb_item_plots(summary, item);
    return pb_plots_save(plots, pb_invocation_text(invocation, "plot"), error);
}

bool pb_command_stats(PbInvocation *invocation, GError **error) {
    PbFilter filter;
    g_autoptr(GPtrArray) summaries =
        pb_invocation_filter(invocation, &filter, error)
            ? pb_invocation_summaries(invocation, &filter, PB_WITH_ITEMS, error)
            : NULL;
    if (summaries && pb_invocation_has(invocation, "plot") &&
        !plot_item(invocation, summaries, error))
        return false;
    for (guint i = 0; summaries && g_strcmp0(pb_invocation_text(invocation, "plot"), "-") != 0 &&
                      i < summaries->len;
         i++) {
        if (pb_invocation_has(invocation, "json")) {
            pb_print_json(pb_summary_to_json(summaries->pdata[i]));
            continue;
        }
        fputs(i > 0 ? "\n" : "", stdout);
        print_summary(summaries->pdata[i]);
    }
    return summaries != NULL;
}

static GPtrArray *read_gauges(PbInvocation *invocation, char **subject, GError **error) {
    const char *column = NULL;
    int by = 0;
    PbFilter filter;
    if (!pb_invocation_label(invocation, "column", &column, error) ||
        !pb_invocation_filter(invocation, &filter, error) ||
        !pb_invocation_choice(invocation, "by", (const char *const[]){"operator", "station", NULL},
                              &by, error))
        return NULL;
    if (invocation->operand) {
        *subject = g_filename_display_basename(invocation->operand);
        return pb_gauges_load(invocation->operand, column, &invocation->decoding, error);
    }
    g_autoptr(PbStore) store = pb_invocation_store(invocation, PB_STORE_TO_READ, error);
    return store ? pb_gauges_from_store(store, &filter, by == 1, column, subject, error) : NULL;
}

static void print_gauges(const GPtrArray *gauges, const char *subject) {
    const PbGauge *const first = gauges->pdata[0];
    g_autoptr(PbTextTable) table = pb_text_table_new("llrrrrrrrl");
    pb_text_table_cells(table, PB_GAUGE_HEADINGS);
    for (guint i = 0; i < gauges->len; i++) {
        g_auto(GStrv) cells = pb_gauge_cells(gauges->pdata[i]);
        pb_text_table_cells(table, (const char *const *)cells);
    }
    printf("%s: parts %u, appraisers %u, trials %zu. Standard deviations by ANOVA:\n", subject,
           first->parts->len, first->appraisers->len, first->repeats);
    pb_text_table_print(table, stdout, "  ");
}

bool pb_command_grr(PbInvocation *invocation, GError **error) {
    const char *const path = pb_invocation_text(invocation, "out");
    double tolerance = NAN;
    PbLetterhead letterhead;
    g_autofree char *subject = NULL;
    g_autoptr(GPtrArray) gauges =
        pb_invocation_number(invocation, "tolerance", (PbRange){1e-9, 1e12}, &tolerance, error)
            ? read_gauges(invocation, &subject, error)
            : NULL;
    if (!gauges)
        return false;
    if (!isnan(tolerance) && gauges->len > 1)
        return pb_fail(error, PB_ERROR_INPUT,
                       "--tolerance is of one item, and there are %u. Name it with --column.",
                       gauges->len);
    if (!isnan(tolerance))
        ((PbGauge *)gauges->pdata[0])->tolerance = tolerance;
    if (path && (!pb_invocation_letterhead(invocation, &letterhead, error) ||
                 !pb_gauge_report_save(gauges, subject, &letterhead, path, error)))
        return false;
    if (g_strcmp0(path, "-") == 0)
        return true;
    for (guint i = 0; pb_invocation_has(invocation, "json") && i < gauges->len; i++) {
        json_t *const json = pb_gauge_to_json(gauges->pdata[i]);
        json_object_set_new(json, "of", json_string(subject));
        pb_print_json(json);
    }
    if (!pb_invocation_has(invocation, "json"))
        print_gauges(gauges, subject);
    if (path)
        fprintf(stderr, "Wrote %s.\n", path);
    return true;
}
