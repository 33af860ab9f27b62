#include "reports/charts/process.h"

#include "reports/charts/chromaticity.h"
#include "reports/statistics/summary_text.h"

#include <gsl/gsl_histogram.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { MAX_COLUMNS = 500, MAX_DOTS = 3000, MAX_CAUSES = 10 };

/* Bins are whole numbers of the values' last digit wide, or some would catch more by rounding
 * alone. */
static gsl_histogram *count_into_bins(const PbItemSummary *item) {
    const PbCapability *const figures = &item->capability;
    const PbLimits limits = item->head.limits;
    const double digit = pow(10, -item->head.decimals);
    const double shown = fmax(figures->max, limits.max) - fmin(figures->min, limits.min);
    const double wanted = fmax(
        (figures->max - figures->min) / CLAMP(ceil(sqrt((double)figures->n)), 7, 30), shown / 70);
    const double width = digit * fmax(ceil(wanted / digit), 1);
    /* An edge lies at the nearer limit, so that no bar holds both passes and failures there. */
    const bool max_is_nearer =
        limits.max - figures->mean < figures->mean - limits.min || isnan(limits.min);
    const double nearer = max_is_nearer ? limits.max + digit / 2 : limits.min - digit / 2;
    const double edge = isnan(nearer) ? figures->min - digit / 2 : nearer;
    const double from = edge + width * (floor((figures->min - edge) / width) - 1);
    const size_t count = (size_t)((figures->max - from) / width) + 2;
    gsl_histogram *const bins = gsl_histogram_alloc(count);
    gsl_histogram_set_ranges_uniform(bins, from, from + (double)count * width);
    for (guint i = 0; i < item->values->len; i++)
        gsl_histogram_increment(bins, g_array_index(item->values, double, i));
    return bins;
}

static PbPlot *histogram_plot(const PbItemSummary *item) {
    const PbCapability *const figures = &item->capability;
    PbPlot *const plot = pb_plot_new(item->head.name, item->head.unit, "units");
    plot->y.min = 0;
    plot->counts_in_y = true;
    gsl_histogram *const bins = count_into_bins(item);
    const double width = bins->range[1] - bins->range[0];
    GArray *const bars = pb_plot_series(plot, PB_PLOT_BARS, PB_INK_BLUE);
    for (size_t i = 0; i < bins->n; i++)
        pb_plot_point(bars, bins->range[i] + width / 2, bins->bin[i]);
    gsl_histogram_free(bins);
    GArray *const curve = pb_plot_series(plot, PB_PLOT_THIN_LINE, PB_INK_BLACK);
    for (int i = -30;
         figures->n >= PB_ENOUGH_FOR_CAPABILITY && figures->stdev > width / 2 && i <= 30; i++)
        pb_plot_point(curve, figures->mean + i * figures->stdev / 10,
                      (double)figures->n * width *
                          gsl_ran_gaussian_pdf(i * figures->stdev / 10, figures->stdev));
    pb_plot_upright(plot, item->head.limits.min, PB_INK_RED, "min");
    pb_plot_upright(plot, item->head.limits.max, PB_INK_RED, "max");
    return plot;
}

/* A long series is drawn as the extremes of each column, so that no outlier is lost. */
static void add_course(PbPlot *plot, const double *values, size_t count) {
    const size_t block = count / MAX_COLUMNS + 1;
    GArray *const line = pb_plot_series(plot, PB_PLOT_THIN_LINE, PB_INK_BLUE);
    for (size_t at = 0; at < count; at += block) {
        const size_t size = MIN(block, count - at);
        pb_plot_point(line, (double)at + 1, gsl_stats_min(values + at, 1, size));
        if (block > 1)
            pb_plot_point(line, (double)at + 1, gsl_stats_max(values + at, 1, size));
    }
    if (count <= 100)
        g_array_append_vals(pb_plot_series(plot, PB_PLOT_DOTS, PB_INK_BLUE), line->data, line->len);
}

static PbPlot *control_plot(const PbItemSummary *item) {
    const double *const values = (const double *)item->values->data;
    const guint signals = item->signals->len;
    const double mean = item->capability.mean;
    g_autofree char *title =
        item->chart_sigma > 0
            ? g_strdup_printf("Individuals: %u signal%s", signals, signals == 1 ? "" : "s")
            : g_strconcat("Individuals: no control limits, ",
                          isnan(item->chart_sigma) ? "too few units" : "no variation", NULL);
    PbPlot *const plot = pb_plot_new(title, "units, in the order of testing", item->head.unit);
    plot->x = (PbRange){0.5, item->values->len + 0.5};
    plot->counts_in_x = true;
    add_course(plot, values, item->values->len);
    pb_plot_level(plot, mean, PB_INK_GRAY, NULL);
    if (item->chart_sigma > 0) {
        pb_plot_level(plot, mean + 3 * item->chart_sigma, PB_INK_AMBER, "UCL");
        pb_plot_level(plot, mean - 3 * item->chart_sigma, PB_INK_AMBER, "LCL");
    }
    GArray *const rings = pb_plot_series(plot, PB_PLOT_RINGS, PB_INK_RED);
    for (guint i = 0; i < signals; i += signals / MAX_COLUMNS + 1) {
        const PbSignal signal = g_array_index(item->signals, PbSignal, i);
        const PbPoint point = {(double)signal.index + 1, values[signal.index]};
        g_array_append_val(rings, point);
        if (signals <= 20)
            pb_plot_label(plot, point, PB_INK_RED, pb_short(signal.rule).text);
    }
    return plot;
}

static const PbStationMean *mean_at(const PbItemSummary *item, const char *station) {
    for (guint i = 0; i < item->stations->len; i++)
        if (g_str_equal(g_array_index(item->stations, PbStationMean, i).station, station))
            return &g_array_index(item->stations, PbStationMean, i);
    return NULL;
}

static PbPlot *stations_plot(const PbSummary *summary, const PbItemSummary *item) {
    const GArray *const stations = summary->breakdowns[PB_BY_STATION];
    PbPlot *const plot = pb_plot_new("Stations' means", "station's number", item->head.unit);
    plot->x = (PbRange){0.5, stations->len + 0.5};
    plot->counts_in_x = true;
    for (guint i = 0; i < stations->len; i++) {
        const PbStationMean *const own =
            mean_at(item, g_array_index(stations, PbNamedYield, i).name);
        if (!own)
            continue;
        const PbInk ink = own->stands_out ? PB_INK_RED : PB_INK_BLUE;
        GArray *const bar = pb_plot_series(plot, PB_PLOT_LINE, ink);
        pb_plot_point(bar, i + 1, own->mean - 2 * own->error);
        pb_plot_point(bar, i + 1, own->mean + 2 * own->error);
        pb_plot_point(pb_plot_series(plot, PB_PLOT_DOTS, ink), i + 1, own->mean);
        if (own->stands_out)
            pb_plot_point(pb_plot_series(plot, PB_PLOT_RINGS, ink), i + 1, own->mean);
    }
    return plot;
}

GPtrArray *pb_item_plots(const PbSummary *summary, const PbItemSummary *item) {
    GPtrArray *const plots = pb_plots_new();
    g_ptr_array_add(plots, histogram_plot(item));
    g_ptr_array_add(plots, control_plot(item));
    if (summary->breakdowns[PB_BY_STATION]->len > 1)
        g_ptr_array_add(plots, stations_plot(summary, item));
    return plots;
}

PbPlot *pb_color_scatter_plot(const PbSummary *summary, PbColor color) {
    const PbItemSummary *const x = pb_summary_item(summary, pb_color_item_name(color, 0));
    const PbItemSummary *const y = pb_summary_item(summary, pb_color_item_name(color, 1));
    if (!x || !y || x->values->len == 0)
        return NULL;
    g_autofree char *title = g_strconcat("Colour of ", PB_COLOR_NAMES[color], NULL);
    PbPlot *const plot = pb_plot_new(title, "x", "y");
    pb_chromaticity_add_box(plot, summary->population->model, color);
    GArray *const dots = pb_plot_series(plot, PB_PLOT_DOTS, PB_INK_BLUE);
    const GPtrArray *const units = summary->population->units;
    /* Of very many, a sample of those that passed is drawn, and all that failed. */
    for (guint i = 0; i < units->len && dots->len < 4 * MAX_DOTS; i++) {
        const PbFinding *const across = pb_unit_finding(units->pdata[i], x->index);
        const PbFinding *const up = pb_unit_finding(units->pdata[i], y->index);
        if (across->station && up->station &&
            (i % (units->len / MAX_DOTS + 1) == 0 || across->failed_first || up->failed_first))
            pb_plot_point(dots, across->value, up->value);
    }
    return plot;
}

static double pareto_pitch(double text_size) {
    return 1.7 * text_size;
}

double pb_pareto_height(const PbSummary *summary, double text_size) {
    return pareto_pitch(text_size) * (CLAMP(summary->pareto->len, 1U, MAX_CAUSES) + 1.3);
}

static size_t units_from(const GArray *causes, guint first) {
    size_t units = 0;
    for (guint i = first; i < causes->len; i++)
        units += g_array_index(causes, PbCause, i).units;
    return units;
}

void pb_pareto_draw(PbCanvas *canvas, PbBox box, const PbSummary *summary, double text_size) {
    const GArray *const causes = summary->pareto;
    const guint rows = MIN(causes->len, MAX_CAUSES);
    const double pitch = pareto_pitch(text_size);
    const double all = (double)units_from(causes, 0);
    pb_canvas_text(canvas, box, (PbTextStyle){.size = 1.15 * text_size, .bold = true},
                   "Pareto of first-attempt failures: units, and running share");
    if (rows == 0)
        pb_canvas_label(canvas, (PbPoint){box.x, box.y + 1.6 * pitch},
                        (PbTextStyle){.size = text_size}, "No unit failed.");
    double so_far = 0;
    for (guint i = 0; i < rows; i++) {
        const bool is_rest = i + 1 == rows && causes->len > rows;
        const PbCause cause = is_rest ? (PbCause){"all others", units_from(causes, i)}
                                      : g_array_index(causes, PbCause, i);
        const double most =
            (double)MAX(g_array_index(causes, PbCause, 0).units, units_from(causes, rows - 1));
        const double y = box.y + (i + 1.6) * pitch;
        const PbBox bar = {box.x + 0.36 * box.width, y - 0.36 * pitch,
                           (0.64 * box.width - 10 * text_size) * (double)cause.units / most,
                           0.72 * pitch};
        PbTextStyle style = {.size = text_size, .align = PANGO_ALIGN_RIGHT};
        so_far += (double)cause.units;
        pb_canvas_fill(canvas, bar, PB_INK_RED);
        pb_canvas_label(canvas, (PbPoint){box.x + box.width, y}, style,
                        pb_percent_text(so_far / all).text);
        pb_canvas_label(canvas, (PbPoint){bar.x + bar.width + 3, y},
                        (PbTextStyle){.size = text_size, .bold = true},
                        pb_fixed((double)cause.units, 0).text);
        style.size *=
            fmin(1, (bar.x - 4 - box.x) / pb_canvas_measure(canvas, 0, style, cause.name).x);
        pb_canvas_label(canvas, (PbPoint){bar.x - 4, y}, style, cause.name);
    }
}
