#include "reports/export/sheet.h"

#include "common/output_file.h"
#include "common/text/number.h"

#include <csv.h>
#include <math.h>
#include <string.h>

typedef struct {
    PbSheet sheet;
    PbOutputFile *output;
    char separator;
    bool in_row;
} Csv;

static FILE *start_cell(PbSheet *sheet) {
    Csv *const csv = (Csv *)sheet;
    if (csv->in_row)
        putc_unlocked(csv->separator, csv->output->stream);
    csv->in_row = true;
    return csv->output->stream;
}

/* A spreadsheet runs a cell that starts like a formula, quoted or not. An apostrophe stops it. */
static void write_text(PbSheet *sheet, const char *text, bool is_failure) {
    (void)is_failure;
    FILE *const stream = start_cell(sheet);
    if (!text || !*text)
        return;
    const char first = text[strspn(text, " ")];
    g_autofree char *guarded =
        first && strchr("=+-@\t\r", first) ? g_strconcat("'", text, NULL) : NULL;
    text = guarded ? guarded : text;
    if (strpbrk(text, ",;\"\r\n\t"))
        csv_fwrite(stream, text, strlen(text));
    else
        fputs_unlocked(text, stream);
}

static void write_number(PbSheet *sheet, double value, int decimals, bool is_failure) {
    (void)is_failure;
    FILE *const stream = start_cell(sheet);
    if (isnan(value))
        return;
    PbNumberText number = decimals < 0 ? pb_short(value) : pb_fixed(value, decimals);
    if (((Csv *)sheet)->separator == ';')
        g_strdelimit(number.text, ".", ',');
    fputs_unlocked(number.text, stream);
}

static void end_row(PbSheet *sheet) {
    Csv *const csv = (Csv *)sheet;
    putc_unlocked('\n', csv->output->stream);
    csv->in_row = false;
}

static bool commit(PbSheet *sheet, GError **error) {
    return pb_output_commit(((Csv *)sheet)->output, error);
}

static void free_csv(PbSheet *sheet) {
    pb_output_free(((Csv *)sheet)->output);
    g_free(sheet);
}

PbSheet *pb_csv_open(const char *path, PbCsvDialect dialect, GError **error) {
    PbOutputFile *const output = pb_output_open(path, error);
    if (!output)
        return NULL;
    if (dialect == PB_CSV_SEMICOLON)
        fputs("\uFEFF", output->stream);
    Csv *const csv = g_new(Csv, 1);
    *csv = (Csv){.sheet = {write_text, write_number, end_row, commit, free_csv, NULL},
                 .output = output,
                 .separator = dialect == PB_CSV_SEMICOLON ? ';' : ','};
    return &csv->sheet;
}
