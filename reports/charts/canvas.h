/* A drawing surface on Cairo that becomes a PDF, an SVG or a PNG. Lengths are in points. */
#pragma once

#include <pango/pangocairo.h>
#include <stdbool.h>

typedef struct {
    double x, y;
} PbPoint;

typedef struct {
    double x, y, width, height;
} PbBox;

/* Colour only ever repeats what a word or a shape says, so that a photocopy loses nothing. */
typedef enum {
    PB_INK_BLACK,
    PB_INK_GRAY,
    PB_INK_PALE,
    PB_INK_TINT,
    PB_INK_WHITE,
    PB_INK_BLUE,
    PB_INK_RED,
    PB_INK_GREEN,
    PB_INK_AMBER,
} PbInk;

typedef struct {
    double size;
    bool bold;
    PbInk ink;
    PangoAlignment align;
} PbTextStyle;

typedef struct {
    double width, height;
    cairo_t *cairo;   /* of the page in hand */
    GPtrArray *pages; /* of cairo_t, recorded until they are saved */
    PangoLayout *layout;
} PbCanvas;

/* With a first page. */
PbCanvas *pb_canvas_new(double width, double height);
void pb_canvas_add_page(PbCanvas *canvas);
void pb_canvas_free(PbCanvas *canvas);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbCanvas, pb_canvas_free)

typedef enum { PB_PDF, PB_SVG, PB_PNG } PbImageFormat;

/* By the path's ending; "-", standard output, is SVG. Fails with PB_ERROR_INPUT. */
bool pb_image_format_of(const char *path, PbImageFormat *format,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Whole or not at all. An SVG or a PNG has the first page only. Fails with PB_ERROR_OUTPUT. */
bool pb_canvas_save(const PbCanvas *canvas, const char *path, PbImageFormat format,
                    const char *title, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Cairo's output to a FILE. A failure shows when that is committed, with its cause. */
cairo_status_t pb_cairo_write(void *stream, const unsigned char *bytes, unsigned size);

void pb_canvas_ink(PbCanvas *canvas, PbInk ink);
void pb_canvas_line(PbCanvas *canvas, PbPoint from, PbPoint to, PbInk ink, double width);
void pb_canvas_fill(PbCanvas *canvas, PbBox box, PbInk ink);
void pb_canvas_frame(PbCanvas *canvas, PbBox box, PbInk ink, double width);
void pb_canvas_dot(PbCanvas *canvas, PbPoint center, double radius, PbInk ink);

/* Plain text, never markup, wrapped to the box's width from its top. Returns the height taken. */
double pb_canvas_text(PbCanvas *canvas, PbBox box, PbTextStyle style, const char *text);

/* One line, whose left end, middle or right end is at `anchor`, halfway up. */
void pb_canvas_label(PbCanvas *canvas, PbPoint anchor, PbTextStyle style, const char *text);

/* The size that text takes when wrapped to `width`, or for 0 on one line. */
PbPoint pb_canvas_measure(PbCanvas *canvas, double width, PbTextStyle style, const char *text);
