#include "reports/pdf/lot_report.h"

#include "common/clock.h"
#include "reports/charts/panel_map.h"
#include "reports/charts/process.h"
#include "reports/pdf/lot_tables.h"
#include "reports/statistics/summary_text.h"

#include <math.h>

enum { MOST_IN_A_ROW = 4 };
static const double CHART_HEIGHT = 102;

/* The caller frees it. */
static char *span_text(const char *from, const char *to) {
    g_autofree char *start = from ? pb_utc_readable(from) : g_strdup("the beginning");
    g_autofree char *end = to ? pb_utc_readable(to) : g_strdup("now");
    return g_strjoin(" to ", start, end, NULL);
}

static void write_selection(PbDocument *document, const PbFilter *filter) {
    g_autofree char *period = span_text(filter->since, filter->until);
    g_autofree char *now = pb_utc_now();
    g_autofree char *made = pb_utc_readable(now);
    const char *const facts[] = {
        "Lot",      filter->lot,
        "Period",   filter->since || filter->until || !filter->lot ? period : NULL,
        "Station",  filter->station,
        "Serial",   filter->serial,
        "Reported", made};
    pb_document_facts(document, facts, G_N_ELEMENTS(facts));
}

static void write_identity(PbDocument *document, const PbSummary *summary) {
    const PbPopulation *const population = summary->population;
    g_autofree char *title = pb_population_title(population->model, population->simulated);
    g_autofree char *tested = span_text(population->from, population->to);
    pb_document_heading(document, title, 120);
    pb_document_entry(document, "Panel", population->model->description, document->text_size);
    pb_document_entry(document, "Tested", tested, document->text_size);
    document->y += 3;
    g_autoptr(GPtrArray) caveats = pb_summary_caveats(summary);
    g_ptr_array_extend_and_steal(caveats, pb_summary_odd_stations(summary));
    pb_document_notice(document, caveats);
}

static void draw_headlines(PbDocument *document, const PbYield *yield) {
    const PbBox row = pb_document_take(document, 54);
    g_autofree char *first =
        g_strdup_printf("First-pass yield: %zu of %zu", yield->first_passes, yield->units);
    g_autofree char *final =
        g_strdup_printf("Final yield: %zu of %zu", yield->final_passes, yield->units);
    const char *const captions[] = {"Units tested", first, final};
    const PbNumberText figures[] = {pb_fixed((double)yield->units, 0),
                                    pb_percent_text(pb_yield_first_pass(yield)),
                                    pb_percent_text(pb_yield_final(yield))};
    for (int i = 0; i < 3; i++) {
        const PbBox tile = {row.x + i * (row.width + 8) / 3, row.y, (row.width - 16) / 3,
                            row.height - 8};
        pb_canvas_fill(document->canvas, tile, PB_INK_TINT);
        pb_canvas_label(document->canvas, (PbPoint){tile.x + tile.width / 2, tile.y + 18},
                        (PbTextStyle){20, true, PB_INK_BLACK, PANGO_ALIGN_CENTER}, figures[i].text);
        pb_canvas_label(document->canvas, (PbPoint){tile.x + tile.width / 2, tile.y + 37},
                        (PbTextStyle){7.5, false, PB_INK_GRAY, PANGO_ALIGN_CENTER}, captions[i]);
    }
}

static void draw_overview(PbDocument *document, const PbSummary *summary) {
    const PbPopulation *const population = summary->population;
    const double size = 7;
    const bool has_map = population->white_count > 0 && population->model->point_count > 1;
    PbBox box =
        pb_document_take(document, fmax(pb_pareto_height(summary, size), has_map ? 118 : 0) + 4);
    if (has_map) {
        double cd_m2[PB_MAX_POINTS];
        for (size_t i = 0; i < population->model->point_count; i++)
            cd_m2[i] = population->white_sums[i] / (double)population->white_count;
        g_autofree char *title =
            g_strdup_printf("Mean white, cd/m2 (n = %zu)", population->white_count);
        box.width -= 190;
        pb_panel_map_draw(document->canvas, (PbBox){box.x + box.width + 15, box.y, 175, 116}, title,
                          population->model, cd_m2, size);
    }
    pb_pareto_draw(document->canvas, box, summary, size);
}

/* Side by side. It takes the plots over. */
static void draw_row(PbDocument *document, GPtrArray *plots, const double shares[MOST_IN_A_ROW],
                     double height) {
    PbBox box = plots->len > 0 ? pb_document_take(document, height) : (PbBox){0};
    for (guint i = 0; i < plots->len && i < MOST_IN_A_ROW; i++) {
        box.width = shares[i] * document->width;
        pb_plot_draw(plots->pdata[i], document->canvas,
                     (PbBox){box.x, box.y, box.width - 2, height - 4}, PB_SMALL_PRINT);
        box.x += box.width;
    }
    g_ptr_array_unref(plots);
}

static void draw_colors(PbDocument *document, const PbSummary *summary) {
    GPtrArray *const plots = pb_plots_new();
    for (PbColor color = PB_RED; color < PB_COLOR_COUNT; color++) {
        PbPlot *const plot = pb_color_scatter_plot(summary, color);
        if (plot)
            g_ptr_array_add(plots, plot);
    }
    draw_row(document, plots, (const double[]){0.25, 0.25, 0.25, 0.25}, 116);
}

static void draw_items(PbDocument *document, const PbSummary *summary) {
    const bool compares = summary->breakdowns[PB_BY_STATION]->len > 1;
    g_autofree char *legend = g_strdup_printf(
        "A histogram's dashed lines are the limits. A control chart has its mean and its "
        "limits at 3 deviations; a ring is a signal: (1) %s, (2) %s, (3) %s, (4) %s.%s",
        PB_RUN_RULES[1], PB_RUN_RULES[2], PB_RUN_RULES[3], PB_RUN_RULES[4],
        compares ? " A station's mean has two standard errors, and a ring if it stands out." : "");
    pb_document_heading(document, "Distribution and course of each item", CHART_HEIGHT + 24);
    pb_document_paragraph(document, (PbTextStyle){.size = PB_SMALL_PRINT, .ink = PB_INK_GRAY},
                          legend);
    document->y += 3;
    for (guint i = 0; i < summary->items->len; i++) {
        const PbItemSummary *const item = &g_array_index(summary->items, PbItemSummary, i);
        if (item->values->len == 0)
            continue;
        draw_row(document, pb_item_plots(summary, item),
                 compares ? (const double[MOST_IN_A_ROW]){0.32, 0.44, 0.24}
                          : (const double[MOST_IN_A_ROW]){0.38, 0.62},
                 CHART_HEIGHT);
    }
}

static void write_part(PbDocument *document, const PbSummary *summary, bool is_period) {
    const PbPopulation *const population = summary->population;
    write_identity(document, summary);
    draw_headlines(document, &summary->yield);
    if (summary->yield.units > 0) {
        draw_overview(document, summary);
        draw_colors(document, summary);
        pb_write_capability_table(document, summary);
    }
    document->y += 5;
    pb_document_lines(document, "Method", pb_summary_method(summary));
    if (summary->yield.units == 0)
        return;
    PbProcedures tested = 0;
    for (guint i = 0; i < population->units->len; i++)
        tested |= ((const PbUnit *)population->units->pdata[i])->outcome.tested;
    pb_document_lines(document, "Assumed", pb_model_assumptions(population->model, tested));
    /* Under the figures if there is room, so that they need no page of their own. */
    const bool signs_here = pb_document_room(document) >= PB_SIGNATURES_HEIGHT;
    if (signs_here)
        pb_document_signatures(document);
    for (PbBreakdown by = 0; by < PB_BREAKDOWNS; by++)
        if (is_period || summary->breakdowns[by]->len > 1)
            pb_write_yield_table(document, summary, by);
    draw_items(document, summary);
    pb_write_unit_table(document, summary);
    if (!signs_here)
        pb_document_signatures(document);
}

bool pb_lot_report_save(const GPtrArray *summaries, const PbFilter *filter,
                        const PbLetterhead *letterhead, const char *path, GError **error) {
    const char *const kind = filter->lot ? "Lot report" : "Period report";
    g_autoptr(PbDocument) document = pb_document_new(letterhead, kind, 0, error);
    if (!document)
        return false;
    write_selection(document, filter);
    if (summaries->len > 1)
        pb_write_parts_table(document, summaries);
    g_autofree char *title = g_strjoin(" ", kind, filter->lot, NULL);
    for (guint i = 0; i < summaries->len; i++) {
        const PbSummary *const summary = summaries->pdata[i];
        if (i > 0)
            pb_document_new_page(document);
        g_autofree char *part = pb_population_title(summary->population->model, false);
        g_autofree char *footer = g_strconcat(summary->population->simulated ? "SIMULATED. " : "",
                                              title, ": ", part, NULL);
        pb_document_set_footer(document, footer);
        write_part(document, summary, !filter->lot || filter->since || filter->until);
    }
    return pb_document_save(document, title, path, error);
}
