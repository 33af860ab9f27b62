#include "reports/charts/plot.h"

#include "common/text/number.h"

#include <math.h>

typedef struct {
    PbPlotStyle style;
    PbInk ink;
    GArray *points;
} Series;

/* A rule has NAN for the coordinate along which it runs. */
typedef struct {
    PbPoint point;
    PbInk ink;
    char *text;
} Mark;

static void free_series(void *data) {
    g_array_unref(((Series *)data)->points);
    g_free(data);
}

static void clear_mark(void *data) {
    g_free(((Mark *)data)->text);
}

PbPlot *pb_plot_new(const char *title, const char *x_label, const char *y_label) {
    PbPlot *const plot = g_new(PbPlot, 1);
    *plot = (PbPlot){g_strdup(title),
                     g_strdup(x_label),
                     g_strdup(y_label),
                     .x = {NAN, NAN},
                     .y = {NAN, NAN},
                     .series = g_ptr_array_new_with_free_func(free_series),
                     .marks = g_array_new(FALSE, FALSE, sizeof(Mark))};
    g_array_set_clear_func(plot->marks, clear_mark);
    return plot;
}

void pb_plot_free(PbPlot *plot) {
    g_free(plot->title);
    g_free(plot->x_label);
    g_free(plot->y_label);
    g_ptr_array_unref(plot->series);
    g_array_unref(plot->marks);
    g_free(plot);
}

GPtrArray *pb_plots_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)pb_plot_free);
}

GArray *pb_plot_series(PbPlot *plot, PbPlotStyle style, PbInk ink) {
    Series *const series = g_new(Series, 1);
    *series = (Series){style, ink, g_array_new(FALSE, FALSE, sizeof(PbPoint))};
    g_ptr_array_add(plot->series, series);
    return series->points;
}

void pb_plot_point(GArray *series, double x, double y) {
    if (isfinite(x) && isfinite(y))
        g_array_append_vals(series, &(PbPoint){x, y}, 1);
}

void pb_plot_label(PbPlot *plot, PbPoint point, PbInk ink, const char *text) {
    if (!isnan(point.x) || !isnan(point.y))
        g_array_append_vals(plot->marks, &(Mark){point, ink, g_strdup(text)}, 1);
}

void pb_plot_level(PbPlot *plot, double y, PbInk ink, const char *text) {
    pb_plot_label(plot, (PbPoint){NAN, y}, ink, text);
}

void pb_plot_upright(PbPlot *plot, double x, PbInk ink, const char *text) {
    pb_plot_label(plot, (PbPoint){x, NAN}, ink, text);
}

typedef struct {
    PbRange range;
    double step; /* between ticks */
} Axis;

typedef struct {
    PbCanvas *canvas;
    PbBox area;
    Axis x, y;
    PbTextStyle text;
    GArray *texts; /* of PbBox: what is written inside the axes so far */
} Frame;

static void widen(PbRange ranges[2], PbPoint point) {
    ranges[0] = (PbRange){fmin(ranges[0].min, point.x), fmax(ranges[0].max, point.x)};
    ranges[1] = (PbRange){fmin(ranges[1].min, point.y), fmax(ranges[1].max, point.y)};
}

static void find_extent(const PbPlot *plot, PbRange ranges[2]) {
    ranges[0] = ranges[1] = (PbRange){NAN, NAN};
    for (guint i = 0; i < plot->series->len; i++) {
        const GArray *const points = ((const Series *)plot->series->pdata[i])->points;
        for (guint j = 0; j < points->len; j++)
            widen(ranges, g_array_index(points, PbPoint, j));
    }
    for (guint i = 0; i < plot->marks->len; i++)
        widen(ranges, g_array_index(plot->marks, Mark, i).point);
}

static Axis make_axis(PbRange wanted, PbRange data, double ticks, bool counts) {
    PbRange range = {isnan(wanted.min) ? data.min : wanted.min,
                     isnan(wanted.max) ? data.max : wanted.max};
    if (!(range.max - range.min > 1e-9 * fabs(range.max))) {
        const double middle = isnan(range.min) ? 0 : range.min;
        const double half = middle == 0 ? 1 : fabs(middle) / 100;
        range = (PbRange){middle - half, middle + half};
    }
    const double margin = 0.07 * (range.max - range.min);
    range.min -= isnan(wanted.min) ? margin : 0;
    range.max += isnan(wanted.max) ? margin : 0;
    const double rough = (range.max - range.min) / fmax(ticks, 3);
    const double power = pow(10, floor(log10(rough)));
    const double step = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : 2);
    return (Axis){range, counts ? fmax(step, 1) : step};
}

static double share_of(const Axis *axis, double value) {
    return CLAMP((value - axis->range.min) / (axis->range.max - axis->range.min), -10, 10);
}

static PbPoint place(const Frame *frame, PbPoint point) {
    return (PbPoint){frame->area.x + frame->area.width * share_of(&frame->x, point.x),
                     frame->area.y + frame->area.height * (1 - share_of(&frame->y, point.y))};
}

static size_t list_ticks(const Axis *axis, double ticks[64]) {
    const double first = ceil(axis->range.min / axis->step - 1e-9);
    size_t count = 0;
    for (; count < 64 && (first + (double)count - 1e-9) * axis->step <= axis->range.max; count++)
        ticks[count] = (first + (double)count) * axis->step;
    return count;
}

static PbNumberText tick_text(const Axis *axis, double tick) {
    const double decimals = -floor(log10(axis->step) + 1e-9);
    return decimals > 6 || decimals < -8 ? pb_short(tick) : pb_fixed(tick, (int)fmax(decimals, 0));
}

static double widest_tick(PbCanvas *canvas, const Axis *axis, PbTextStyle style) {
    double ticks[64];
    double widest = 0;
    for (size_t i = 0, count = list_ticks(axis, ticks); i < count; i++)
        widest =
            fmax(widest, pb_canvas_measure(canvas, 0, style, tick_text(axis, ticks[i]).text).x);
    return widest;
}

static void draw_grid(const Frame *frame) {
    const PbBox area = frame->area;
    PbTextStyle style = frame->text;
    double ticks[64];
    style.align = PANGO_ALIGN_CENTER;
    for (size_t i = 0, count = list_ticks(&frame->x, ticks); i < count; i++) {
        const double x = place(frame, (PbPoint){ticks[i], 0}).x;
        pb_canvas_line(frame->canvas, (PbPoint){x, area.y}, (PbPoint){x, area.y + area.height},
                       PB_INK_TINT, 0.5);
        pb_canvas_label(frame->canvas, (PbPoint){x, area.y + area.height + 0.9 * style.size}, style,
                        tick_text(&frame->x, ticks[i]).text);
    }
    style.align = PANGO_ALIGN_RIGHT;
    for (size_t i = 0, count = list_ticks(&frame->y, ticks); i < count; i++) {
        const double y = place(frame, (PbPoint){0, ticks[i]}).y;
        pb_canvas_line(frame->canvas, (PbPoint){area.x, y}, (PbPoint){area.x + area.width, y},
                       PB_INK_TINT, 0.5);
        pb_canvas_label(frame->canvas, (PbPoint){area.x - 3, y}, style,
                        tick_text(&frame->y, ticks[i]).text);
    }
}

static void set_dashes(cairo_t *cairo, bool dashed) {
    cairo_set_dash(cairo, (const double[]){3, 2}, dashed ? 2 : 0, 0);
}

static void draw_series(const Frame *frame, const Series *series) {
    PbCanvas *const canvas = frame->canvas;
    const PbPoint *const points = &g_array_index(series->points, PbPoint, 0);
    const double radius = frame->text.size * (series->points->len > 200 ? 0.12 : 0.24);
    for (guint i = 0; i < series->points->len; i++) {
        const PbPoint at = place(frame, points[i]);
        if (series->style == PB_PLOT_BARS) {
            const double width = place(frame, points[1]).x - place(frame, points[0]).x;
            const double base = place(frame, (PbPoint){0, 0}).y;
            pb_canvas_fill(canvas, (PbBox){at.x - 0.46 * width, at.y, 0.92 * width, base - at.y},
                           series->ink);
        } else if (series->style == PB_PLOT_DOTS) {
            pb_canvas_dot(canvas, at, radius, series->ink);
        } else if (series->style == PB_PLOT_RINGS) {
            cairo_new_sub_path(canvas->cairo);
            cairo_arc(canvas->cairo, at.x, at.y,
                      (series->points->len > 40 ? 0.22 : 0.42) * frame->text.size, 0, 2 * G_PI);
        } else {
            cairo_line_to(canvas->cairo, at.x, at.y);
        }
    }
    pb_canvas_ink(canvas, series->ink);
    cairo_set_line_width(canvas->cairo, series->style == PB_PLOT_LINE ? 1 : 0.6);
    set_dashes(canvas->cairo, series->style == PB_PLOT_DASHES);
    cairo_stroke(canvas->cairo);
    set_dashes(canvas->cairo, false);
}

static bool overlaps(const GArray *boxes, PbBox box) {
    for (guint i = 0; i < boxes->len; i++) {
        const PbBox other = g_array_index(boxes, PbBox, i);
        if (box.x < other.x + other.width + 2 && other.x < box.x + box.width + 2 &&
            box.y < other.y + other.height && other.y < box.y + box.height)
            return true;
    }
    return false;
}

/* Above and to the right of the point if there is room, else below it. */
static void write_beside(const Frame *frame, PbPoint at, const Mark *mark) {
    const PbBox area = frame->area;
    const PbTextStyle style = {frame->text.size, false, mark->ink, PANGO_ALIGN_LEFT};
    const PbPoint size = pb_canvas_measure(frame->canvas, 0, style, mark->text);
    const bool fits_right = at.x + 4 + size.x < area.x + area.width;
    for (int below = 0; below < 2; below++) {
        const double y = below ? at.y + 1 : at.y - size.y - 1;
        const PbBox box = {fmax(fits_right ? at.x + 4 : at.x - 4 - size.x, area.x + 1),
                           fmax(fmin(y, area.y + area.height - size.y), area.y + 1), size.x,
                           size.y};
        if (overlaps(frame->texts, box))
            continue;
        g_array_append_val(frame->texts, box);
        cairo_set_source_rgba(frame->canvas->cairo, 1, 1, 1, 0.8);
        cairo_rectangle(frame->canvas->cairo, box.x - 1, box.y, box.width + 2, box.height);
        cairo_fill(frame->canvas->cairo);
        pb_canvas_label(frame->canvas, (PbPoint){box.x, box.y + size.y / 2}, style, mark->text);
        return;
    }
}

static void draw_mark(const Frame *frame, const Mark *mark, bool as_text) {
    const PbBox area = frame->area;
    const bool is_level = isnan(mark->point.x);
    const bool is_upright = isnan(mark->point.y);
    const PbPoint at = place(frame, mark->point);
    const PbPoint from = {is_level ? area.x + area.width : at.x, is_upright ? area.y : at.y};
    const PbPoint to = {is_level ? area.x : at.x, is_upright ? area.y + area.height : at.y};
    if (as_text && mark->text)
        write_beside(frame, from, mark);
    if (as_text || (!is_level && !is_upright))
        return;
    set_dashes(frame->canvas->cairo, true);
    pb_canvas_line(frame->canvas, from, to, mark->ink, 0.6);
    set_dashes(frame->canvas->cairo, false);
}

static void draw_contents(const PbPlot *plot, const Frame *frame) {
    cairo_t *const cairo = frame->canvas->cairo;
    cairo_save(cairo);
    cairo_rectangle(cairo, frame->area.x, frame->area.y, frame->area.width, frame->area.height);
    cairo_clip(cairo);
    for (guint i = 0; i < plot->series->len; i++)
        draw_series(frame, plot->series->pdata[i]);
    for (int as_text = 0; as_text < 2; as_text++)
        for (guint i = 0; i < plot->marks->len; i++)
            draw_mark(frame, &g_array_index(plot->marks, Mark, i), as_text);
    cairo_restore(cairo);
    pb_canvas_frame(frame->canvas, frame->area, PB_INK_GRAY, 0.5);
}

static void draw_axis_labels(const PbPlot *plot, const Frame *frame, PbBox box) {
    PbTextStyle style = frame->text;
    style.align = PANGO_ALIGN_CENTER;
    cairo_t *const cairo = frame->canvas->cairo;
    pb_canvas_label(
        frame->canvas,
        (PbPoint){frame->area.x + frame->area.width / 2, box.y + box.height - 0.7 * style.size},
        style, plot->x_label);
    cairo_save(cairo);
    cairo_translate(cairo, box.x + 0.6 * style.size, frame->area.y + frame->area.height / 2);
    cairo_rotate(cairo, -G_PI / 2);
    pb_canvas_label(frame->canvas, (PbPoint){0, 0}, style, plot->y_label);
    cairo_restore(cairo);
}

void pb_plot_draw(const PbPlot *plot, PbCanvas *canvas, PbBox box, double text_size) {
    g_autoptr(GArray) texts = g_array_new(FALSE, FALSE, sizeof(PbBox));
    Frame frame = {canvas, .text = {text_size, false, PB_INK_GRAY, PANGO_ALIGN_LEFT},
                   .texts = texts};
    const double top =
        pb_canvas_text(canvas, box, (PbTextStyle){.size = 1.15 * text_size, .bold = true},
                       plot->title) +
        0.6 * text_size;
    PbRange extent[2];
    find_extent(plot, extent);
    const double height = box.height - top - 3 * text_size;
    frame.y = make_axis(plot->y, extent[1], height / (2.2 * text_size), plot->counts_in_y);
    const double left = widest_tick(canvas, &frame.y, frame.text) + 2 * text_size;
    const double width = box.width - left - 1.5 * text_size;
    frame.x = make_axis(plot->x, extent[0], width / (4 * text_size), plot->counts_in_x);
    const double tick_room = widest_tick(canvas, &frame.x, frame.text) + 1.5 * text_size;
    frame.x =
        make_axis(plot->x, extent[0], width / fmax(tick_room, 4 * text_size), plot->counts_in_x);
    frame.area = (PbBox){box.x + left, box.y + top, width, height};
    draw_grid(&frame);
    draw_contents(plot, &frame);
    draw_axis_labels(plot, &frame, box);
}

bool pb_plots_save(const GPtrArray *plots, const char *path, GError **error) {
    const PbBox each = {16, 14, 640, 290};
    PbImageFormat format = PB_PNG;
    if (!pb_image_format_of(path, &format, error))
        return false;
    g_autoptr(PbCanvas) canvas =
        pb_canvas_new(each.width + 2 * each.x, each.y + plots->len * (each.height + each.y));
    for (guint i = 0; i < plots->len; i++)
        pb_plot_draw(plots->pdata[i], canvas,
                     (PbBox){each.x, each.y + i * (each.height + each.y), each.width, each.height},
                     10);
    return pb_canvas_save(canvas, path, format, ((const PbPlot *)plots->pdata[0])->title, error);
}
