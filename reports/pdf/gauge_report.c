#include "reports/pdf/gauge_report.h"

#include "common/text/number.h"
#include "reports/charts/plot.h"

#include <math.h>

static const double CHART_HEIGHT = 105;

static const char METHOD[] =
    "A crossed study by analysis of variance. The interaction is pooled with repeatability where "
    "its p is over 0.05. The columns Repeat., Reprod., R&R and Parts are standard deviations.\n"
    "% study is R&R over the total deviation, and % tolerance is 6 R&R over max - min. Categories "
    "are 1.41 Parts over R&R; 5 or more tell parts apart well.\n"
    "The rating is by % tolerance where there is one, and else by % study: acceptable under 10, "
    "marginal up to 30. It is undetermined where no reading varied, since the resolution is then "
    "too coarse to tell.";

static void write_names(PbDocument *document, const char *title, const GPtrArray *names) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < names->len; i++)
        g_string_append_printf(text, "%u: %s%s", i + 1, (const char *)names->pdata[i],
                               i + 1 == names->len ? ""
                               : i % 10 == 9       ? "\n"
                                                   : ";  ");
    pb_document_entry(document, title, text->str, PB_SMALL_PRINT);
}

static void write_overview(PbDocument *document, const GPtrArray *gauges) {
    static const double SHARES[PB_GAUGE_COLUMNS] = {25, 7, 11, 11, 11, 11, 9, 13, 12, 15};
    PbColumn columns[PB_GAUGE_COLUMNS];
    for (size_t i = 0; i < PB_GAUGE_COLUMNS; i++)
        columns[i] =
            (PbColumn){PB_GAUGE_HEADINGS[i], SHARES[i],
                       i < 2 || i + 1 == PB_GAUGE_COLUMNS ? PANGO_ALIGN_LEFT : PANGO_ALIGN_RIGHT};
    pb_document_table(document, columns, PB_GAUGE_COLUMNS);
    for (guint i = 0; i < gauges->len; i++) {
        const char *const rating = pb_gauge_rating(gauges->pdata[i]);
        g_auto(GStrv) cells = pb_gauge_cells(gauges->pdata[i]);
        pb_document_row(document, (const char *const *)cells,
                        g_str_equal(rating, "acceptable")     ? PB_INK_BLACK
                        : g_str_equal(rating, "unacceptable") ? PB_INK_RED
                                                              : PB_INK_AMBER);
    }
    document->y += 6;
}

static void write_anova(PbDocument *document, const PbGauge *gauge) {
    static const PbColumn COLUMNS[] = {{"Source", 2, PANGO_ALIGN_LEFT},
                                       {"Freedom", 1, PANGO_ALIGN_RIGHT},
                                       {"Sum of squares", 1.5, PANGO_ALIGN_RIGHT},
                                       {"Mean square", 1.5, PANGO_ALIGN_RIGHT},
                                       {"F", 1, PANGO_ALIGN_RIGHT},
                                       {"p", 1, PANGO_ALIGN_RIGHT}};
    pb_document_table(document, COLUMNS, G_N_ELEMENTS(COLUMNS));
    for (PbSource source = 0; source < PB_SOURCES; source++) {
        const PbAnovaRow *const row = &gauge->anova[source];
        if (row->freedom > 0)
            pb_document_row(
                document,
                (const char *const[]){
                    source == PB_OF_INTERACTION && gauge->is_pooled ? "interaction (pooled)"
                                                                    : PB_SOURCE_NAMES[source],
                    pb_fixed(row->freedom, 0).text, pb_significant(row->squares, 5).text,
                    pb_significant(row->mean_square, 5).text, pb_fixed(row->f, 2).text,
                    pb_fixed(row->p, 3).text},
                PB_INK_BLACK);
    }
    document->y += 5;
}

/* By part it shows the values, and by appraiser their distance from each part's mean. */
static PbPlot *plot_trials(const PbGauge *gauge, bool by_part) {
    const GPtrArray *const names = by_part ? gauge->parts : gauge->appraisers;
    const PbTrial *const trials = &g_array_index(gauge->trials, PbTrial, 0);
    g_autofree double *means = g_new0(double, gauge->parts->len);
    for (guint i = 0; i < gauge->trials->len; i++)
        means[trials[i].part] += trials[i].value * gauge->parts->len / gauge->trials->len;
    PbPlot *const plot = pb_plot_new(by_part ? "Values" : "Less each part's mean",
                                     by_part ? "part" : "appraiser", gauge->unit);
    plot->x = (PbRange){0.5, names->len + 0.5};
    plot->counts_in_x = true;
    GArray *const dots = pb_plot_series(plot, PB_PLOT_DOTS, PB_INK_BLUE);
    for (guint i = 0; i < gauge->trials->len; i++) {
        const PbTrial *const trial = &trials[i];
        const double within = by_part ? (trial->appraiser + 0.5) / gauge->appraisers->len
                                      : (trial->part + 0.5) / gauge->parts->len;
        pb_plot_point(dots, (by_part ? trial->part : trial->appraiser) + 0.75 + within / 2,
                      by_part ? trial->value : pb_round(trial->value - means[trial->part], 10));
    }
    if (!by_part)
        pb_plot_level(plot, 0, PB_INK_GRAY, NULL);
    return plot;
}

static void write_gauge(PbDocument *document, const PbGauge *gauge) {
    g_autofree char *title = g_strdup_printf("%s: %s", gauge->name, pb_gauge_rating(gauge));
    pb_document_heading(document, title, CHART_HEIGHT + 60);
    write_anova(document, gauge);
    const PbBox box = pb_document_take(document, CHART_HEIGHT);
    for (int i = 0; i < 2; i++) {
        g_autoptr(PbPlot) plot = plot_trials(gauge, i == 0);
        pb_plot_draw(plot, document->canvas,
                     (PbBox){box.x + i * box.width / 2, box.y, box.width / 2, box.height},
                     PB_SMALL_PRINT);
    }
}

bool pb_gauge_report_save(const GPtrArray *gauges, const char *subject,
                          const PbLetterhead *letterhead, const char *path, GError **error) {
    static const char TITLE[] = "Gauge repeatability and reproducibility";
    g_autoptr(PbDocument) document = pb_document_new(letterhead, TITLE, 0, error);
    if (!document)
        return false;
    const PbGauge *const first = gauges->pdata[0];
    g_autofree char *design = g_strdup_printf(
        "%u parts, %u appraiser%s, %zu trials each", first->parts->len, first->appraisers->len,
        first->appraisers->len == 1 ? " (so no reproducibility)" : "s", first->repeats);
    pb_document_set_footer(document, subject);
    pb_document_facts(document, (const char *const[]){"Of", subject, "Design", design}, 4);
    write_overview(document, gauges);
    pb_document_entry(document, "Method", METHOD, PB_SMALL_PRINT);
    write_names(document, "Parts", first->parts);
    write_names(document, "Appraisers", first->appraisers);
    for (guint i = 0; i < gauges->len; i++)
        write_gauge(document, gauges->pdata[i]);
    pb_document_signatures(document);
    return pb_document_save(document, TITLE, path, error);
}
