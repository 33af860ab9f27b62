/* Pictures of a panel: figures at its points, and a model's points and patterns. */
#pragma once

#include "limits/model.h"
#include "reports/charts/canvas.h"

/* A value at each of the model's points; NAN where there is none. The lowest and the highest are
 * marked. */
void pb_panel_map_draw(PbCanvas *canvas, PbBox box, const char *title, const PbModel *model,
                       const double *values, double text_size);

/* The points, the crosstalk window with its spots, and the flicker pattern's sub-pixels, in the
 * format that the path's ending names. */
bool pb_model_picture_save(const PbModel *model, const char *path,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;
