#include "reports/charts/panel_map.h"

#include "common/text/number.h"
#include "limits/patterns.h"

#include <math.h>

static const PbTextStyle TITLE = {.size = 11, .bold = true};

/* Writes the title, and returns the largest box of the panel's shape that fits under it. */
static PbBox fit_panel(PbCanvas *canvas, PbBox box, const char *title, double title_size,
                       const PbModel *model) {
    const double top =
        pb_canvas_text(canvas, box, (PbTextStyle){.size = title_size, .bold = true}, title) +
        title_size / 2;
    const double scale = fmin(box.width / model->width_mm, (box.height - top) / model->height_mm);
    const double width = scale * model->width_mm;
    return (PbBox){box.x + (box.width - width) / 2, box.y + top, width, scale * model->height_mm};
}

static PbPoint point_in(PbBox panel, const PbPlace *place) {
    return (PbPoint){panel.x + place->x * panel.width, panel.y + place->y * panel.height};
}

/* A dot with a label under it, or over it at the bottom edge, and never outside the panel. */
static void mark(PbCanvas *canvas, PbBox panel, const PbPlace *place, PbTextStyle style,
                 const char *text) {
    const PbPoint at = point_in(panel, place);
    const PbPoint size = pb_canvas_measure(canvas, 0, style, text);
    const double away = size.y / 2 + style.size / 3;
    const bool fits_under = at.y + away + size.y / 2 < panel.y + panel.height;
    pb_canvas_dot(canvas, at, style.size / 4, style.ink);
    style.align = PANGO_ALIGN_CENTER;
    const double x =
        fmax(fmin(at.x, panel.x + panel.width - size.x / 2 - 2), panel.x + size.x / 2 + 2);
    pb_canvas_label(canvas, (PbPoint){x, fits_under ? at.y + away : at.y - away}, style, text);
}

/* Text of that many characters by two lines must fit between the nearest two points. */
static double fitting_size(const PbModel *model, PbBox panel, double characters, double size) {
    for (size_t i = 0; i < model->point_count; i++) {
        for (size_t j = 0; j < i; j++) {
            const PbPoint a = point_in(panel, &model->points[i]);
            const PbPoint b = point_in(panel, &model->points[j]);
            size = fmin(size, fmax(fabs(a.x - b.x) / (0.7 * characters), fabs(a.y - b.y) / 2.2));
        }
    }
    return fmax(size, 3);
}

void pb_panel_map_draw(PbCanvas *canvas, PbBox box, const char *title, const PbModel *model,
                       const double *values, double text_size) {
    const PbBox panel = fit_panel(canvas, box, title, 1.15 * text_size, model);
    const double size = fitting_size(model, panel, 7, 1.1 * text_size);
    double min = NAN;
    double max = NAN;
    for (size_t i = 0; i < model->point_count; i++) {
        min = fmin(min, values[i]);
        max = fmax(max, values[i]);
    }
    pb_canvas_fill(canvas, panel, PB_INK_TINT);
    pb_canvas_frame(canvas, panel, PB_INK_GRAY, 0.7);
    for (size_t i = 0; i < model->point_count; i++) {
        const char *const sign = min == max         ? ""
                                 : values[i] == min ? "\u25BC"
                                 : values[i] == max ? "\u25B2"
                                                    : "";
        g_autofree char *text = g_strconcat(sign, pb_fixed(values[i], 1).text, NULL);
        mark(canvas, panel, &model->points[i], (PbTextStyle){.size = size, .bold = *sign}, text);
    }
}

static void draw_points(PbCanvas *canvas, PbBox box, const PbModel *model) {
    g_autofree char *title = g_strdup_printf(
        "%s %s: points on white, in mm from the top left of %s x %s", model->name, model->revision,
        pb_short(model->width_mm).text, pb_short(model->height_mm).text);
    const PbBox panel = fit_panel(canvas, box, title, TITLE.size, model);
    const double size = fitting_size(model, panel, 15, 9);
    pb_canvas_frame(canvas, panel, PB_INK_BLACK, 1);
    for (size_t i = 0; i < model->point_count; i++) {
        const PbPlace *const point = &model->points[i];
        g_autofree char *text =
            g_strdup_printf("%s: %s, %s", point->name, pb_fixed(point->x * model->width_mm, 1).text,
                            pb_fixed(point->y * model->height_mm, 1).text);
        mark(canvas, panel, point, (PbTextStyle){.size = size, .ink = PB_INK_BLUE}, text);
    }
}

static void fill_rgb(PbCanvas *canvas, PbBox box, PbRgb rgb) {
    cairo_set_source_rgb(canvas->cairo, rgb.level[0] / 255.0, rgb.level[1] / 255.0,
                         rgb.level[2] / 255.0);
    cairo_rectangle(canvas->cairo, box.x, box.y, box.width, box.height);
    cairo_fill(canvas->cairo);
}

static void draw_crosstalk(PbCanvas *canvas, PbBox box, const PbModel *model) {
    const PbPattern pattern = pb_model_crosstalk_window(model, 0);
    const double *const rect = pattern.rect;
    g_autofree char *title =
        g_strdup_printf("Crosstalk: window %d on gray %d, %s Hz", pattern.second.level[0],
                        pattern.first.level[0], pb_short(pattern.refresh_hz).text);
    const PbBox panel = fit_panel(canvas, box, title, TITLE.size, model);
    const PbTextStyle style = {.size = 9,
                               .ink = pattern.first.level[0] > 150 ? PB_INK_BLACK : PB_INK_WHITE};
    fill_rgb(canvas, panel, pattern.first);
    fill_rgb(canvas,
             (PbBox){panel.x + rect[0] * panel.width, panel.y + rect[1] * panel.height,
                     (rect[2] - rect[0]) * panel.width, (rect[3] - rect[1]) * panel.height},
             pattern.second);
    for (unsigned i = 0; i < PB_SPOT_COUNT; i++)
        if (model->crosstalk.used_spots & (1U << i))
            mark(canvas, panel, &model->crosstalk.spots[i], style, PB_SPOT_NAMES[i]);
}

static void draw_flicker(PbCanvas *canvas, PbBox box, const PbModel *model) {
    enum { COLUMNS = 8, ROWS = 4 };
    const PbPattern pattern = pb_model_flicker(model);
    g_autofree char *title = g_strdup_printf(
        "Flicker: %s sub-pixels of %d and %d, %s Hz", PB_LAYOUT_NAMES[pattern.layout],
        pattern.first.level[0], pattern.second.level[0], pb_short(pattern.refresh_hz).text);
    const double top = box.y + pb_canvas_text(canvas, box, TITLE, title) + TITLE.size / 2;
    const double pitch = box.width / COLUMNS;
    for (int i = 0; i < 3 * COLUMNS * ROWS; i++) {
        const int row = i / (3 * COLUMNS);
        const int column = i % (3 * COLUMNS);
        PbRgb lit = pb_gray(0);
        lit.level[i % 3] =
            pb_pattern_pixel(&pattern, model->pixels, column / 3, row, 0).level[i % 3];
        fill_rgb(canvas,
                 (PbBox){box.x + column * pitch / 3, top + row * pitch, pitch / 3 - 1, pitch - 1},
                 lit);
    }
}

bool pb_model_picture_save(const PbModel *model, const char *path, GError **error) {
    PbImageFormat format = PB_PNG;
    if (!pb_image_format_of(path, &format, error))
        return false;
    const double upper = fmin(608 * model->height_mm / model->width_mm, 500) + 40;
    g_autoptr(PbCanvas) canvas = pb_canvas_new(640, upper + 270);
    draw_points(canvas, (PbBox){16, 14, 608, upper}, model);
    draw_crosstalk(canvas, (PbBox){16, upper + 20, 294, 236}, model);
    draw_flicker(canvas, (PbBox){330, upper + 20, 294, 236}, model);
    return pb_canvas_save(canvas, path, format, model->name, error);
}
