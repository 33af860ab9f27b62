#include "station/input/fields.h"

#include "common/error.h"
#include "common/text/heading.h"
#include "common/text/number.h"
#include "common/text/text.h"

#include <math.h>
#include <string.h>

enum { MAX_TITLE_ROWS = 50 };

const char *const PB_SERIAL_HEADINGS[] = {"serial",
                                          "serials",
                                          "sn",
                                          "s/n",
                                          "s_n",
                                          "serial_number",
                                          "serial_numbers",
                                          "serialnumber",
                                          "serial_no",
                                          "serial_nr",
                                          "serialno",
                                          "barcode",
                                          "panel",
                                          "panel_id",
                                          "panel_sn",
                                          "unit_id",
                                          "panel_no",
                                          "panel_serial",
                                          "panelid",
                                          "序列号",
                                          "序列號",
                                          "条码",
                                          "條碼",
                                          "条形码",
                                          "产品编号",
                                          "產品編號",
                                          "面板编号",
                                          "面板編號",
                                          "产品序列号",
                                          "產品序列號",
                                          "產品序號",
                                          "产品序号",
                                          "产品条码",
                                          "產品條碼",
                                          "sn号",
                                          "sn码",
                                          NULL};

/* The unit at the end of a name such as lv_cd/m2, or NULL. */
static const char *trailing_unit(const char *name) {
    for (const char *at = name; (at = strpbrk(at, "_/")); at++)
        if (isfinite(pb_luminance_scale(at + 1)) || g_str_has_prefix(at + 1, "deg"))
            return at + 1;
    return NULL;
}

bool pb_field_matches(const PbField *field, const char *cell) {
    PbHeading heading = pb_heading_parse(cell);
    if (g_strv_contains(field->names, heading.name))
        return true;
    const char *const unit = trailing_unit(heading.name);
    if (unit)
        heading.name[unit - heading.name - 1] = '\0';
    return g_strv_contains(field->names, heading.name);
}

bool pb_field_find(const PbTable *table, PbField *field, GError **error) {
    const PbRow *const row = pb_table_row(table);
    field->column = -1;
    for (int i = 0; i < (int)row->count; i++) {
        if (!pb_field_matches(field, row->cells[i]))
            continue;
        if (field->column >= 0)
            return pb_table_fail(table, error,
                                 "both \"%s\" and \"%s\" could be the column %s. Rename one.",
                                 row->cells[field->column], row->cells[i], field->names[0]);
        field->column = i;
    }
    return true;
}

bool pb_fields_find(PbTable *table, PbField *fields, size_t count, bool *found, GError **error) {
    *found = false;
    for (int rows = 0; !*found && rows < MAX_TITLE_ROWS && pb_table_next(table); rows++) {
        if (!pb_field_find(table, &fields[0], error))
            return false;
        *found = fields[0].column >= 0;
    }
    for (size_t i = 1; *found && i < count; i++)
        if (!pb_field_find(table, &fields[i], error))
            return false;
    return pb_table_finish(table, error);
}

bool pb_heading_luminance_scale(const PbTable *table, const char *text, double *scale,
                                GError **error) {
    const PbHeading heading = pb_heading_parse(text);
    const char *const trailing = trailing_unit(heading.name);
    *scale = pb_luminance_scale(heading.unit[0] ? heading.unit
                                : trailing      ? trailing
                                                : heading.name);
    if (isnan(*scale) && heading.unit[0])
        return pb_table_fail(
            table, error, "\"%s\" is not a unit of luminance that is known here. Use cd/m2 or fL.",
            heading.unit);
    return true;
}

bool pb_field_luminance_scale(const PbTable *table, int column, double *scale, GError **error) {
    if (!pb_heading_luminance_scale(table, pb_table_cell(table, column), scale, error))
        return false;
    *scale = isnan(*scale) ? 1 : *scale;
    return true;
}

bool pb_fields_check_width(const PbTable *table, size_t headings, GError **error) {
    const PbRow *const row = pb_table_row(table);
    PbNumber number;
    for (size_t i = headings; i < row->count; i++)
        if (pb_number_scan(row->cells[i], &number))
            return pb_table_fail(table, error,
                                 "the row has %zu cells under %zu headings. If its numbers have "
                                 "decimal commas, save the file with semicolons between the cells.",
                                 row->count, headings);
    return true;
}

bool pb_is_total_label(const char *cell) {
    static const char *const LABELS[] = {
        "total",  "totals", "grand_total", "subtotal",   "sum",    "count",   "average", "averages",
        "avg",    "ave",    "mean",        "median",     "min",    "minimum", "max",     "maximum",
        "range",  "stdev",  "std",         "std_dev",    "stddev", "sigma",   "spec",    "limit",
        "usl",    "lsl",    "cpk",         "uniformity", "合计",   "合計",    "总计",    "總計",
        "平均",   "平均值", "均值",        "最大",       "最大值", "最小",    "最小值",  "标准差",
        "標準差", "极差",   "规格",        "規格",       "均匀性", "均勻度",  NULL};
    /* Most cells are serials and numbers, which a digit rules out cheaply. */
    return *cell && !strpbrk(cell, "013456789") &&
           g_strv_contains(LABELS, pb_heading_parse(cell).name);
}

bool pb_field_check_serial(const PbTable *table, const char *serial, GError **error) {
    g_autoptr(GError) fault = NULL;
    if (!pb_text_check_label("serial", serial, &fault))
        return pb_table_fail(table, error, "%s", fault->message);
    if (strchr(serial, '+') &&
        g_regex_match_simple("^\\d([.,]\\d+)?E\\+\\d+$", serial, G_REGEX_CASELESS, 0))
        return pb_table_fail(table, error,
                             "the serial \"%s\" has lost digits to a spreadsheet. Format the "
                             "column as text and enter it again.",
                             serial);
    return true;
}
