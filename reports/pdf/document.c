#include "reports/pdf/document.h"

#include "common/error.h"

#include <math.h>
#include <string.h>

static const double FOOTER_HEIGHT = 14;
static const double CELL_PADDING = 3;
static const double LOGO_HEIGHT = 30;
static const PbTextStyle FOOTER_STYLE = {.size = PB_SMALL_PRINT, .ink = PB_INK_GRAY};

static bool draw_logo(PbDocument *document, const char *path, double *width, GError **error) {
    cairo_surface_t *const logo = cairo_image_surface_create_from_png(path);
    const cairo_status_t status = cairo_surface_status(logo);
    if (!status) {
        cairo_t *const cairo = document->canvas->cairo;
        const double scale = fmin(LOGO_HEIGHT / cairo_image_surface_get_height(logo),
                                  110.0 / cairo_image_surface_get_width(logo));
        *width = scale * cairo_image_surface_get_width(logo) + 10;
        cairo_save(cairo);
        cairo_translate(cairo, document->left, document->y);
        cairo_scale(cairo, scale, scale);
        cairo_set_source_surface(cairo, logo, 0, 0);
        cairo_rectangle(cairo, 0, 0, cairo_image_surface_get_width(logo),
                        cairo_image_surface_get_height(logo));
        cairo_fill(cairo);
        cairo_restore(cairo);
    }
    cairo_surface_destroy(logo);
    return !status ||
           pb_fail(error, PB_ERROR_INPUT, "cannot read the logo %s. Give a PNG file.", path);
}

PbDocument *pb_document_new(const PbLetterhead *letterhead, const char *title, double spare_width,
                            GError **error) {
    PbCanvas *const canvas =
        letterhead->is_letter ? pb_canvas_new(612, 792) : pb_canvas_new(595.28, 841.89);
    g_autoptr(PbDocument) document = g_new(PbDocument, 1);
    *document = (PbDocument){
        canvas,         PB_PAGE_MARGIN,   canvas->width - 2 * PB_PAGE_MARGIN,
        PB_PAGE_MARGIN, .text_size = 7.5, .footers = g_ptr_array_new_with_free_func(g_free)};
    double indent = 0;
    if (letterhead->logo && !draw_logo(document, letterhead->logo, &indent, error))
        return NULL;
    PbBox box = {document->left + indent, document->y, document->width - indent - spare_width, 0};
    box.y += pb_canvas_text(canvas, box, (PbTextStyle){.size = 16, .bold = true}, title);
    if (letterhead->company)
        box.y += pb_canvas_text(canvas, box, (PbTextStyle){.size = 10, .ink = PB_INK_GRAY},
                                letterhead->company);
    document->y = fmax(box.y, document->y + LOGO_HEIGHT + 4) + 6;
    return g_steal_pointer(&document);
}

void pb_document_free(PbDocument *document) {
    pb_canvas_free(document->canvas);
    g_ptr_array_unref(document->footers);
    g_free(document);
}

double pb_document_room(const PbDocument *document) {
    return document->canvas->height - PB_PAGE_MARGIN - FOOTER_HEIGHT - document->y;
}

void pb_document_new_page(PbDocument *document) {
    pb_canvas_add_page(document->canvas);
    document->y = PB_PAGE_MARGIN;
}

void pb_document_set_footer(PbDocument *document, const char *text) {
    g_autoptr(GString) line = g_string_new(text);
    while (pb_canvas_measure(document->canvas, 0, FOOTER_STYLE, line->str).x >
           document->width - 70) {
        const char *const cut =
            g_utf8_offset_to_pointer(line->str, g_utf8_strlen(line->str, -1) - 4);
        g_string_append(g_string_truncate(line, (size_t)(cut - line->str)), "\u2026");
    }
    g_ptr_array_set_size(document->footers, (int)document->canvas->pages->len - 1);
    g_ptr_array_add(document->footers, g_strdup(line->str));
}

static bool make_room(PbDocument *document, double height) {
    if (height <= pb_document_room(document) || document->y == PB_PAGE_MARGIN)
        return false;
    pb_document_new_page(document);
    return true;
}

PbBox pb_document_take(PbDocument *document, double height) {
    make_room(document, height);
    document->y += height;
    return (PbBox){document->left, document->y - height, document->width, height};
}

void pb_document_paragraph(PbDocument *document, PbTextStyle style, const char *text) {
    const double height = pb_canvas_measure(document->canvas, document->width, style, text).y;
    pb_canvas_text(document->canvas, pb_document_take(document, height + 2), style, text);
}

void pb_document_heading(PbDocument *document, const char *text, double following) {
    document->y += make_room(document, following + 24) ? 0 : 8;
    pb_document_paragraph(document, (PbTextStyle){.size = 10, .bold = true}, text);
}

/* Line by line, so that a long one can go on over the page. */
void pb_document_notice(PbDocument *document, const GPtrArray *lines) {
    const PbTextStyle style = {.size = document->text_size, .bold = true};
    for (guint i = 0; i < lines->len; i++) {
        const double height =
            pb_canvas_measure(document->canvas, document->width - 14, style, lines->pdata[i]).y;
        const PbBox box = pb_document_take(document, height + 4);
        pb_canvas_fill(document->canvas, box, PB_INK_TINT);
        pb_canvas_fill(document->canvas, (PbBox){box.x, box.y, 3.5, box.height}, PB_INK_AMBER);
        pb_canvas_text(document->canvas, (PbBox){box.x + 9, box.y + 2, box.width - 14, 0}, style,
                       lines->pdata[i]);
    }
    document->y += lines->len > 0 ? 6 : 0;
}

void pb_document_entry(PbDocument *document, const char *name, const char *text, double size) {
    const double indent = 10 * size;
    const PbTextStyle style = {.size = size};
    g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", -1);
    for (char **line = lines; *line && **line; line++) {
        const double height =
            pb_canvas_measure(document->canvas, document->width - indent, style, *line).y;
        const PbBox box = pb_document_take(document, height + (line[1] && *line[1] ? 0 : 2));
        if (line == lines)
            pb_canvas_text(document->canvas, box, (PbTextStyle){.size = size, .bold = true}, name);
        pb_canvas_text(document->canvas, (PbBox){box.x + indent, box.y, box.width - indent, 0},
                       style, *line);
    }
}

void pb_document_lines(PbDocument *document, const char *name, GPtrArray *lines) {
    g_ptr_array_add(lines, NULL);
    g_autofree char *text = g_strjoinv("\n", (char **)lines->pdata);
    pb_document_entry(document, name, text, PB_SMALL_PRINT);
    g_ptr_array_unref(lines);
}

void pb_document_facts(PbDocument *document, const char *const *pairs, size_t count) {
    const double name_width = 52;
    const double half = document->width / 2;
    const double size = document->text_size + 0.5;
    double height = 0;
    for (size_t i = 0, shown = 0; i + 1 < count; i += 2) {
        if (!pairs[i + 1])
            continue;
        if (shown % 2 == 0) {
            document->y += height;
            height = 0;
        }
        const double x = document->left + half * (double)(shown++ % 2);
        pb_canvas_text(document->canvas, (PbBox){x, document->y, name_width, 0},
                       (PbTextStyle){.size = size, .ink = PB_INK_GRAY}, pairs[i]);
        const PbBox box = {x + name_width, document->y, half - name_width - 6, 0};
        height = fmax(height, 1.5 + pb_canvas_text(document->canvas, box,
                                                   (PbTextStyle){.size = size, .bold = i == 0},
                                                   pairs[i + 1]));
    }
    document->y += height + 5;
}

/* A number that broke over two lines would read as two, so it is set smaller. */
static double size_on_one_line(PbCanvas *canvas, double width, PbTextStyle style,
                               const char *text) {
    const double size = style.size;
    return 0.7 * size * (double)strlen(text) < width
               ? size
               : size * fmin(1, 0.99 * width / pb_canvas_measure(canvas, 0, style, text).x);
}

/* Measures the cells, and with `draws` also writes them at the document's place. */
static double lay_out_row(PbDocument *document, const char *const *cells, PbTextStyle style,
                          bool draws) {
    const double size = style.size;
    double shares = 0;
    for (size_t i = 0; i < document->column_count; i++)
        shares += document->columns[i].share;
    double height = 0;
    double x = document->left;
    for (size_t i = 0; i < document->column_count; i++) {
        const double width = document->width * document->columns[i].share / shares;
        const PbBox box = {x + CELL_PADDING, document->y + 1, width - 2 * CELL_PADDING, 0};
        const char *const text = cells ? cells[i] : document->columns[i].title;
        style.align = document->columns[i].align;
        style.size = size;
        style.size = style.align == PANGO_ALIGN_RIGHT && text
                         ? size_on_one_line(document->canvas, box.width, style, text)
                         : size;
        if (text && *text)
            height =
                fmax(height, draws ? pb_canvas_text(document->canvas, box, style, text)
                                   : pb_canvas_measure(document->canvas, box.width, style, text).y);
        x += width;
    }
    return height + 2;
}

static void draw_table_heading(PbDocument *document) {
    const PbTextStyle style = {.size = document->text_size - 0.5, .bold = true};
    const double height = lay_out_row(document, NULL, style, false);
    make_room(document, 3 * height);
    pb_canvas_fill(document->canvas, (PbBox){document->left, document->y, document->width, height},
                   PB_INK_PALE);
    document->y += lay_out_row(document, NULL, style, true);
}

void pb_document_table(PbDocument *document, const PbColumn *columns, size_t count) {
    document->columns = columns;
    document->column_count = count;
    draw_table_heading(document);
}

void pb_document_row(PbDocument *document, const char *const *cells, PbInk ink) {
    const PbTextStyle style = {
        .size = document->text_size - 0.5, .bold = ink != PB_INK_BLACK, .ink = ink};
    if (make_room(document, lay_out_row(document, cells, style, false)))
        draw_table_heading(document);
    document->y += lay_out_row(document, cells, style, true);
    pb_canvas_line(document->canvas, (PbPoint){document->left, document->y},
                   (PbPoint){document->left + document->width, document->y}, PB_INK_PALE, 0.3);
}

void pb_document_signatures(PbDocument *document) {
    static const char *const CAPTIONS[] = {"Checked by", "Approved by", "Date"};
    make_room(document, PB_SIGNATURES_HEIGHT);
    document->y += pb_document_room(document);
    const double y = document->y - 11;
    for (int i = 0; i < 3; i++) {
        const PbBox box = {document->left + i * (document->width + 20) / 3, y + 2,
                           (document->width - 40) / 3, 0};
        pb_canvas_line(document->canvas, (PbPoint){box.x, y}, (PbPoint){box.x + box.width, y},
                       PB_INK_BLACK, 0.5);
        pb_canvas_text(document->canvas, box, (PbTextStyle){.size = 6.5, .ink = PB_INK_GRAY},
                       CAPTIONS[i]);
    }
}

bool pb_document_save(PbDocument *document, const char *title, const char *path, GError **error) {
    PbCanvas *const canvas = document->canvas;
    const double y = canvas->height - PB_PAGE_MARGIN - FOOTER_HEIGHT / 3;
    const char *footer = "";
    for (guint i = 0; i < canvas->pages->len; i++) {
        footer = i < document->footers->len && document->footers->pdata[i]
                     ? document->footers->pdata[i]
                     : footer;
        g_autofree char *number = g_strdup_printf("Page %u of %u", i + 1, canvas->pages->len);
        canvas->cairo = canvas->pages->pdata[i];
        pb_canvas_text(canvas, (PbBox){document->left, y, document->width, 0}, FOOTER_STYLE,
                       footer);
        pb_canvas_text(canvas, (PbBox){document->left, y, document->width, 0},
                       (PbTextStyle){6, false, PB_INK_GRAY, PANGO_ALIGN_RIGHT}, number);
    }
    return pb_canvas_save(canvas, path, PB_PDF, title, error);
}
