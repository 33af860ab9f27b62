#include "reports/charts/canvas.h"

#include "common/error.h"
#include "common/output_file.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>

static const double PNG_PIXELS_PER_POINT = 2;

void pb_canvas_add_page(PbCanvas *canvas) {
    cairo_surface_t *const page = cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, NULL);
    canvas->cairo = cairo_create(page);
    cairo_surface_destroy(page);
    cairo_set_line_join(canvas->cairo, CAIRO_LINE_JOIN_ROUND);
    g_ptr_array_add(canvas->pages, canvas->cairo);
}

/* Unhinted, text has the same size on every kind of surface. A hyphen put in at a break would
 * become part of a serial. */
static PangoLayout *new_layout(cairo_t *cairo) {
    PangoLayout *const layout = pango_cairo_create_layout(cairo);
    cairo_font_options_t *const options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(pango_layout_get_context(layout), options);
    pango_context_set_round_glyph_positions(pango_layout_get_context(layout), FALSE);
    cairo_font_options_destroy(options);
    g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
    pango_attr_list_insert(attributes, pango_attr_font_features_new("liga=0"));
    pango_layout_set_attributes(layout, attributes);
    pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
    pango_layout_set_auto_dir(layout, FALSE);
    return layout;
}

PbCanvas *pb_canvas_new(double width, double height) {
    PbCanvas *const canvas = g_new(PbCanvas, 1);
    *canvas = (PbCanvas){.width = width,
                         .height = height,
                         .pages = g_ptr_array_new_with_free_func((GDestroyNotify)cairo_destroy)};
    pb_canvas_add_page(canvas);
    canvas->layout = new_layout(canvas->cairo);
    return canvas;
}

void pb_canvas_free(PbCanvas *canvas) {
    g_object_unref(canvas->layout);
    g_ptr_array_unref(canvas->pages);
    g_free(canvas);
}

bool pb_image_format_of(const char *path, PbImageFormat *format, GError **error) {
    static const char *const ENDINGS[] = {[PB_PDF] = ".pdf", [PB_SVG] = ".svg", [PB_PNG] = ".png"};
    g_autofree char *lower = g_ascii_strdown(path, -1);
    for (*format = PB_PDF; *format <= PB_PNG; ++*format)
        if (g_str_has_suffix(lower, ENDINGS[*format]) ||
            (*format == PB_SVG && g_str_equal(path, "-")))
            return true;
    return pb_fail(error, PB_ERROR_INPUT,
                   "cannot tell the format of %s. End it in .png, .svg or .pdf.", path);
}

cairo_status_t pb_cairo_write(void *stream, const unsigned char *bytes, unsigned size) {
    (void)fwrite(bytes, 1, size, stream);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_surface_t *new_surface(const PbCanvas *canvas, PbImageFormat format, const char *title,
                                    FILE *stream) {
    if (format == PB_SVG)
        return cairo_svg_surface_create_for_stream(pb_cairo_write, stream, canvas->width,
                                                   canvas->height);
    if (format == PB_PNG)
        return cairo_image_surface_create(CAIRO_FORMAT_RGB24,
                                          (int)ceil(canvas->width * PNG_PIXELS_PER_POINT),
                                          (int)ceil(canvas->height * PNG_PIXELS_PER_POINT));
    cairo_surface_t *const pdf =
        cairo_pdf_surface_create_for_stream(pb_cairo_write, stream, canvas->width, canvas->height);
    cairo_pdf_surface_set_metadata(pdf, CAIRO_PDF_METADATA_TITLE, title);
    cairo_pdf_surface_set_metadata(pdf, CAIRO_PDF_METADATA_CREATOR, "panelbench");
    return pdf;
}

static cairo_status_t replay(const PbCanvas *canvas, PbImageFormat format,
                             cairo_surface_t *surface) {
    cairo_t *const cairo = cairo_create(surface);
    cairo_status_t status = CAIRO_STATUS_SUCCESS;
    if (format == PB_PNG)
        cairo_scale(cairo, PNG_PIXELS_PER_POINT, PNG_PIXELS_PER_POINT);
    cairo_set_source_rgb(cairo, 1, 1, 1);
    if (format != PB_PDF)
        cairo_paint(cairo);
    for (guint i = 0; i < (format == PB_PDF ? canvas->pages->len : 1); i++) {
        status = status ? status : cairo_status(canvas->pages->pdata[i]);
        cairo_set_source_surface(cairo, cairo_get_target(canvas->pages->pdata[i]), 0, 0);
        cairo_paint(cairo);
        if (format == PB_PDF)
            cairo_show_page(cairo);
    }
    status = status ? status : cairo_status(cairo);
    cairo_destroy(cairo);
    return status;
}

bool pb_canvas_save(const PbCanvas *canvas, const char *path, PbImageFormat format,
                    const char *title, GError **error) {
    g_autoptr(PbOutputFile) output = pb_output_open(path, error);
    if (!output)
        return false;
    cairo_surface_t *const surface = new_surface(canvas, format, title, output->stream);
    cairo_status_t status = replay(canvas, format, surface);
    if (!status && format == PB_PNG)
        status = cairo_surface_write_to_png_stream(surface, pb_cairo_write, output->stream);
    cairo_surface_finish(surface);
    status = status ? status : cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    if (status)
        return pb_fail(error, PB_ERROR_OUTPUT, "cannot draw %s: %s.", path,
                       cairo_status_to_string(status));
    return pb_output_commit(output, error);
}

void pb_canvas_ink(PbCanvas *canvas, PbInk ink) {
    static const unsigned COLORS[] = {
        [PB_INK_BLACK] = 0x111111, [PB_INK_GRAY] = 0x5F6368,  [PB_INK_PALE] = 0xCDD0D4,
        [PB_INK_TINT] = 0xF0F2F4,  [PB_INK_WHITE] = 0xFFFFFF, [PB_INK_BLUE] = 0x1F5FA8,
        [PB_INK_RED] = 0xB3261E,   [PB_INK_GREEN] = 0x1B6E37, [PB_INK_AMBER] = 0x9A5B00};
    const unsigned color = COLORS[ink];
    cairo_set_source_rgb(canvas->cairo, (color >> 16) / 255.0, (color >> 8 & 255) / 255.0,
                         (color & 255) / 255.0);
}

static void stroke(PbCanvas *canvas, PbInk ink, double width) {
    pb_canvas_ink(canvas, ink);
    cairo_set_line_width(canvas->cairo, width);
    cairo_stroke(canvas->cairo);
}

void pb_canvas_line(PbCanvas *canvas, PbPoint from, PbPoint to, PbInk ink, double width) {
    cairo_move_to(canvas->cairo, from.x, from.y);
    cairo_line_to(canvas->cairo, to.x, to.y);
    stroke(canvas, ink, width);
}

void pb_canvas_fill(PbCanvas *canvas, PbBox box, PbInk ink) {
    pb_canvas_ink(canvas, ink);
    cairo_rectangle(canvas->cairo, box.x, box.y, box.width, box.height);
    cairo_fill(canvas->cairo);
}

void pb_canvas_frame(PbCanvas *canvas, PbBox box, PbInk ink, double width) {
    cairo_rectangle(canvas->cairo, box.x, box.y, box.width, box.height);
    stroke(canvas, ink, width);
}

void pb_canvas_dot(PbCanvas *canvas, PbPoint center, double radius, PbInk ink) {
    pb_canvas_ink(canvas, ink);
    cairo_new_path(canvas->cairo);
    cairo_arc(canvas->cairo, center.x, center.y, radius, 0, 2 * G_PI);
    cairo_fill(canvas->cairo);
}

PbPoint pb_canvas_measure(PbCanvas *canvas, double width, PbTextStyle style, const char *text) {
    g_autoptr(PangoFontDescription) font = pango_font_description_new();
    pango_font_description_set_family_static(font, "DejaVu Sans,sans-serif");
    pango_font_description_set_absolute_size(font, style.size * PANGO_SCALE);
    pango_font_description_set_weight(font, style.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_layout_set_font_description(canvas->layout, font);
    pango_layout_set_alignment(canvas->layout, style.align);
    pango_layout_set_width(canvas->layout, width > 0 ? pango_units_from_double(width) : -1);
    pango_layout_set_text(canvas->layout, text, -1);
    int size[2];
    pango_layout_get_size(canvas->layout, &size[0], &size[1]);
    return (PbPoint){pango_units_to_double(size[0]), pango_units_to_double(size[1])};
}

static void show_layout(PbCanvas *canvas, double x, double y, PbInk ink) {
    pb_canvas_ink(canvas, ink);
    cairo_move_to(canvas->cairo, x, y);
    pango_cairo_show_layout(canvas->cairo, canvas->layout);
    cairo_new_path(canvas->cairo);
}

double pb_canvas_text(PbCanvas *canvas, PbBox box, PbTextStyle style, const char *text) {
    const double height = pb_canvas_measure(canvas, box.width, style, text).y;
    show_layout(canvas, box.x, box.y, style.ink);
    return height;
}

void pb_canvas_label(PbCanvas *canvas, PbPoint anchor, PbTextStyle style, const char *text) {
    const PbPoint size = pb_canvas_measure(canvas, 0, style, text);
    /* Pango numbers left, centre and right 0, 1 and 2. */
    show_layout(canvas, anchor.x - size.x * (int)style.align / 2, anchor.y - size.y / 2, style.ink);
}
