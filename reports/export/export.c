#include "reports/export/export.h"

#include "common/output_file.h"
#include "reports/export/summary_sheet.h"

#include <math.h>

const char *const PB_EXPORT_FORMAT_NAMES[] = {"csv", "xlsx", "jsonl", NULL};
const char *const PB_EXPORT_ROWS_NAMES[] = {"runs", "items", "readings", NULL};
const char *const PB_CSV_DIALECT_NAMES[] = {"comma", "semicolon", NULL};

typedef struct {
    PbSheet *sheet;
    PbOutputFile *output;
    PbExportRows rows;
    const GPtrArray *item_names;
    size_t count;
} Export;

static void write_texts(PbSheet *sheet, const char *const *texts, size_t count) {
    for (size_t i = 0; i < count; i++)
        sheet->text(sheet, texts[i], false);
}

static void write_numbers(PbSheet *sheet, const double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++)
        sheet->number(sheet, numbers[i], -1, false);
}

static const char *yes_or_no(bool flag) {
    return flag ? "yes" : "no";
}

static void write_heading(const Export *export) {
    static const char COMMON[] =
        "serial model revision lot attempt verdict simulated purpose started id";
    static const char *const OWN[] = {
        [PB_ROW_A_RUN] = "plan partial station operator failed_items estimated_items waived error",
        [PB_ROW_AN_ITEM] =
            "item value unit min typ max item_verdict estimate at_least method remark",
        [PB_ROW_A_READING] = ("kind pattern position instrument state remark refresh_hz position_x "
                              "position_y theta_deg phi_deg Lv x y raw_Lv raw_x raw_y value"),
    };
    pb_sheet_words(export->sheet, COMMON);
    pb_sheet_words(export->sheet, OWN[export->rows]);
    if (export->item_names)
        write_texts(export->sheet, (const char *const *)export->item_names->pdata,
                    export->item_names->len);
    export->sheet->end_row(export->sheet);
}

static void start_row(PbSheet *sheet, const PbRun *run) {
    write_texts(sheet, (const char *const[]){run->serial, run->model, run->revision, run->lot}, 4);
    sheet->number(sheet, run->attempt, 0, false);
    sheet->text(sheet, PB_VERDICT_NAMES[run->verdict], run->verdict == PB_FAIL);
    write_texts(sheet,
                (const char *const[]){yes_or_no(run->simulated), PB_PURPOSE_NAMES[run->purpose],
                                      run->started, run->id},
                4);
}

static void write_value(PbSheet *sheet, const PbItem *item) {
    sheet->number(sheet, item ? item->value : NAN, item ? item->decimals : 0,
                  item && item->verdict == PB_ITEM_FAIL);
}

static void write_run_row(const Export *export, const PbRun *run) {
    g_autofree char *failed = pb_run_item_names(run, PB_ITEM_FAIL, " ");
    const PbItem *const flicker = pb_run_item(run, "flicker");
    const char *const texts[] = {run->plan,
                                 yes_or_no(run->partial),
                                 run->station,
                                 run->operator_name,
                                 failed,
                                 flicker && flicker->estimate ? flicker->name : NULL,
                                 yes_or_no(run->facts.waived->len > 0),
                                 run->error};
    start_row(export->sheet, run);
    write_texts(export->sheet, texts, G_N_ELEMENTS(texts));
    for (guint i = 0; i < export->item_names->len; i++)
        write_value(export->sheet, pb_run_item(run, export->item_names->pdata[i]));
    export->sheet->end_row(export->sheet);
}

static void write_item_row(PbSheet *sheet, const PbRun *run, const PbItem *item) {
    start_row(sheet, run);
    sheet->text(sheet, item->name, false);
    write_value(sheet, item);
    sheet->text(sheet, item->unit, false);
    write_numbers(sheet, (const double[]){item->limits.min, item->limits.typ, item->limits.max}, 3);
    sheet->text(sheet, PB_ITEM_VERDICT_NAMES[item->verdict], item->verdict == PB_ITEM_FAIL);
    const char *const texts[] = {yes_or_no(item->estimate), yes_or_no(item->at_least), item->method,
                                 item->remark};
    write_texts(sheet, texts, G_N_ELEMENTS(texts));
    sheet->end_row(sheet);
}

static void write_reading_row(PbSheet *sheet, const PbRun *run, const PbReading *reading) {
    const PbAcquisition *const what = &reading->what;
    const char *const texts[] = {
        PB_READ_KIND_NAMES[what->kind],         what->pattern.name, what->place.name, reading->role,
        PB_READING_STATE_NAMES[reading->state], reading->remark};
    const double numbers[] = {
        what->pattern.refresh_hz, what->place.x,       what->place.y,
        what->place.theta_deg,    what->place.phi_deg, reading->light.luminance_cd_m2,
        reading->light.xy.x,      reading->light.xy.y, reading->raw.luminance_cd_m2,
        reading->raw.xy.x,        reading->raw.xy.y,   reading->value};
    start_row(sheet, run);
    write_texts(sheet, texts, G_N_ELEMENTS(texts));
    write_numbers(sheet, numbers, G_N_ELEMENTS(numbers));
    sheet->end_row(sheet);
}

static bool write_rows(PbRun **visited, void *data, GError **error) {
    (void)error;
    Export *const export = data;
    const PbRun *const run = *visited;
    if (export->rows == PB_ROW_A_RUN)
        write_run_row(export, run);
    for (guint i = 0; export->rows == PB_ROW_AN_ITEM && i < run->items->len; i++)
        write_item_row(export->sheet, run, &g_array_index(run->items, PbItem, i));
    for (guint i = 0; i < run->readings->len; i++)
        write_reading_row(export->sheet, run, run->readings->pdata[i]);
    export->count++;
    return true;
}

static PbDepth depth_for(PbExportRows rows) {
    return rows == PB_ROW_A_READING ? PB_WITH_READINGS : PB_WITH_ITEMS;
}

static bool write_table(PbStore *store, PbFilter filter, Export *export, GError **error) {
    g_autoptr(GPtrArray) item_names = NULL;
    if (export->rows == PB_ROW_A_RUN &&
        !(export->item_names = item_names = pb_store_item_names(store, &filter, error)))
        return false;
    filter.is_brief = true;
    write_heading(export);
    if (!pb_store_each(store, &filter, depth_for(export->rows), write_rows, export, error))
        return false;
    if (export->sheet->start_page) {
        g_autoptr(GPtrArray) summaries = pb_summaries_read(
            store, &filter, (PbSummaryMethod){PB_FIRST_ATTEMPTS, 1}, PB_WITH_ITEMS, error);
        if (!summaries)
            return false;
        pb_write_summary_pages(export->sheet, summaries);
    }
    return export->sheet->commit(export->sheet, error);
}

static bool write_line(PbRun **run, void *data, GError **error) {
    (void)error;
    Export *const export = data;
    g_autoptr(json_t) json = export->rows == PB_ROW_A_READING ? pb_run_to_json_with_readings(*run)
                                                              : pb_run_to_json(*run);
    g_autofree char *line = pb_json_text(json);
    fprintf(export->output->stream, "%s\n", line);
    export->count++;
    return true;
}

bool pb_export(PbStore *store, const PbFilter *filter, PbExportChoice choice, const char *path,
               size_t *count, GError **error) {
    g_autoptr(PbOutputFile) output =
        choice.format == PB_AS_JSONL ? pb_output_open(path, error) : NULL;
    g_autoptr(PbSheet) sheet = choice.format == PB_AS_CSV ? pb_csv_open(path, choice.dialect, error)
                               : choice.format == PB_AS_XLSX ? pb_xlsx_open(path, error)
                                                             : NULL;
    Export export = {sheet, output, .rows = choice.rows};
    const bool is_written = sheet ? write_table(store, *filter, &export, error)
                                  : output &&
                                        pb_store_each(store, filter, depth_for(choice.rows),
                                                      write_line, &export, error) &&
                                        pb_output_commit(output, error);
    *count = export.count;
    return is_written;
}
