/* Charts of a population's figures. */
#pragma once

#include "reports/charts/plot.h"
#include "reports/statistics/summary.h"

/* For an item that has values: its histogram, its control chart and, with several stations, the
 * mean of each at its number in the summary's list. An array that owns them. */
GPtrArray *pb_item_plots(const PbSummary *summary, const PbItemSummary *item);

/* One colour of every unit, close up, in its limits. NULL if no unit has it. */
PbPlot *pb_color_scatter_plot(const PbSummary *summary, PbColor color);

/* A bar for each cause, the rarest of many as one, with the running share. */
double pb_pareto_height(const PbSummary *summary, double text_size);
void pb_pareto_draw(PbCanvas *canvas, PbBox box, const PbSummary *summary, double text_size);
