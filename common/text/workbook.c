#include "common/text/workbook.h"

#include "common/error.h"
#include "common/text/text.h"
#include "common/text/worksheet.h"

#include <string.h>

enum { MAX_SHEETS = 1000, MAX_ENTRIES = 100000, MAX_STRING_BYTES = 128 << 20, MAX_EMPTY = 8 };

typedef struct {
    char *name;
    char *part;
    bool is_hidden;
} SheetEntry;

typedef struct {
    PbWorkbook book;
    GHashTable *sheet_parts; /* by the id of their relationship */
    char *strings_part, *styles_part;
    GArray *sheets;             /* of SheetEntry */
    GHashTable *custom_formats; /* their meanings, by their ids */
    guint32 string_start;
    bool in_cell_styles, is_phonetic;
} Reader;

bool pb_is_workbook(GBytes *raw) {
    size_t size = 0;
    const char *const data = g_bytes_get_data(raw, &size);
    return size >= 4 && memcmp(data, "PK\x03\x04", 4) == 0;
}

static bool check_count(const Reader *reader, guint count, guint limit, GError **error) {
    return count <= limit ||
           pb_fail_at(error, reader->book.name, 0,
                      "the workbook has too many sheets or styles. Save the sheet as CSV.");
}

static bool on_relationship(void *data, const PbXmlElement *element, GError **error) {
    Reader *const reader = data;
    const char *const type = pb_xml_attribute(element, "Type");
    const char *const target = pb_xml_attribute(element, "Target");
    g_autofree char *part =
        *target == '/' ? g_strdup(target + 1) : g_strconcat("xl/", target, NULL);
    if (g_str_has_suffix(type, "/worksheet"))
        g_hash_table_insert(reader->sheet_parts, g_strdup(pb_xml_attribute(element, "Id")),
                            g_steal_pointer(&part));
    else if (g_str_has_suffix(type, "/sharedStrings") && !reader->strings_part)
        reader->strings_part = g_steal_pointer(&part);
    else if (g_str_has_suffix(type, "/styles") && !reader->styles_part)
        reader->styles_part = g_steal_pointer(&part);
    return check_count(reader, g_hash_table_size(reader->sheet_parts), MAX_SHEETS, error);
}

static bool on_sheet(void *data, const PbXmlElement *element, GError **error) {
    Reader *const reader = data;
    char *const part = g_hash_table_lookup(reader->sheet_parts, pb_xml_attribute(element, "id"));
    if (!g_str_equal(element->name, "sheet") || !part)
        return true;
    const SheetEntry entry = {pb_text_excerpt(pb_xml_attribute(element, "name")), part,
                              strstr(pb_xml_attribute(element, "state"), "idden") != NULL};
    g_array_append_val(reader->sheets, entry);
    return check_count(reader, reader->sheets->len, MAX_SHEETS, error);
}

static bool on_string_start(void *data, const PbXmlElement *element, GError **error) {
    (void)error;
    ((Reader *)data)->is_phonetic |= g_str_equal(element->name, "rPh");
    return true;
}

static bool on_string_end(void *data, const char *name, const char *text, GError **error) {
    Reader *const reader = data;
    if (g_str_equal(name, "rPh"))
        reader->is_phonetic = false;
    else if (g_str_equal(name, "t") && !reader->is_phonetic)
        pb_buffer_add(&reader->book.strings, text, strlen(text));
    else if (g_str_equal(name, "si") && pb_buffer_add(&reader->book.strings, "", 1)) {
        g_array_append_val(reader->book.string_offsets, reader->string_start);
        reader->string_start = (guint32)reader->book.strings.length;
    }
    return pb_buffer_check(&reader->book.strings, reader->book.name, error);
}

static int meaning_of_code(const char *code) {
    const size_t zeros = strspn(code, "0");
    if (zeros > 1 && !code[zeros])
        return (int)MIN(zeros, 64);
    for (const char *at = code; at && *at; at = at ? at + 1 : NULL) {
        if (*at == '"' || *at == '[')
            at = strchr(at + 1, *at == '"' ? '"' : ']');
        else if (strchr("\\_*", *at) && at[1])
            at++;
        else if (*at == '%')
            return PB_FORMAT_PERCENT;
        else if (strchr("ydhs", g_ascii_tolower(*at)) && !strchr(code, '#') && *code != '0')
            return g_ascii_strncasecmp(code, "Standard", 8) == 0 ? PB_FORMAT_PLAIN : PB_FORMAT_DATE;
    }
    return PB_FORMAT_PLAIN;
}

static int meaning_of_id(const Reader *reader, const char *id) {
    const int *const custom = g_hash_table_lookup(reader->custom_formats, id);
    const guint64 number = g_ascii_strtoull(id, NULL, 10);
    if (custom)
        return *custom;
    if (number == 9 || number == 10)
        return PB_FORMAT_PERCENT;
    const bool is_date = (number >= 14 && number <= 22) || (number >= 27 && number <= 36) ||
                         (number >= 45 && number <= 47) || (number >= 50 && number <= 58);
    return is_date ? PB_FORMAT_DATE : PB_FORMAT_PLAIN;
}

static bool on_style(void *data, const PbXmlElement *element, GError **error) {
    Reader *const reader = data;
    const char *const id = pb_xml_attribute(element, "numFmtId");
    if (g_str_equal(element->name, "numFmt")) {
        const int meaning = meaning_of_code(pb_xml_attribute(element, "formatCode"));
        g_hash_table_insert(reader->custom_formats, g_strndup(id, 16),
                            g_memdup2(&meaning, sizeof meaning));
    } else if (g_str_has_suffix(element->name, "Xfs")) {
        reader->in_cell_styles = g_str_equal(element->name, "cellXfs");
    } else if (g_str_equal(element->name, "xf") && reader->in_cell_styles) {
        g_array_append_vals(reader->book.formats, &(int){meaning_of_id(reader, id)}, 1);
    }
    return check_count(reader,
                       reader->book.formats->len + g_hash_table_size(reader->custom_formats),
                       MAX_ENTRIES, error);
}

static bool read_shared_parts(Reader *reader, GError **error) {
    const PbZippedXml *const zip = reader->book.zip;
    if (!pb_zipped_xml_has(zip, "xl/workbook.xml"))
        return pb_fail_at(
            error, reader->book.name, 0,
            "the file is a ZIP archive, but no XLSX workbook. Save it as XLSX or CSV.");
    if (!pb_zipped_xml_parse(zip, "xl/_rels/workbook.xml.rels",
                             (PbXmlHandler){.start = on_relationship}, reader, error) ||
        !pb_zipped_xml_parse(zip, "xl/workbook.xml", (PbXmlHandler){.start = on_sheet}, reader,
                             error))
        return false;
    if (reader->styles_part &&
        !pb_zipped_xml_parse(zip, reader->styles_part, (PbXmlHandler){.start = on_style}, reader,
                             error))
        return false;
    return !reader->strings_part || !pb_zipped_xml_has(zip, reader->strings_part) ||
           pb_zipped_xml_parse(zip, reader->strings_part,
                               (PbXmlHandler){on_string_start, on_string_end}, reader, error);
}

static const SheetEntry *sheet_at(const Reader *reader, guint index) {
    return &g_array_index(reader->sheets, SheetEntry, index);
}

static char *list_sheets(const Reader *reader) {
    GString *const names = g_string_new(NULL);
    for (guint i = 0; i < MIN(reader->sheets->len, 20); i++)
        g_string_append_printf(names, "%s%u \"%s\"%s", i > 0 ? ", " : "", i + 1,
                               sheet_at(reader, i)->name,
                               sheet_at(reader, i)->is_hidden ? " (hidden)" : "");
    return g_string_free(g_string_append(names, reader->sheets->len > 20 ? ", ..." : ""), FALSE);
}

/* A name comes before a number, since a sheet may be called "2". -1 if there is none. */
static int find_sheet(const Reader *reader, const char *wanted) {
    g_autofree char *folded = pb_text_fold(wanted);
    int found = -1;
    for (guint i = 0; i < reader->sheets->len; i++) {
        const char *const name = sheet_at(reader, i)->name;
        if (g_str_equal(name, wanted))
            return (int)i;
        if (found < 0 && pb_text_index(name, (const char *const[]){folded, NULL}) == 0)
            found = (int)i;
    }
    guint64 number = 0;
    if (found < 0 && reader->sheets->len > 0)
        g_ascii_string_to_unsigned(wanted, 10, 1, reader->sheets->len, &number, NULL);
    return found >= 0 ? found : (int)number - 1;
}

/* The first of the first few that fits; -1 if none does, or there is nothing to choose. */
static int find_fitting_sheet(const Reader *reader, size_t max_bytes, PbSheetTest test) {
    for (guint i = 0; reader->sheets->len > 1 && i < MIN(reader->sheets->len, MAX_EMPTY); i++) {
        const SheetEntry *const sheet = sheet_at(reader, i);
        if (sheet->is_hidden)
            continue;
        g_autoptr(GBytes) text = pb_worksheet_text(&reader->book, sheet->part, max_bytes, NULL);
        /* A sheet that cannot be read is not passed over: its fault is reported. */
        if (!text || (g_bytes_get_size(text) > 0 && test.fits(text, test.data)))
            return (int)i;
    }
    return -1;
}

static GBytes *read_sheet(const Reader *reader, size_t max_bytes, PbSheetTest test,
                          const PbDecoding *decoding, GError **error) {
    const char *const name = reader->book.name;
    const char *const wanted = decoding ? decoding->sheet : NULL;
    const int chosen =
        wanted ? find_sheet(reader, wanted) : find_fitting_sheet(reader, max_bytes, test);
    g_autofree char *all = list_sheets(reader);
    for (guint i = 0, empty = 0; i < reader->sheets->len && empty < MAX_EMPTY; i++) {
        const SheetEntry *const sheet = sheet_at(reader, i);
        if (wanted || chosen >= 0 ? (int)i != chosen : sheet->is_hidden)
            continue;
        g_autoptr(GBytes) text = pb_worksheet_text(&reader->book, sheet->part, max_bytes, error);
        if (!text)
            return NULL;
        if (g_bytes_get_size(text) == 0) {
            empty++;
            continue;
        }
        pb_decoding_note(decoding, "%s: sheet \"%s\".", name, sheet->name);
        if (!wanted && reader->sheets->len > empty + 1)
            pb_decoding_warn(decoding,
                             "%s: only the sheet \"%s\" was read. --sheet chooses from %s.", name,
                             sheet->name, all);
        return g_steal_pointer(&text);
    }
    g_autofree char *excerpt = pb_text_excerpt(wanted ? wanted : "");
    if (wanted)
        pb_set_file_error(error, name, 0, "the sheet \"%s\" is %s. Give --sheet one of: %s.",
                          excerpt, chosen < 0 ? "not there" : "empty", all);
    else
        pb_set_file_error(error, name, 0, "the workbook is empty. Its sheets are: %s.", all);
    return NULL;
}

static void clear_entry(void *data) {
    g_free(((SheetEntry *)data)->name);
}

GBytes *pb_workbook_text(const char *name, GBytes *raw, size_t max_bytes, PbSheetTest test,
                         const PbDecoding *decoding, GError **error) {
    g_autoptr(PbZippedXml) zip = pb_zipped_xml_open(name, raw, error);
    if (!zip)
        return NULL;
    g_autoptr(GArray) offsets = g_array_new(FALSE, FALSE, sizeof(guint32));
    g_autoptr(GArray) formats = g_array_new(FALSE, FALSE, sizeof(int));
    g_autoptr(GArray) sheets = g_array_new(FALSE, FALSE, sizeof(SheetEntry));
    g_autoptr(GHashTable) parts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(GHashTable) custom = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_array_set_clear_func(sheets, clear_entry);
    Reader reader = {.book = {name, zip, {.max_bytes = MAX_STRING_BYTES}, offsets, formats},
                     .sheet_parts = parts,
                     .sheets = sheets,
                     .custom_formats = custom};
    GBytes *const text =
        read_shared_parts(&reader, error)
            ? read_sheet(&reader, MIN(max_bytes, PB_MAX_UNPACKED_BYTES), test, decoding, error)
            : NULL;
    pb_buffer_clear(&reader.book.strings);
    g_free(reader.strings_part);
    g_free(reader.styles_part);
    return text;
}
