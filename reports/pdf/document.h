/* Pages that fill from the top: headings, paragraphs, tables and room for figures. Text wraps, so
 * nothing is cut off however long a name is. */
#pragma once

#include "reports/charts/canvas.h"
#include "reports/pdf/letterhead.h"

typedef struct {
    const char *title;
    double share;         /* of the table's width, relative to the other columns */
    PangoAlignment align; /* to the right is for numbers, which never wrap */
} PbColumn;

typedef struct {
    PbCanvas *canvas;
    double left, width; /* of the text */
    double y;           /* where the next thing goes */
    double text_size;
    const PbColumn *columns; /* of the table in hand; the caller's */
    size_t column_count;
    GPtrArray *footers; /* of strings: a page with none goes on with the last */
} PbDocument;

/* Writes the letterhead and the title, leaving `spare_width` free at the right of both. Fails with
 * PB_ERROR_INPUT if the logo cannot be read. */
PbDocument *pb_document_new(const PbLetterhead *letterhead, const char *title, double spare_width,
                            GError **error);
void pb_document_free(PbDocument *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbDocument, pb_document_free)

enum { PB_PAGE_MARGIN = 36, PB_SMALL_PRINT = 6, PB_SIGNATURES_HEIGHT = 32 };

void pb_document_new_page(PbDocument *document);

/* For this page and those after it. One that is too long for its line is shortened. */
void pb_document_set_footer(PbDocument *document, const char *text);

/* What is left of the page. */
double pb_document_room(const PbDocument *document);

/* A box of the whole width, on a new page if it does not fit on this one. */
PbBox pb_document_take(PbDocument *document, double height);

/* Stays on the page of the `following` height of what comes after it. */
void pb_document_heading(PbDocument *document, const char *text, double following);

void pb_document_paragraph(PbDocument *document, PbTextStyle style, const char *text);

/* Marked lines, which a reader must not miss. Nothing for none. */
void pb_document_notice(PbDocument *document, const GPtrArray *lines);

/* A name and its text beside it. Nothing for a text that is NULL or empty. */
void pb_document_entry(PbDocument *document, const char *name, const char *text, double size);

/* The same in small print, for an array of lines, which it takes over. */
void pb_document_lines(PbDocument *document, const char *name, GPtrArray *lines);

/* Names and values in turn, in two columns; a pair whose value is NULL is left out. */
void pb_document_facts(PbDocument *document, const char *const *pairs, size_t count);

/* Starts a table, whose heading comes again on each new page. */
void pb_document_table(PbDocument *document, const PbColumn *columns, size_t count);

/* A row of it. Any ink but black makes the row bold. */
void pb_document_row(PbDocument *document, const char *const *cells, PbInk ink);

/* Lines to sign on, at the foot of the page. */
void pb_document_signatures(PbDocument *document);

/* Numbers the pages, and writes the PDF whole or not at all. */
bool pb_document_save(PbDocument *document, const char *title, const char *path,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;
