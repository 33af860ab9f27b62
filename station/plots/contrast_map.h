/* The polar plot of equal contrast. */
#pragma once

#include "reports/charts/plot.h"
#include "station/analysis/iso_contrast.h"

/* The map above `sections`, which may be NULL, in the format that the path's ending names. */
bool pb_contrast_map_save(const PbContrastField *field, const PbPlot *sections, const char *path,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;
