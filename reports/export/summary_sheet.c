#include "reports/export/summary_sheet.h"

#include "reports/statistics/summary_text.h"

static void start_row(PbSheet *sheet, const PbSummary *summary) {
    sheet->text(sheet, summary->population->model->name, false);
    sheet->text(sheet, summary->population->model->revision, false);
    sheet->text(sheet, summary->population->simulated ? "yes" : "no", false);
}

static void write_yield(PbSheet *sheet, const PbSummary *summary) {
    const PbYield *const yield = &summary->yield;
    g_autoptr(GPtrArray) lines = pb_summary_caveats(summary);
    g_ptr_array_extend_and_steal(lines, pb_summary_method(summary));
    g_ptr_array_add(lines, NULL);
    g_autofree char *notes = g_strjoinv(" ", (char **)lines->pdata);
    start_row(sheet, summary);
    sheet->number(sheet, (double)yield->units, 0, false);
    sheet->number(sheet, (double)yield->first_passes, 0, false);
    sheet->number(sheet, (double)yield->final_passes, 0, false);
    sheet->number(sheet, 100 * pb_yield_first_pass(yield), 2, false);
    sheet->number(sheet, 100 * pb_yield_final(yield), 2, false);
    sheet->text(sheet, notes, false);
    sheet->end_row(sheet);
}

static void write_item(PbSheet *sheet, const PbSummary *summary, const PbItemSummary *item) {
    const PbCapability *const figures = &item->capability;
    const double indices[] = {
        figures->cp, figures->cpk, figures->cpk_interval.min, figures->cpk_interval.max,
        figures->pp, figures->ppk};
    start_row(sheet, summary);
    sheet->text(sheet, item->head.name, false);
    sheet->text(sheet, item->head.unit, false);
    sheet->number(sheet, item->head.limits.min, -1, false);
    sheet->number(sheet, item->head.limits.max, -1, false);
    sheet->number(sheet, (double)figures->n, 0, false);
    sheet->number(sheet, (double)item->first_failures, 0, item->first_failures > 0);
    sheet->number(sheet, figures->mean, item->head.decimals, false);
    sheet->number(sheet, figures->stdev, item->head.decimals + 1, false);
    for (size_t i = 0; i < G_N_ELEMENTS(indices); i++)
        sheet->number(sheet, indices[i], 2, false);
    sheet->text(sheet, figures->remark, false);
    sheet->end_row(sheet);
}

void pb_write_summary_pages(PbSheet *sheet, const GPtrArray *summaries) {
    sheet->start_page(sheet, "Summary");
    pb_sheet_words(sheet, "model revision simulated units passed_at_first passed_finally "
                          "first_pass_yield_percent final_yield_percent notes");
    sheet->end_row(sheet);
    for (guint i = 0; i < summaries->len; i++)
        write_yield(sheet, summaries->pdata[i]);
    sheet->start_page(sheet, "Capability");
    pb_sheet_words(sheet, "model revision simulated item unit min max n first_failures mean stdev "
                          "cp cpk cpk_low cpk_high pp ppk remark");
    sheet->end_row(sheet);
    for (guint i = 0; i < summaries->len; i++) {
        const PbSummary *const summary = summaries->pdata[i];
        for (guint j = 0; j < summary->items->len; j++)
            write_item(sheet, summary, &g_array_index(summary->items, PbItemSummary, j));
    }
}
