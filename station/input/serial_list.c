#include "station/input/serial_list.h"

#include "common/error.h"
#include "station/input/fields.h"

static const PbTableKind SERIAL_TABLE = {
    .max_bytes = (size_t)64 << 20, .max_lines = 1000000, .spaces_are_text = true};

static bool read_serials(PbTable *table, GPtrArray *serials, GError **error) {
    PbField field = {PB_SERIAL_HEADINGS, -1};
    bool has_heading = false;
    if (!pb_fields_find(table, &field, 1, &has_heading, error))
        return false;
    if (!has_heading)
        pb_table_rewind(table);
    else if (pb_table_row(table)->count > 1)
        pb_table_note(table, "serials in column %d.", field.column + 1);
    for (const PbRow *row; (row = pb_table_next(table));) {
        const char *const serial = pb_table_cell(table, MAX(field.column, 0));
        if (row->cells[0][0] == '#' || pb_field_matches(&field, serial))
            continue;
        if (has_heading && row->count > 1 && pb_is_total_label(row->cells[0])) {
            pb_table_warn(table, "line %u is a total, and was passed over.", row->line);
            continue;
        }
        if (!has_heading && row->count > 1)
            return pb_table_fail(table, error,
                                 "the row has %zu cells. Head the column of serials \"serial\", or "
                                 "give one serial a line.",
                                 row->count);
        if (!pb_field_check_serial(table, serial, error))
            return false;
        g_ptr_array_add(serials, g_strdup(serial));
    }
    return pb_table_finish(table, error) &&
           (serials->len > 0 ||
            pb_fail_at(error, pb_table_name(table), 0, "there is no serial. Give one a line."));
}

GPtrArray *pb_serial_list_load(const char *path, const PbDecoding *decoding, GError **error) {
    g_autoptr(PbTable) table = pb_table_open(path, &SERIAL_TABLE, decoding, error);
    g_autoptr(GPtrArray) serials = g_ptr_array_new_with_free_func(g_free);
    return table && read_serials(table, serials, error) ? g_steal_pointer(&serials) : NULL;
}
