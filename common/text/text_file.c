#include "common/text/text_file.h"

#include "common/error.h"
#include "common/text/buffer.h"
#include "common/text/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINES_SAID = 100, BLOCK_BYTES = 1 << 16 };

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
    {"\xD0\xCF\x11\xE0", 4, "an Excel workbook of the old kind, or one with a password"},
    {"\x1F\x8B", 2, "compressed"},
    {"%PDF", 4, "a PDF"},
    {NULL, 0, NULL},
};

G_GNUC_PRINTF(2, 0)
static void say(GPtrArray *lines, const char *format, va_list arguments) {
    if (!lines || lines->len > MAX_LINES_SAID)
        return;
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    pb_text_add_once(lines, "%s",
                     lines->len < MAX_LINES_SAID ? line : "Further ones are left out.");
}

void pb_decoding_note(const PbDecoding *decoding, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say(decoding ? decoding->notes : NULL, format, arguments);
    va_end(arguments);
}

void pb_decoding_warn(const PbDecoding *decoding, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say(decoding ? decoding->warnings : NULL, format, arguments);
    va_end(arguments);
}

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

/* In blocks, because g_convert() takes up to twice the memory and ends the program without it. */
static GBytes *convert(const char *name, const char *data, size_t size, const char *encoding,
                       GError **error) {
    GIConv converter = g_iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        pb_set_file_error(error, name, 0, "unknown encoding \"%s\". `iconv -l` lists the names.",
                          encoding);
        return NULL;
    }
    g_auto(PbBuffer) text = {.max_bytes = G_MAXSSIZE};
    char *input = (char *)data;
    gsize left = size;
    for (bool goes_on = true; goes_on;) {
        char block[BLOCK_BYTES];
        char *output = block;
        gsize room = sizeof block;
        const bool is_end = left == 0; /* some converters hold a last letter back */
        const bool is_sound =
            g_iconv(converter, is_end ? NULL : &input, &left, &output, &room) != (gsize)-1 ||
            errno == E2BIG;
        goes_on = pb_buffer_add(&text, block, sizeof block - room) && is_sound && !is_end;
    }
    g_iconv_close(converter);
    if (left == 0 || text.lacks_memory)
        return pb_buffer_finish(&text, name, error);
    pb_set_file_error(error, name, line_at(data, size - left),
                      "this is not %s text. Save the file as UTF-8, or name its code page "
                      "with --encoding (such as big5, gbk or cp932).",
                      encoding);
    return NULL;
}

/* The code page in which the file's start has a Chinese heading: luminance, pattern, serial,
 * wavelength, time or part. Four such bytes in a row are no European word. NULL if none. */
static const char *chinese_code_page(const char *data, size_t size) {
    static const struct {
        const char *encoding, *words[7];
    } PAGES[] = {{"GB18030", {"亮度", "画面", "序列号", "波长", "时间", "零件"}},
                 {"CP950", {"亮度", "畫面", "序列號", "波長", "時間", "零件"}}};
    for (size_t i = 0; i < G_N_ELEMENTS(PAGES); i++) {
        for (const char *const *word = PAGES[i].words; *word; word++) {
            g_autofree char *bytes =
                g_convert(*word, -1, PAGES[i].encoding, "UTF-8", NULL, NULL, NULL);
            if (bytes && g_strstr_len(data, (gssize)MIN(size, 4096), bytes))
                return PAGES[i].encoding;
        }
    }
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
        pb_decoding_warn(decoding,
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
    const char *const chinese = chinese_code_page(data, size);
    if (chinese) {
        pb_decoding_note(decoding, "%s: code page %s, by its headings; --encoding names another.",
                         name, chinese);
        return convert(name, data, size, chinese, error);
    }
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

/* A device can give zeros without end. No text has eight in a row, in any encoding. */
static bool starts_with_zeros(const PbBuffer *bytes) {
    static const char ZEROS[8] = {0};
    return bytes->length >= sizeof ZEROS && memcmp(bytes->data, ZEROS, sizeof ZEROS) == 0;
}

static GBytes *fail_to_read(const char *path, GError **error) {
    pb_set_file_error(error, path, 0, "cannot read it: %s. Check the path.", g_strerror(errno));
    return NULL;
}

static GBytes *read_raw(const char *path, int descriptor, size_t max_bytes, GError **error) {
    g_auto(PbBuffer) all = {.max_bytes = max_bytes};
    struct stat status;
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0) {
        all.is_too_large = (size_t)status.st_size > max_bytes;
        g_autoptr(GMappedFile) mapped =
            all.is_too_large ? NULL : g_mapped_file_new_from_fd(descriptor, FALSE, NULL);
        if (mapped)
            return g_mapped_file_get_bytes(mapped);
    }
    char block[BLOCK_BYTES];
    ssize_t count = 0;
    do
        count = read(descriptor, block, sizeof block);
    while (count > 0 && pb_buffer_add(&all, block, (size_t)count) && !starts_with_zeros(&all));
    return count < 0 ? fail_to_read(path, error) : pb_buffer_finish(&all, path, error);
}

GBytes *pb_file_load(const char *path, size_t max_bytes, GError **error) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return fail_to_read(path, error);
    GBytes *const raw = read_raw(path, descriptor, max_bytes, error);
    close(descriptor);
    return raw;
}

GBytes *pb_text_file_load(const char *path, size_t max_bytes, const PbDecoding *decoding,
                          GError **error) {
    g_autoptr(GBytes) raw = pb_file_load(path, max_bytes, error);
    return raw ? pb_text_decode(path, raw, decoding, error) : NULL;
}
