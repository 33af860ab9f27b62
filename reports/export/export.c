#include "reports/export/export.h"

#include "common/output_file.h"
#include "reports/export/summary_sheet.h"

#include <math.h>

const char *const PB_EXPORT_FORMAT_NAMES[] = {"csv", "xlsx", "jsonl", NULL};
const char *const PB_EXPORT_ROWS_NAMES[] = {"runs", "items", "readings", "units", NULL};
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

/* A column is only ever added at the end of a row, so the later ones follow the items. */
static void write_heading(const Export *export) {
#define OF_A_RUN "serial model revision lot attempt verdict simulated purpose started id "
#define STANDING "run_verdict standing open_failures void retest_by retest_reason"
    static const char *const COLUMNS[][2] = {
        [PB_ROW_A_RUN] = {OF_A_RUN
                          "plan partial station operator failed_items estimated_items waived error",
                          STANDING},
        [PB_ROW_AN_ITEM] =
            {OF_A_RUN "item value unit min typ max item_verdict estimate at_least method remark",
             "at_most uncertainty " STANDING},
        [PB_ROW_A_READING] = {OF_A_RUN
                              "kind pattern position instrument state remark refresh_hz position_x "
                              "position_y theta_deg phi_deg Lv x y raw_Lv raw_x raw_y value",
                              STANDING},
        [PB_ROW_A_UNIT] =
            {"serial model revision lot standing open_failures attempts not_measured bench_errors "
             "first_pass partial simulated tested station operator run_id",
             ""},
    };
    pb_sheet_words(export->sheet, COLUMNS[export->rows][0]);
    if (export->item_names)
        write_texts(export->sheet, (const char *const *)export->item_names->pdata,
                    export->item_names->len);
    pb_sheet_words(export->sheet, COLUMNS[export->rows][1]);
    export->sheet->end_row(export->sheet);
}

static void end_row(PbSheet *sheet, const PbRun *run) {
    const char *const texts[] = {PB_VERDICT_NAMES[run->verdict],
                                 PB_STANDING_NAMES[run->standing],
                                 run->open_failures,
                                 yes_or_no(run->is_void),
                                 run->facts.retest.by,
                                 run->facts.retest.reason};
    write_texts(sheet, texts, G_N_ELEMENTS(texts));
    sheet->end_row(sheet);
}

static void start_row(PbSheet *sheet, const PbRun *run) {
    write_texts(sheet, (const char *const[]){run->serial, run->model, run->revision, run->lot}, 4);
    sheet->number(sheet, run->attempt, 0, false);
    const PbVerdict verdict = pb_run_reported_verdict(run);
    sheet->text(sheet, PB_VERDICT_NAMES[verdict], verdict == PB_FAIL);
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
    end_row(export->sheet, run);
}

static void write_item_row(PbSheet *sheet, const PbRun *run, const PbItem *item) {
    start_row(sheet, run);
    sheet->text(sheet, item->name, false);
    write_value(sheet, item);
    sheet->text(sheet, item->unit, false);
    write_numbers(sheet, (const double[]){item->limits.min, item->limits.typ, item->limits.max}, 3);
    sheet->text(sheet, PB_ITEM_VERDICT_NAMES[item->verdict], item->verdict == PB_ITEM_FAIL);
    const char *const texts[] = {yes_or_no(item->estimate), yes_or_no(item->at_least), item->method,
                                 item->remark, yes_or_no(item->at_most)};
    write_texts(sheet, texts, G_N_ELEMENTS(texts));
    sheet->number(sheet, item->uncertainty, -1, false);
    end_row(sheet, run);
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
    end_row(sheet, run);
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

static bool write_unit_row(const PbUnitLine *unit, void *data, GError **error) {
    (void)error;
    Export *const export = data;
    PbSheet *const sheet = export->sheet;
    const PbRun *const run = unit->latest;
    const PbOutcome *const outcome = &unit->history->outcome;
    write_texts(sheet, (const char *const[]){run->serial, run->model, run->revision, run->lot}, 4);
    sheet->text(sheet, PB_STANDING_NAMES[unit->standing], unit->standing == PB_STANDS_FAILED);
    sheet->text(sheet, unit->open_failures, false);
    sheet->number(sheet, outcome->results, 0, false);
    sheet->text(sheet, unit->not_measured, false);
    sheet->number(sheet, unit->bench_errors, 0, false);
    const char *const texts[] = {yes_or_no(outcome->results > 0 && !outcome->failed_at_first),
                                 yes_or_no(unit->is_partial),
                                 yes_or_no(run->simulated),
                                 run->started,
                                 run->station,
                                 run->operator_name,
                                 run->id};
    write_texts(sheet, texts, G_N_ELEMENTS(texts));
    for (guint i = 0; i < export->item_names->len; i++)
        write_value(sheet, pb_unit_latest_item(unit, export->item_names->pdata[i]));
    sheet->end_row(sheet);
    export->count++;
    return true;
}

static PbDepth depth_for(PbExportRows rows) {
    return rows == PB_ROW_A_READING ? PB_WITH_READINGS : PB_WITH_ITEMS;
}

static bool write_table(PbStore *store, const PbUnitFilter *units, Export *export, GError **error) {
    PbFilter filter = units->runs;
    g_autoptr(GPtrArray) item_names = NULL;
    if ((export->rows == PB_ROW_A_RUN || export->rows == PB_ROW_A_UNIT) &&
        !(export->item_names = item_names = pb_store_item_names(store, &filter, error)))
        return false;
    filter.is_brief = true;
    write_heading(export);
    if (export->rows == PB_ROW_A_UNIT
            ? !pb_units_each(store, units, write_unit_row, export, error)
            : !pb_store_each(store, &filter, depth_for(export->rows), write_rows, export, error))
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

/* It takes the JSON over. */
static bool write_line(Export *export, json_t *json) {
    g_autofree char *line = pb_json_text(json);
    json_decref(json);
    fprintf(export->output->stream, "%s\n", line);
    export->count++;
    return true;
}

static bool write_run_line(PbRun **run, void *data, GError **error) {
    (void)error;
    Export *const export = data;
    return write_line(export, export->rows == PB_ROW_A_READING ? pb_run_to_json_with_readings(*run)
                                                               : pb_run_to_json(*run));
}

static bool write_unit_line(const PbUnitLine *unit, void *export, GError **error) {
    (void)error;
    return write_line(export, pb_unit_to_json(unit));
}

static bool write_lines(PbStore *store, const PbUnitFilter *filter, Export *export,
                        GError **error) {
    const bool is_read = export->rows == PB_ROW_A_UNIT
                             ? pb_units_each(store, filter, write_unit_line, export, error)
                             : pb_store_each(store, &filter->runs, depth_for(export->rows),
                                             write_run_line, export, error);
    return is_read && pb_output_commit(export->output, error);
}

bool pb_export(PbStore *store, const PbUnitFilter *filter, PbExportChoice choice, const char *path,
               size_t *count, GError **error) {
    g_autoptr(PbOutputFile) output =
        choice.format == PB_AS_JSONL ? pb_output_open(path, error) : NULL;
    g_autoptr(PbSheet) sheet = choice.format == PB_AS_CSV ? pb_csv_open(path, choice.dialect, error)
                               : choice.format == PB_AS_XLSX ? pb_xlsx_open(path, error)
                                                             : NULL;
    Export export = {sheet, output, .rows = choice.rows};
    const bool is_written = sheet ? write_table(store, filter, &export, error)
                                  : output && write_lines(store, filter, &export, error);
    *count = export.count;
    return is_written;
}
