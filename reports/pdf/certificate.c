#include "reports/pdf/certificate.h"

#include "common/clock.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "reports/charts/chromaticity.h"
#include "reports/charts/panel_map.h"
#include "reports/records/run_notes.h"

#include <math.h>

static const double VERDICT_WIDTH = 150;

PbVerdict pb_certificate_verdict(const PbRun *run, const PbOutcome *outcome) {
    if (run->is_void)
        return PB_ERROR_VERDICT;
    const PbVerdict standing = pb_outcome_verdict(outcome);
    if (run->purpose != PB_FOR_PRODUCTION && standing != PB_FAIL)
        return run->verdict;
    return run->verdict == PB_PASS || standing == PB_FAIL ? standing : run->verdict;
}

/* PASS is an outline and all else is solid, so that they differ on a photocopy and from afar. */
static void draw_verdict(PbDocument *document, const PbRun *run, PbVerdict verdict) {
    static const char *const SIGNS[] = {"\u2714", "\u2718", "!", "?"};
    static const PbInk INKS[] = {PB_INK_GREEN, PB_INK_RED, PB_INK_AMBER, PB_INK_AMBER};
    const PbBox box = {document->left + document->width - VERDICT_WIDTH, PB_PAGE_MARGIN,
                       VERDICT_WIDTH, 32};
    const bool passed = verdict == PB_PASS;
    const char *const qualifier = run->simulated ? "SIMULATED"
                                  : run->partial ? "PARTIAL TEST"
                                                 : NULL;
    PbTextStyle style = {17, true, passed ? INKS[PB_PASS] : PB_INK_WHITE, PANGO_ALIGN_CENTER};
    g_autofree char *text =
        g_strjoin(" ", SIGNS[verdict], run->is_void ? "VOID" : PB_VERDICT_NAMES[verdict], NULL);
    if (!passed)
        pb_canvas_fill(document->canvas, box, INKS[verdict]);
    pb_canvas_frame(document->canvas, box, INKS[verdict], 2);
    pb_canvas_label(document->canvas,
                    (PbPoint){box.x + box.width / 2, box.y + (qualifier ? 12 : 16)}, style, text);
    style.size = 7;
    if (qualifier)
        pb_canvas_label(document->canvas, (PbPoint){box.x + box.width / 2, box.y + 26}, style,
                        qualifier);
}

static void write_identity(PbDocument *document, const PbCertificate *certificate) {
    const PbRun *const run = certificate->run;
    const char *const description = certificate->model->description;
    g_autofree char *model = g_strdup_printf("%s, revision %s%s%s", run->model, run->revision,
                                             *description ? "; " : "", description);
    g_autofree char *tested = pb_utc_readable(run->started);
    g_autofree char *plan = g_strdup_printf("%s, attempt %d", run->plan, run->attempt);
    g_autofree char *standing =
        run->purpose == PB_FOR_PRODUCTION ? pb_outcome_text(certificate->outcome) : NULL;
    const char *const no_station = run->facts.rejection.code ? NULL : "readings from a file";
    const char *const facts[] = {"Serial",   run->serial,
                                 "Model",    model,
                                 "Lot",      run->lot,
                                 "Tested",   tested,
                                 "Station",  run->station ? run->station : no_station,
                                 "Operator", run->operator_name,
                                 "Plan",     plan,
                                 "Standing", standing};
    pb_document_facts(document, facts, G_N_ELEMENTS(facts));
    g_autoptr(GPtrArray) caveats = pb_run_caveats(run);
    if (standing && !run->is_void && pb_outcome_verdict(certificate->outcome) != run->verdict)
        pb_text_add_once(
            caveats, "STANDING: this run alone gave %s. With its other runs, the unit stands %s.",
            PB_VERDICT_NAMES[run->verdict], standing);
    if (run->error)
        pb_text_add_once(caveats, "BENCH ERROR: %s", run->error);
    pb_document_notice(document, caveats);
}

static PbInk ink_of(PbItemVerdict verdict) {
    if (verdict == PB_ITEM_PASS || verdict == PB_ITEM_INFO)
        return PB_INK_BLACK;
    return verdict == PB_ITEM_FAIL ? PB_INK_RED : PB_INK_AMBER;
}

static void write_items(PbDocument *document, const PbRun *run) {
    enum { UNCERTAINTY_COLUMN = 2 };
    static const PbColumn ALL[] = {
        {"Item", 24, PANGO_ALIGN_LEFT},       {"Value", 10, PANGO_ALIGN_RIGHT},
        {"U (k = 2)", 10, PANGO_ALIGN_RIGHT}, {"Unit", 7, PANGO_ALIGN_LEFT},
        {"Min", 7.5, PANGO_ALIGN_RIGHT},      {"Typ", 7.5, PANGO_ALIGN_RIGHT},
        {"Max", 7.5, PANGO_ALIGN_RIGHT},      {"Margin", 9, PANGO_ALIGN_RIGHT},
        {"Verdict", 16, PANGO_ALIGN_CENTER},  {"Method", 31, PANGO_ALIGN_LEFT}};
    const size_t count = G_N_ELEMENTS(ALL) - !pb_run_has_uncertainty(run);
    size_t shown[G_N_ELEMENTS(ALL)];
    PbColumn columns[G_N_ELEMENTS(ALL)];
    for (size_t i = 0; i < count; i++) {
        shown[i] = i < UNCERTAINTY_COLUMN ? i : i + G_N_ELEMENTS(ALL) - count;
        columns[i] = ALL[shown[i]];
    }
    pb_document_table(document, columns, count);
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        const PbItemTexts texts = pb_item_texts(item);
        const PbNumberText margin = pb_fixed(pb_item_margin(item), item->decimals);
        const char *cells[] = {
            item->name,     texts.value.text, texts.uncertainty.text,
            item->unit,     texts.min.text,   texts.typ.text,
            texts.max.text, margin.text,      PB_ITEM_VERDICT_NAMES[item->verdict],
            item->method};
        for (size_t j = 0; j < count; j++)
            cells[j] = cells[shown[j]];
        pb_document_row(document, cells, ink_of(item->verdict));
    }
    document->y += 7;
}

static GPtrArray *list_decision_rule(const PbRun *run) {
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    const char *const rule = pb_decision_rule_text(&run->facts.uncertainty);
    if (!run->facts.rejection.code)
        pb_text_add_once(lines, "%s%s%s", rule ? rule : "", rule ? " " : "",
                         pb_run_has_uncertainty(run) ? "" : "Measurement uncertainty: not stated.");
    return lines;
}

static PbPlot *plot_colors(const PbCertificate *certificate) {
    g_autoptr(PbPlot) plot =
        pb_chromaticity_plot("Chromaticity and its limits", certificate->model);
    GArray *const triangle = pb_plot_series(plot, PB_PLOT_THIN_LINE, PB_INK_BLUE);
    GArray *const dots = pb_plot_series(plot, PB_PLOT_DOTS, PB_INK_BLACK);
    for (PbColor color = PB_RED; color < PB_COLOR_COUNT; color++) {
        const PbItem *const x = pb_run_item(certificate->run, pb_color_item_name(color, 0));
        const PbItem *const y = pb_run_item(certificate->run, pb_color_item_name(color, 1));
        if (x && y)
            pb_plot_point(dots, x->value, y->value);
    }
    for (guint i = 0; dots->len == PB_COLOR_COUNT && i < 4; i++)
        g_array_append_val(triangle, g_array_index(dots, PbPoint, i % 3));
    return dots->len > 0 ? g_steal_pointer(&plot) : NULL;
}

static PbPlot *plot_white(const PbCertificate *certificate) {
    const PbItem *const x = pb_run_item(certificate->run, "white_x");
    const PbItem *const y = pb_run_item(certificate->run, "white_y");
    g_autoptr(PbPlot) plot = pb_plot_new("White in its limits", "x", "y");
    if (!x || !y || isnan(x->value + y->value) ||
        !pb_chromaticity_add_box(plot, certificate->model, PB_WHITE))
        return NULL;
    pb_plot_point(pb_plot_series(plot, PB_PLOT_DOTS, PB_INK_BLACK), x->value, y->value);
    return g_steal_pointer(&plot);
}

/* Three figures to a row. */
static PbBox next_figure(PbDocument *document, PbBox *row, size_t index) {
    const double gap = 8;
    if (index % 3 == 0)
        *row = pb_document_take(document, 126);
    const double width = (row->width - 2 * gap) / 3;
    return (PbBox){row->x + (double)(index % 3) * (width + gap), row->y, width, row->height - 4};
}

static void draw_figures(PbDocument *document, const PbCertificate *certificate) {
    PbBox row = {0};
    size_t count = 0;
    double cd_m2[PB_MAX_POINTS];
    if (pb_run_whites(certificate->run, certificate->model, cd_m2) > 1) {
        const PbBox box = next_figure(document, &row, count++);
        pb_panel_map_draw(document->canvas, box, "White, cd/m2", certificate->model, cd_m2,
                          PB_SMALL_PRINT);
    }
    g_autoptr(PbPlot) colors = plot_colors(certificate);
    g_autoptr(PbPlot) white = plot_white(certificate);
    for (guint i = 0; i < 2 + certificate->signals->len; i++) {
        const PbPlot *const plot = i == 0   ? colors
                                   : i == 1 ? white
                                            : certificate->signals->pdata[i - 2];
        if (plot)
            pb_plot_draw(plot, document->canvas, next_figure(document, &row, count++),
                         PB_SMALL_PRINT);
    }
}

static GPtrArray *list_others(const PbCertificate *certificate) {
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < certificate->others->len; i++) {
        const PbRun *const other = certificate->others->pdata[i];
        g_autofree char *when = pb_utc_readable(other->started);
        g_autofree char *failed = pb_run_item_names(other, PB_ITEM_FAIL, ", ");
        const bool had_open_failure = pb_run_reported_verdict(other) != other->verdict;
        g_ptr_array_add(
            lines, g_strdup_printf("%s: %s %s, plan %s, attempt %d: %s%s%s%s%s%s", when,
                                   other->model, other->revision, other->plan, other->attempt,
                                   PB_VERDICT_NAMES[other->verdict], *failed ? " on " : "", failed,
                                   had_open_failure ? " alone, while the unit stood FAIL" : "",
                                   other->simulated ? " (simulated)" : "",
                                   other->is_void ? " (void)" : ""));
    }
    return lines;
}

bool pb_certificate_save(const PbCertificate *certificate, const PbLetterhead *letterhead,
                         const char *path, GError **error) {
    const PbRun *const run = certificate->run;
    g_autoptr(PbDocument) document =
        pb_document_new(letterhead, "Optical test certificate", VERDICT_WIDTH + 10, error);
    if (!document)
        return false;
    g_autofree char *footer = g_strdup_printf("Run %s; model file SHA-256 %.16s; panelbench %s",
                                              run->id, run->model_digest, run->version);
    pb_document_set_footer(document, footer);
    draw_verdict(document, run, pb_certificate_verdict(run, certificate->outcome));
    write_identity(document, certificate);
    write_items(document, run);
    draw_figures(document, certificate);
    pb_document_lines(document, "Remarks", pb_run_remarks(run));
    pb_document_lines(document, "Decision rule", list_decision_rule(run));
    pb_document_lines(document, "Other runs", list_others(certificate));
    pb_document_lines(document, "Instruments", pb_run_instruments(run));
    pb_document_lines(document, "Conditions", pb_run_conditions(run, certificate->model));
    pb_document_lines(document, "Assumed",
                      pb_model_assumptions(certificate->model, run->procedures));
    pb_document_signatures(document);
    g_autofree char *title = g_strdup_printf("Certificate of %s", run->serial);
    return pb_document_save(document, title, path, error);
}
