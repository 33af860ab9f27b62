#include "station/plots/contrast_map.h"

#include "common/text/number.h"

#include <math.h>

static const char TITLE[] = "Lines of equal contrast";
static const double WIDTH = 672;
static const double MAP_HEIGHT = 560;
static const PbPoint CENTER = {336, 296};
static const double POINTS_PER_DEGREE = 2.5;

static PbPoint at_offset(double right_deg, double up_deg) {
    return (PbPoint){CENTER.x + POINTS_PER_DEGREE * right_deg,
                     CENTER.y - POINTS_PER_DEGREE * up_deg};
}

static PbPoint at_angles(double theta_deg, double phi_deg) {
    return at_offset(theta_deg * cos(phi_deg * G_PI / 180), theta_deg * sin(phi_deg * G_PI / 180));
}

static void shade_measured_area(PbCanvas *canvas, const PbContrastField *field) {
    for (int phi = 0; phi < 360; phi++) {
        int theta = 0;
        while (theta < 90 && !isnan(pb_contrast_field_at(field, theta + 1, phi) +
                                    pb_contrast_field_at(field, theta + 1, phi + 1)))
            theta++;
        const PbPoint edge[] = {at_angles(theta, phi), at_angles(theta, phi + 1)};
        cairo_move_to(canvas->cairo, CENTER.x, CENTER.y);
        cairo_line_to(canvas->cairo, edge[0].x, edge[0].y);
        cairo_line_to(canvas->cairo, edge[1].x, edge[1].y);
    }
    pb_canvas_ink(canvas, PB_INK_TINT);
    cairo_fill(canvas->cairo);
}

static void draw_grid(PbCanvas *canvas) {
    static const char *const SIDES[] = {"0 right", "90 up", "180 left", "270 down"};
    const PbTextStyle style = {9, false, PB_INK_GRAY, PANGO_ALIGN_CENTER};
    for (int theta = 10; theta <= 90; theta += 10) {
        cairo_new_path(canvas->cairo);
        cairo_arc(canvas->cairo, CENTER.x, CENTER.y, POINTS_PER_DEGREE * theta, 0, 2 * G_PI);
        pb_canvas_ink(canvas, theta == 90 ? PB_INK_GRAY : PB_INK_PALE);
        cairo_set_line_width(canvas->cairo, 0.6);
        cairo_stroke(canvas->cairo);
    }
    for (int phi = 0; phi < 360; phi += 30) {
        pb_canvas_line(canvas, CENTER, at_angles(90, phi), PB_INK_PALE, 0.6);
        pb_canvas_label(canvas, at_angles(phi % 180 == 0 ? 101 : 96, phi), style,
                        phi % 90 == 0 ? SIDES[phi / 90] : pb_short(phi).text);
    }
    for (int theta = 20; theta < 90; theta += 20)
        pb_canvas_label(canvas, at_offset(theta, -3), style, pb_short(theta).text);
}

/* Each level is labelled nearest to an azimuth of its own, so that labels keep apart. */
static void draw_level(PbCanvas *canvas, const PbContrastField *field, double contrast,
                       double label_phi_deg) {
    g_autoptr(GArray) pieces = pb_contrast_contour(field, contrast);
    const PbInk ink = contrast <= 10 ? PB_INK_RED : PB_INK_BLUE;
    PbPoint label = CENTER;
    double nearest = -INFINITY;
    for (guint i = 0; i < pieces->len; i++) {
        const PbContourPiece *const piece = &g_array_index(pieces, PbContourPiece, i);
        const PbPoint from = at_offset(piece->right_deg[0], piece->up_deg[0]);
        const PbPoint to = at_offset(piece->right_deg[1], piece->up_deg[1]);
        const double nearness =
            cos(atan2(piece->up_deg[0], piece->right_deg[0]) - label_phi_deg * G_PI / 180);
        cairo_move_to(canvas->cairo, from.x, from.y);
        cairo_line_to(canvas->cairo, to.x, to.y);
        label = nearness > nearest ? from : label;
        nearest = fmax(nearest, nearness);
    }
    pb_canvas_ink(canvas, ink);
    cairo_set_line_width(canvas->cairo, contrast == 10 ? 2 : 1);
    cairo_set_line_cap(canvas->cairo, CAIRO_LINE_CAP_ROUND);
    cairo_stroke(canvas->cairo);
    if (pieces->len == 0)
        return;
    const PbTextStyle style = {10, true, ink, PANGO_ALIGN_CENTER};
    const PbPoint size = pb_canvas_measure(canvas, 0, style, pb_short(contrast).text);
    pb_canvas_fill(canvas,
                   (PbBox){label.x - size.x / 2 - 1, label.y - size.y / 2, size.x + 2, size.y},
                   PB_INK_WHITE);
    pb_canvas_label(canvas, label, style, pb_short(contrast).text);
}

bool pb_contrast_map_save(const PbContrastField *field, const PbPlot *sections, const char *path,
                          GError **error) {
    static const double LEVELS[] = {2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000};
    const PbBox below = {16, MAP_HEIGHT, WIDTH - 32, 290};
    PbImageFormat format = PB_PNG;
    if (!pb_image_format_of(path, &format, error))
        return false;
    g_autoptr(PbCanvas) canvas =
        pb_canvas_new(WIDTH, MAP_HEIGHT + (sections ? below.height + 14 : 0));
    pb_canvas_label(canvas, (PbPoint){16, 18},
                    (PbTextStyle){11, true, PB_INK_BLACK, PANGO_ALIGN_LEFT}, TITLE);
    pb_canvas_label(
        canvas, (PbPoint){16, 34}, (PbTextStyle){9, false, PB_INK_GRAY, PANGO_ALIGN_LEFT},
        "Theta grows outwards and phi goes round, in degrees. The tinted area was measured.");
    shade_measured_area(canvas, field);
    draw_grid(canvas);
    for (size_t i = 0; i < G_N_ELEMENTS(LEVELS); i++)
        draw_level(canvas, field, LEVELS[i], 20 + 28 * (double)i);
    if (sections)
        pb_plot_draw(sections, canvas, below, 10);
    return pb_canvas_save(canvas, path, format, TITLE, error);
}
