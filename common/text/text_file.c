#include "common/text/text_file.h"

#include "common/error.h"
#include "common/text/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const char *bytes;
    size_t length;
    const char *meaning;
} Signature;

static const Signature BYTE_ORDER_MARKS[] = {
    {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
    {"\xFE\xFF", 2, "UTF-16BE"},     {"\xEF\xBB\xBF", 3, "UTF-8"},    {NULL, 0, NULL},
};

static const Signature OTHER_FORMATS[] = {
    {"PK\x03\x04", 4, "a workbook or a ZIP archive"},
    {"\xD0\xCF\x11\xE0", 4, "an Excel workbook"},
    {"\x1F\x8B", 2, "compressed"},
    {"%PDF", 4, "a PDF"},
    {NULL, 0, NULL},
};

static const Signature *find_signature(const Signature *table, const char *data, size_t size) {
    for (; table->bytes; table++)
        if (size >= table->length && memcmp(data, table->bytes, table->length) == 0)
            return table;
    return NULL;
}

/* UTF-16 without a mark gives itself away by the zero half of every ASCII character. */
static const char *unmarked_utf16(const char *data, size_t size) {
    const size_t sample = MIN(size, 2048);
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += data[i] == 0;
    if (zeros[1] > sample / 4 && zeros[0] < sample / 16 + 1)
        return "UTF-16LE";
    return zeros[0] > sample / 4 && zeros[1] < sample / 16 + 1 ? "UTF-16BE" : NULL;
}

static unsigned line_at(const char *data, size_t offset) {
    unsigned line = 1;
    for (size_t i = 0; i < offset; i++)
        line += data[i] == '\n';
    return line;
}

/* Waveforms are long and nearly all ASCII, which is checked a word at a time. */
static bool is_utf8(const char *data, size_t size) {
    size_t ascii = 0;
    for (uint64_t word; ascii + sizeof word <= size; ascii += sizeof word) {
        memcpy(&word, data + ascii, sizeof word);
        if (word & UINT64_C(0x8080808080808080))
            break;
    }
    return g_utf8_validate_len(data + ascii, size - ascii, NULL);
}

static GBytes *convert(const char *name, const char *data, size_t size, const char *encoding,
                       GError **error) {
    gsize used = 0;
    gsize written = 0;
    g_autoptr(GError) cause = NULL;
    char *text = g_convert(data, (gssize)size, "UTF-8", encoding, &used, &written, &cause);
    if (text && used == size)
        return g_bytes_new_take(text, written);
    g_free(text);
    if (g_error_matches(cause, G_CONVERT_ERROR, G_CONVERT_ERROR_NO_CONVERSION))
        pb_set_file_error(error, name, 0, "unknown encoding \"%s\". `iconv -l` lists the names.",
                          encoding);
    else
        pb_set_file_error(error, name, line_at(data, used),
                          "this is not %s text. Save the file as UTF-8, or name its code page "
                          "with --encoding (such as big5, gbk or cp932).",
                          encoding);
    return NULL;
}

/* Signs such as the degree, plus-minus and dashes are the same in the Windows code pages of
 * Europe. Anything else may be a letter of another script. */
static void warn_of_guess(const char *name, GBytes *text, const PbDecoding *decoding) {
    size_t size = 0;
    const char *const data = g_bytes_get_data(text, &size);
    for (const char *at = data; at < data + size; at = g_utf8_next_char(at)) {
        const gunichar c = g_utf8_get_char(at);
        if (c < 0x80 || g_utf8_strchr("\u00A0\u00B0\u00B1\u00B2\u00B5\u00D7\u2013\u2014", -1, c))
            continue;
        pb_text_add_once(decoding->warnings,
                         "%s:%u: the file is not Unicode and was read as Windows-1252. If names "
                         "look wrong, give its code page with --encoding.",
                         name, line_at(data, (size_t)(at - data)));
        return;
    }
}

static GBytes *decode_unmarked(const char *name, GBytes *raw, const PbDecoding *decoding,
                               GError **error) {
    size_t size = 0;
    const char *const data = g_bytes_get_data(raw, &size);
    const char *const utf16 = unmarked_utf16(data, size);
    if (utf16)
        return convert(name, data, size, utf16, error);
    if (memchr(data, 0, size) || is_utf8(data, size))
        return g_bytes_ref(raw);
    if (decoding && decoding->encoding)
        return convert(name, data, size, decoding->encoding, error);
    GBytes *text = convert(name, data, size, "Windows-1252", error);
    if (text && decoding && decoding->warnings)
        warn_of_guess(name, text, decoding);
    return text;
}

GBytes *pb_text_decode(const char *name, GBytes *raw, const PbDecoding *decoding, GError **error) {
    size_t size = 0;
    const char *data = g_bytes_get_data(raw, &size);
    const Signature *const mark = find_signature(BYTE_ORDER_MARKS, data, size);
    const Signature *const other = find_signature(OTHER_FORMATS, data, size);
    if (size == (mark ? mark->length : 0)) {
        pb_set_file_error(error, name, 0, "the file is empty.");
        return NULL;
    }
    if (other) {
        pb_set_file_error(error, name, 0, "the file is %s. Save it as plain text (CSV or INI).",
                          other->meaning);
        return NULL;
    }
    g_autoptr(GBytes) text =
        mark ? convert(name, data + mark->length, size - mark->length, mark->meaning, error)
             : decode_unmarked(name, raw, decoding, error);
    if (!text)
        return NULL;
    data = g_bytes_get_data(text, &size);
    const char *const nul = memchr(data, 0, size);
    if (nul) {
        pb_set_file_error(error, name, line_at(data, (size_t)(nul - data)),
                          "the file holds binary data. Save it as plain text (CSV or INI).");
        return NULL;
    }
    return g_steal_pointer(&text);
}

/* For pipes, which cannot be mapped. Stops once past the limit. Sets errno on failure. */
static GBytes *read_stream(int descriptor, size_t max_bytes) {
    GString *all = g_string_new(NULL);
    char block[1 << 16];
    ssize_t count = 0;
    while (all->len <= max_bytes && (count = read(descriptor, block, sizeof block)) > 0)
        g_string_append_len(all, block, count);
    if (count >= 0)
        return g_string_free_to_bytes(all);
    g_string_free(all, TRUE);
    return NULL;
}

static GBytes *read_raw(int descriptor, size_t max_bytes) {
    struct stat status;
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
        g_autoptr(GMappedFile) mapped = g_mapped_file_new_from_fd(descriptor, FALSE, NULL);
        if (mapped)
            return g_mapped_file_get_bytes(mapped);
    }
    return read_stream(descriptor, max_bytes);
}

GBytes *pb_text_file_load(const char *path, size_t max_bytes, const PbDecoding *decoding,
                          GError **error) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    g_autoptr(GBytes) raw = descriptor < 0 ? NULL : read_raw(descriptor, max_bytes);
    const int cause = errno;
    if (descriptor >= 0)
        close(descriptor);
    if (!raw) {
        pb_set_file_error(error, path, 0, "cannot read it: %s. Check the path.", g_strerror(cause));
        return NULL;
    }
    if (g_bytes_get_size(raw) > max_bytes) {
        g_autofree char *limit = g_format_size_full(max_bytes, G_FORMAT_SIZE_IEC_UNITS);
        pb_set_file_error(error, path, 0,
                          "the file is larger than the limit of %s for its kind. Check that it "
                          "is the right file, or split it.",
                          limit);
        return NULL;
    }
    return pb_text_decode(path, raw, decoding, error);
}
