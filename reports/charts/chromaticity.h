/* The CIE 1931 diagram. */
#pragma once

#include "limits/model.h"
#include "reports/charts/plot.h"

/* With the spectral locus and, unless `model` is NULL, a box for each colour's limits. */
PbPlot *pb_chromaticity_plot(const char *title, const PbModel *model);

/* Adds one colour's box. False if it has no limits. */
bool pb_chromaticity_add_box(PbPlot *plot, const PbModel *model, PbColor color);

/* The name of a colour's item for x (axis 0) or y. It lives as long as the program. */
const char *pb_color_item_name(PbColor color, int axis);
