#include "common/error.h"
#include "common/output_file.h"
#include "reports/export/sheet.h"

#include <math.h>
#include <unistd.h>
#include <xlsxwriter.h>

enum { MAX_DECIMALS = 6, AS_TEXT = MAX_DECIMALS + 1, AS_NEEDED, FORMATS };

typedef struct {
    PbSheet sheet;
    PbOutputFile *output;
    char *scratch; /* the library writes only to a file of its own */
    lxw_workbook *book;
    lxw_worksheet *page;
    lxw_format *formats[2][FORMATS], *bold; /* the first index says whether it is a failure */
    const char *name;
    int pages;          /* of that name */
    GPtrArray *heading; /* the first row, for a page that follows a full one */
    lxw_row_t row;
    lxw_col_t column;
    lxw_error fault;
} Xlsx;

static void check(Xlsx *xlsx, lxw_error fault) {
    xlsx->fault = xlsx->fault ? xlsx->fault : fault;
}

static void write_heading(Xlsx *xlsx, lxw_col_t column) {
    const char *const text = xlsx->heading->pdata[column];
    const double width = g_str_equal(text, "started") || g_str_equal(text, "item") ? 24
                         : column == 0                                             ? 20
                                       : MAX((double)strlen(text) + 4, 11);
    check(xlsx, worksheet_set_column(xlsx->page, column, column, width, NULL));
    check(xlsx, worksheet_write_string(xlsx->page, 0, column, text, xlsx->bold));
}

static void end_page(Xlsx *xlsx) {
    if (xlsx->page && xlsx->row > 0)
        check(xlsx, worksheet_autofilter(xlsx->page, 0, 0, xlsx->row - 1,
                                         (lxw_col_t)(xlsx->heading->len - 1)));
}

static void add_page(Xlsx *xlsx) {
    g_autofree char *numbered = g_strdup_printf("%s %d", xlsx->name, ++xlsx->pages);
    lxw_worksheet *const page =
        workbook_add_worksheet(xlsx->book, xlsx->pages > 1 ? numbered : xlsx->name);
    check(xlsx, page ? LXW_NO_ERROR : LXW_ERROR_CREATING_TMPFILE);
    xlsx->page = page;
    xlsx->row = 0;
    if (page)
        worksheet_freeze_panes(page, 1, 1);
}

static void start_page(PbSheet *sheet, const char *name) {
    Xlsx *const xlsx = (Xlsx *)sheet;
    end_page(xlsx);
    g_ptr_array_set_size(xlsx->heading, 0);
    xlsx->name = name;
    xlsx->pages = 0;
    add_page(xlsx);
}

/* False after a fault. */
static bool start_cell(Xlsx *xlsx) {
    if (xlsx->row == LXW_ROW_MAX && !xlsx->fault) {
        end_page(xlsx);
        add_page(xlsx);
        for (guint i = 0; i < xlsx->heading->len && !xlsx->fault; i++)
            write_heading(xlsx, (lxw_col_t)i);
        xlsx->row++;
    }
    return !xlsx->fault;
}

static void write_text(PbSheet *sheet, const char *text, bool is_failure) {
    Xlsx *const xlsx = (Xlsx *)sheet;
    if (!start_cell(xlsx))
        return;
    if (xlsx->row == 0) {
        g_ptr_array_add(xlsx->heading, g_strdup(text));
        write_heading(xlsx, xlsx->column);
    } else if (text && g_str_has_prefix(text, "<r>")) {
        /* The library takes a plain string in such tags for its own markup. */
        lxw_rich_string_tuple parts[] = {{NULL, (char *)"<"}, {NULL, (char *)text + 1}};
        check(xlsx, worksheet_write_rich_string(xlsx->page, xlsx->row, xlsx->column,
                                                (lxw_rich_string_tuple *[]){parts, parts + 1, NULL},
                                                xlsx->formats[is_failure][AS_TEXT]));
    } else if (text && *text) {
        check(xlsx, worksheet_write_string(xlsx->page, xlsx->row, xlsx->column, text,
                                           xlsx->formats[is_failure][AS_TEXT]));
    }
    xlsx->column++;
}

static void write_number(PbSheet *sheet, double value, int decimals, bool is_failure) {
    Xlsx *const xlsx = (Xlsx *)sheet;
    if (start_cell(xlsx) && isfinite(value))
        check(xlsx,
              worksheet_write_number(
                  xlsx->page, xlsx->row, xlsx->column, value,
                  xlsx->formats[is_failure]
                               [decimals < 0 || decimals > MAX_DECIMALS ? AS_NEEDED : decimals]));
    xlsx->column++;
}

static void end_row(PbSheet *sheet) {
    ((Xlsx *)sheet)->row++;
    ((Xlsx *)sheet)->column = 0;
}

static bool commit(PbSheet *sheet, GError **error) {
    Xlsx *const xlsx = (Xlsx *)sheet;
    end_page(xlsx);
    check(xlsx, workbook_close(g_steal_pointer(&xlsx->book)));
    if (xlsx->fault)
        return pb_fail(error, PB_ERROR_OUTPUT, "cannot write %s: %s Check that %s has room.",
                       xlsx->output->path, lxw_strerror(xlsx->fault), g_get_tmp_dir());
    g_autoptr(GMappedFile) file = g_mapped_file_new(xlsx->scratch, FALSE, error);
    if (file)
        (void)fwrite(g_mapped_file_get_contents(file), 1, g_mapped_file_get_length(file),
                     xlsx->output->stream);
    return file && pb_output_commit(xlsx->output, error);
}

static void free_xlsx(PbSheet *sheet) {
    Xlsx *const xlsx = (Xlsx *)sheet;
    if (xlsx->book)
        workbook_close(xlsx->book);
    unlink(xlsx->scratch);
    g_free(xlsx->scratch);
    g_ptr_array_unref(xlsx->heading);
    pb_output_free(xlsx->output);
    g_free(xlsx);
}

static void add_formats(Xlsx *xlsx) {
    static const char *const PICTURES[FORMATS] = {"0",       "0.0",      "0.00", "0.000",  "0.0000",
                                                  "0.00000", "0.000000", "@",    "General"};
    for (size_t i = 0; i < 2 * FORMATS; i++) {
        lxw_format *const format = xlsx->formats[i / FORMATS][i % FORMATS] =
            workbook_add_format(xlsx->book);
        format_set_num_format(format, PICTURES[i % FORMATS]);
        if (i < FORMATS)
            continue;
        format_set_bg_color(format, 0xFFC7CE);
        format_set_font_color(format, 0x9C0006);
        format_set_bold(format);
    }
    format_set_bold(xlsx->bold = workbook_add_format(xlsx->book));
    format_set_bg_color(xlsx->bold, 0xE3E5E8);
}

PbSheet *pb_xlsx_open(const char *path, GError **error) {
    g_autoptr(PbOutputFile) output = pb_output_open(path, error);
    char *scratch = NULL;
    const int descriptor = output ? g_file_open_tmp("panelbench-XXXXXX.xlsx", &scratch, NULL) : -1;
    if (output && descriptor < 0)
        g_set_error(error, PB_ERROR, PB_ERROR_OUTPUT,
                    "cannot make a scratch file in %s. Set TMPDIR to a folder that can be written.",
                    g_get_tmp_dir());
    if (descriptor < 0)
        return NULL;
    close(descriptor);
    Xlsx *const xlsx = g_new(Xlsx, 1);
    lxw_workbook_options options = {.constant_memory = LXW_TRUE, .tmpdir = (char *)g_get_tmp_dir()};
    *xlsx = (Xlsx){{write_text, write_number, end_row, commit, free_xlsx, start_page},
                   g_steal_pointer(&output),
                   scratch,
                   workbook_new_opt(scratch, &options),
                   .heading = g_ptr_array_new_with_free_func(g_free)};
    add_formats(xlsx);
    start_page(&xlsx->sheet, "Results");
    return &xlsx->sheet;
}
