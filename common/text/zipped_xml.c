#include "common/text/zipped_xml.h"

#include "common/error.h"

#include <string.h>
#include <zip.h>

/* GMarkup keeps every open element, and the whole of a tag or text, in memory. */
enum { MAX_DEPTH = 64, MAX_BYTES_BETWEEN_TAGS = 1 << 20 };

struct PbZippedXml {
    const char *name;
    zip_t *archive;
};

typedef struct {
    PbXmlHandler handler;
    void *data;
    GString *text;
    int depth;
    size_t bytes_since_tag;
} Parse;

PbZippedXml *pb_zipped_xml_open(const char *name, GBytes *archive, GError **error) {
    size_t size = 0;
    const void *const data = g_bytes_get_data(archive, &size);
    zip_source_t *const source = zip_source_buffer_create(data, size, 0, NULL);
    zip_t *const opened = source ? zip_open_from_source(source, ZIP_RDONLY, NULL) : NULL;
    if (!opened) {
        zip_source_free(source);
        pb_set_file_error(error, name, 0, "the workbook is damaged or cut short. Save it again.");
        return NULL;
    }
    return g_memdup2(&(PbZippedXml){name, opened}, sizeof(PbZippedXml));
}

void pb_zipped_xml_free(PbZippedXml *zip) {
    zip_discard(zip->archive);
    g_free(zip);
}

bool pb_zipped_xml_has(const PbZippedXml *zip, const char *part) {
    return zip_name_locate(zip->archive, part, ZIP_FL_NOCASE) >= 0;
}

static const char *without_namespace(const char *name) {
    const char *const colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *pb_xml_attribute(const PbXmlElement *element, const char *name) {
    for (size_t i = 0; element->attribute_names[i]; i++)
        if (g_str_equal(without_namespace(element->attribute_names[i]), name))
            return element->attribute_values[i];
    return "";
}

static void on_start(GMarkupParseContext *context, const char *name, const char **attribute_names,
                     const char **attribute_values, void *data, GError **error) {
    (void)context;
    Parse *const parse = data;
    const PbXmlElement element = {without_namespace(name), attribute_names, attribute_values};
    parse->bytes_since_tag = 0;
    g_string_truncate(parse->text, 0);
    if (++parse->depth > MAX_DEPTH)
        g_set_error_literal(error, G_MARKUP_ERROR, G_MARKUP_ERROR_PARSE, "nested too deeply");
    else if (parse->handler.start)
        parse->handler.start(parse->data, &element, error);
}

static void on_end(GMarkupParseContext *context, const char *name, void *data, GError **error) {
    (void)context;
    Parse *const parse = data;
    parse->depth--;
    if (parse->handler.end)
        parse->handler.end(parse->data, without_namespace(name), parse->text->str, error);
    g_string_truncate(parse->text, 0);
}

static void on_text(GMarkupParseContext *context, const char *text, gsize length, void *data,
                    GError **error) {
    (void)context;
    if (g_utf8_validate_len(text, length, NULL))
        g_string_append_len(((Parse *)data)->text, text, (gssize)length);
    else
        g_set_error_literal(error, G_MARKUP_ERROR, G_MARKUP_ERROR_BAD_UTF8, "not UTF-8");
}

/* False with no error set if the part cannot be unpacked, or is longer than the archive said. */
static bool feed(zip_file_t *file, zip_uint64_t size, Parse *parse, GError **error) {
    static const GMarkupParser PARSER = {
        .start_element = on_start, .end_element = on_end, .text = on_text};
    g_autoptr(GMarkupParseContext) context =
        g_markup_parse_context_new(&PARSER, G_MARKUP_TREAT_CDATA_AS_TEXT, parse, NULL);
    char block[1 << 16];
    zip_int64_t count = 0;
    for (zip_uint64_t total = 0; (count = zip_fread(file, block, sizeof block)) > 0;) {
        const int mark = total == 0 && count >= 3 && memcmp(block, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
        total += (zip_uint64_t)count;
        parse->bytes_since_tag += (size_t)count;
        if (total > size || parse->bytes_since_tag > MAX_BYTES_BETWEEN_TAGS ||
            memchr(block, 0, (size_t)count) ||
            !g_markup_parse_context_parse(context, block + mark, count - mark, error))
            return false;
    }
    return count == 0 && g_markup_parse_context_end_parse(context, error);
}

bool pb_zipped_xml_parse(const PbZippedXml *zip, const char *part, PbXmlHandler handler, void *data,
                         GError **error) {
    zip_stat_t status;
    const bool is_there = zip_stat(zip->archive, part, ZIP_FL_NOCASE, &status) == 0;
    if (is_there && status.size > PB_MAX_UNPACKED_BYTES)
        return pb_fail_at(error, zip->name, 0,
                          "unpacked, the workbook is larger than the limit of %d MiB. Save the "
                          "sheet as CSV, or split it.",
                          PB_MAX_UNPACKED_BYTES >> 20);
    zip_file_t *const file = is_there ? zip_fopen_index(zip->archive, status.index, 0) : NULL;
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GError) fault = NULL;
    const bool is_parsed =
        file && feed(file, status.size, &(Parse){handler, data, text, 0, 0}, &fault);
    if (file)
        zip_fclose(file);
    if (pb_error_is(fault, PB_ERROR_INPUT))
        return pb_pass_on(error, &fault);
    return is_parsed || pb_fail_at(error, zip->name, 0,
                                   "the workbook is damaged or locked with a password. Save it "
                                   "again, or save the sheet as CSV.");
}
