/* Rows of text and numbers, on their way into a file that a spreadsheet opens. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct PbSheet PbSheet;

struct PbSheet {
    /* Text stays text, whatever it looks like. NULL and NAN are empty cells. */
    void (*text)(PbSheet *sheet, const char *text, bool is_failure);
    /* With that many decimals, or for a negative count as many as it needs. */
    void (*number)(PbSheet *sheet, double value, int decimals, bool is_failure);
    void (*end_row)(PbSheet *sheet);
    /* Gives the file its name, whole. Faults of the calls above surface here. */
    bool (*commit)(PbSheet *sheet, GError **error);
    void (*free)(PbSheet *sheet);
    /* Goes on in a further page, whose first row is its heading. NULL in a file that has but one.
     */
    void (*start_page)(PbSheet *sheet, const char *name);
};

/* A cell for each of the words, which stand between spaces. */
static inline void pb_sheet_words(PbSheet *sheet, const char *text) {
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    for (char **word = words; *word; word++)
        sheet->text(sheet, *word, false);
}

static inline void pb_sheet_free(PbSheet *sheet) {
    sheet->free(sheet);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbSheet, pb_sheet_free)

typedef enum {
    PB_CSV_COMMA,
    PB_CSV_SEMICOLON, /* with decimal commas and a byte-order mark, for European spreadsheets */
} PbCsvDialect;

/* "-" is standard output. Fails with PB_ERROR_OUTPUT. */
PbSheet *pb_csv_open(const char *path, PbCsvDialect dialect, GError **error);

/* Its first page is "Results". Rows past a page's 1,048,576 go on in "Results 2" and so on. */
PbSheet *pb_xlsx_open(const char *path, GError **error);
