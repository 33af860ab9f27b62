/* A chart on two axes: put together from series, rules and labels, then drawn into any box. */
#pragma once

#include "common/text/ini.h"
#include "reports/charts/canvas.h"

typedef enum {
    PB_PLOT_LINE,
    PB_PLOT_THIN_LINE,
    PB_PLOT_DASHES,
    PB_PLOT_DOTS,
    PB_PLOT_RINGS,
    PB_PLOT_BARS, /* centred on evenly spaced points, at least two */
} PbPlotStyle;

typedef struct {
    char *title, *x_label, *y_label;
    PbRange x, y;     /* an end that is NAN follows the data and the rules */
    bool counts_in_x; /* its ticks are whole numbers */
    bool counts_in_y;
    GPtrArray *series;
    GArray *marks;
} PbPlot;

PbPlot *pb_plot_new(const char *title, const char *x_label, const char *y_label);
void pb_plot_free(PbPlot *plot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbPlot, pb_plot_free)

/* A new series, for pb_plot_point(). It is the plot's. */
GArray *pb_plot_series(PbPlot *plot, PbPlotStyle style, PbInk ink);
void pb_plot_point(GArray *series, double x, double y);

/* A dashed line right across, at a y or at an x. NAN draws none; the text may be NULL. */
void pb_plot_level(PbPlot *plot, double y, PbInk ink, const char *text);
void pb_plot_upright(PbPlot *plot, double x, PbInk ink, const char *text);

/* Text beside a point, kept inside the axes, and left out if it would cover other text. */
void pb_plot_label(PbPlot *plot, PbPoint point, PbInk ink, const char *text);

void pb_plot_draw(const PbPlot *plot, PbCanvas *canvas, PbBox box, double text_size);

/* Plots one above the other, in the format that the path's ending names. */
bool pb_plots_save(const GPtrArray *plots, const char *path,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* An array that owns its PbPlot pointers. */
GPtrArray *pb_plots_new(void);
