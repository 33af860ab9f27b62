#include "reports/charts/chromaticity.h"

#include "common/optics/cie1931.h"

#include <math.h>

const char *pb_color_item_name(PbColor color, int axis) {
    g_autofree char *name = g_strconcat(PB_COLOR_NAMES[color], axis == 0 ? "_x" : "_y", NULL);
    return g_intern_string(name);
}

bool pb_chromaticity_add_box(PbPlot *plot, const PbModel *model, PbColor color) {
    const PbLimits *const x = &pb_model_item(model, pb_color_item_name(color, 0))->limits;
    const PbLimits *const y = &pb_model_item(model, pb_color_item_name(color, 1))->limits;
    if (isnan(x->min + x->max + y->min + y->max))
        return false;
    GArray *const box = pb_plot_series(plot, PB_PLOT_THIN_LINE, PB_INK_RED);
    for (int corner = 0; corner <= 4; corner++)
        pb_plot_point(box, (corner + 1) & 2 ? x->max : x->min, corner & 2 ? y->max : y->min);
    return true;
}

PbPlot *pb_chromaticity_plot(const char *title, const PbModel *model) {
    PbPlot *const plot = pb_plot_new(title, "x", "y");
    plot->x = (PbRange){0, 0.8};
    plot->y = (PbRange){0, 0.9};
    GArray *const locus = pb_plot_series(plot, PB_PLOT_THIN_LINE, PB_INK_GRAY);
    for (int nm = 400; nm <= 702; nm += 2) {
        const double *const xyz = PB_CIE1931[(nm > 700 ? 400 : nm) - PB_CIE1931_FIRST_NM];
        const double sum = xyz[0] + xyz[1] + xyz[2];
        pb_plot_point(locus, xyz[0] / sum, xyz[1] / sum);
    }
    for (PbColor color = PB_RED; model && color < PB_COLOR_COUNT; color++)
        pb_chromaticity_add_box(plot, model, color);
    return plot;
}
