/* Any bytes as a workbook. Unless they start like an archive they are its parts, with a form feed
 * between them, since random changes seldom get past an archive's checksums. */
#include "common/text/table.h"
#include "tests/fuzz/target.h"

#include <string.h>
#include <zip.h>

static GBytes *pack(const char *data, size_t size) {
    static const char *const PARTS[] = {"xl/sheet.xml", "xl/strings.xml", "xl/styles.xml",
                                        "xl/workbook.xml", "xl/_rels/workbook.xml.rels"};
    zip_source_t *const memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_source_keep(memory);
    zip_t *const archive = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    for (size_t i = 0, start = 0; i < G_N_ELEMENTS(PARTS) && start <= size; i++) {
        const char *const end = memchr(data + start, '\f', size - start);
        const size_t length = end ? (size_t)(end - data) - start : size - start;
        zip_file_add(archive, PARTS[i], zip_source_buffer(archive, data + start, length, 0), 0);
        zip_set_file_compression(archive, i, ZIP_CM_STORE, 0);
        start += length + 1;
    }
    zip_close(archive);
    const size_t room = size + 4096;
    char *const packed = g_malloc(room);
    zip_source_open(memory);
    const zip_int64_t length = zip_source_read(memory, packed, room);
    zip_source_close(memory);
    zip_source_free(memory);
    return g_bytes_new_take(packed, (size_t)length);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 2)
        return 0;
    g_autoptr(GBytes) raw =
        data[0] == 'P' ? g_bytes_new(data, size) : pack((const char *)data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(PbTable) table =
        pb_table_decode("t", raw, &(PbTableKind){1 << 16, 1000, false}, NULL, &error);
    g_assert(!table != !error);
    for (const PbRow *row; table && (row = pb_table_next(table));)
        for (size_t i = 0; i < row->count; i++)
            g_assert(g_utf8_validate(row->cells[i], -1, NULL));
    return 0;
}
