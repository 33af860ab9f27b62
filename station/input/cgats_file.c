#include "station/input/cgats_file.h"

#include "common/error.h"
#include "common/text/number.h"
#include "common/text/text.h"

#include <lcms2.h>
#include <math.h>
#include <string.h>

enum { MAX_BYTES = 32 << 20, MAX_FIELDS = 4096, MAX_SETS = 32000, MAX_WORD_BYTES = 100 };

static const char *const KEYWORDS[] = {
    "LUMINANCE_XYZ_CDM2", "NORMALIZED_TO_Y_100", "SPECTRAL_BANDS",
    "SPECTRAL_START_NM",  "SPECTRAL_END_NM",     "SPECTRAL_NORM",
    "MEAS_TYPE",          "DEVICE_CLASS",        NULL};

/* The part of a file that Little CMS is given. Its reader insists on counts that many files leave
 * out, stops at sections that other programs add, and would open any file that a line includes. */
typedef struct {
    enum { IN_HEADER, IN_FORMAT, IN_DATA, AT_END } section;
    GString *header, *format, *data;
    size_t fields, values;
    guint64 stated_sets;
    unsigned first_data_line;
    bool has_long_word;
} Excerpt;

typedef struct {
    const char *name;
    cmsHANDLE it8;
    int sets;
    unsigned first_data_line;
} Cgats;

static void close_cgats(Cgats *cgats) {
    if (cgats->it8)
        cmsIT8Free(cgats->it8);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Cgats, close_cgats)

bool pb_is_cgats(const PbTable *table) {
    size_t size = 0;
    const char *const text = g_bytes_get_data(pb_table_text(table), &size);
    return g_strstr_len(text, (gssize)MIN(size, 1 << 17), "BEGIN_DATA_FORMAT") != NULL;
}

/* Cuts the next word, or quoted text, out of a line. NULL at its end or at a comment. */
static char *next_word(char **cursor) {
    char *word = *cursor + strspn(*cursor, " \t");
    if (!*word || *word == '#')
        return NULL;
    const bool is_quoted = *word == '"';
    word += is_quoted;
    char *const end = word + strcspn(word, is_quoted ? "\"" : " \t\"");
    *cursor = *end ? end + 1 : end;
    *end = '\0';
    return word;
}

static void add_quoted(Excerpt *excerpt, GString *to, const char *word) {
    excerpt->has_long_word |= strlen(word) > MAX_WORD_BYTES;
    g_string_append_printf(to, "\"%s\" ", *word ? word : "-");
}

static void take_keyword(Excerpt *excerpt, const char *word, char **rest) {
    const char *const value = next_word(rest);
    if (value && g_str_equal(word, "NUMBER_OF_SETS"))
        excerpt->stated_sets = g_ascii_strtoull(value, NULL, 10);
    if (value && g_strv_contains(KEYWORDS, word) && !strstr(excerpt->header->str, word)) {
        g_string_append_printf(excerpt->header, "%s ", word);
        add_quoted(excerpt, excerpt->header, value);
        g_string_append_c(excerpt->header, '\n');
    }
}

/* Only fields that are used keep their names. Little CMS gives others a meaning of its own. */
static void take_field(Excerpt *excerpt, const char *word) {
    const bool is_used = g_regex_match_simple(
        "^(RGB_[RGB]|XYZ_[XYZ]|(SPEC_|SPECTRAL_(NM_?)?|nm)[0-9]{3,4})$", word, 0, 0);
    g_string_append_printf(excerpt->format, "%s ", is_used ? word : "OTHER");
    excerpt->fields++;
}

static void take_line(Excerpt *excerpt, char *line, unsigned number) {
    for (const char *word; excerpt->section != AT_END && (word = next_word(&line));) {
        if (g_str_equal(word, "BEGIN_DATA_FORMAT") && excerpt->fields == 0) {
            excerpt->section = IN_FORMAT;
        } else if (g_str_equal(word, "END_DATA_FORMAT") && excerpt->section == IN_FORMAT) {
            excerpt->section = IN_HEADER;
        } else if (g_str_equal(word, "BEGIN_DATA") && excerpt->section == IN_HEADER) {
            excerpt->section = IN_DATA;
            excerpt->first_data_line = number + 1;
        } else if (excerpt->section == IN_HEADER) {
            take_keyword(excerpt, word, &line);
            return;
        } else if (excerpt->section == IN_FORMAT && excerpt->fields <= MAX_FIELDS) {
            take_field(excerpt, word);
        } else if (excerpt->section == IN_DATA && g_str_equal(word, "END_DATA")) {
            excerpt->section = AT_END;
        } else if (excerpt->section == IN_DATA) {
            add_quoted(excerpt, excerpt->data, word);
            excerpt->values++;
        }
    }
}

static bool check_counts(const char *name, const Excerpt *excerpt, GError **error) {
    if (excerpt->section != AT_END || excerpt->fields == 0 || excerpt->values == 0)
        return pb_fail_at(error, name, 0,
                          "the CGATS file has no whole block from BEGIN_DATA to END_DATA. Save it "
                          "again.");
    const size_t sets = excerpt->values / excerpt->fields;
    if (excerpt->fields > MAX_FIELDS || sets > MAX_SETS || excerpt->has_long_word)
        return pb_fail_at(
            error, name, 0,
            "a CGATS file may have %d fields, %d sets and %d bytes in a value at most.", MAX_FIELDS,
            MAX_SETS, MAX_WORD_BYTES);
    if (excerpt->values % excerpt->fields != 0 ||
        (excerpt->stated_sets > 0 && excerpt->stated_sets != sets))
        return pb_fail_at(error, name, excerpt->first_data_line,
                          "%zu values do not make NUMBER_OF_SETS rows of %zu fields. Save the file "
                          "again.",
                          excerpt->values, excerpt->fields);
    return true;
}

static bool open_cgats(const PbTable *file, Cgats *cgats, GError **error) {
    size_t size = 0;
    const char *const data = g_bytes_get_data(pb_table_text(file), &size);
    cgats->name = pb_table_name(file);
    if (size > MAX_BYTES)
        return pb_fail_at(error, cgats->name, 0, "a CGATS file may have %d MiB at most. Split it.",
                          MAX_BYTES >> 20);
    g_autofree char *text = g_strndup(data, size);
    g_autoptr(GString) whole = g_string_new("CGATS.17\n");
    g_autoptr(GString) format = g_string_new(NULL);
    g_autoptr(GString) values = g_string_new(NULL);
    Excerpt excerpt = {.header = whole, .format = format, .data = values};
    g_strdelimit(text, "\r", strchr(text, '\n') ? ' ' : '\n');
    unsigned number = 1;
    for (char *line = text, *end = text; end; line = end ? end + 1 : NULL, number++) {
        if ((end = strchr(line, '\n')))
            *end = '\0';
        take_line(&excerpt, line, number);
    }
    if (!check_counts(cgats->name, &excerpt, error))
        return false;
    cgats->sets = (int)(excerpt.values / MAX(excerpt.fields, 1));
    cgats->first_data_line = excerpt.first_data_line;
    g_string_append_printf(whole,
                           "NUMBER_OF_FIELDS %zu\nBEGIN_DATA_FORMAT\n%s\nEND_DATA_FORMAT\n"
                           "NUMBER_OF_SETS %d\nBEGIN_DATA\n%s\nEND_DATA\n",
                           excerpt.fields, format->str, cgats->sets, values->str);
    cgats->it8 = cmsIT8LoadFromMem(NULL, whole->str, (cmsUInt32Number)whole->len);
    return cgats->it8 ||
           pb_fail_at(error, cgats->name, 0, "the CGATS file cannot be read. Save it again.");
}

static const char *property(const Cgats *cgats, const char *keyword) {
    const char *const value = cmsIT8GetProperty(cgats->it8, keyword);
    return value ? value : "";
}

static double number_in(const char *text) {
    PbNumber number;
    return text && pb_number_scan(text, &number) ? number.value : NAN;
}

static bool read_value(const Cgats *cgats, int set, int field, double *value, GError **error) {
    const char *const text = cmsIT8GetDataRowCol(cgats->it8, set, field);
    *value = number_in(text);
    if (isfinite(*value))
        return true;
    g_autofree char *excerpt = pb_text_excerpt(text ? text : "");
    return pb_fail_at(error, cgats->name, cgats->first_data_line + (unsigned)set,
                      "\"%s\" is not a number. Correct the value.", excerpt);
}

/* With an exponent, so that no decimal point can be taken for a mark of thousands. */
static void add_number(GString *text, double value) {
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_append_printf(text, "%s\t", g_ascii_formatd(digits, sizeof digits, "%.9e", value));
}

/* Starts a table's text so that its rows keep the numbers that their lines have in the file. */
static GString *start_text(const Cgats *cgats, unsigned heading_lines) {
    GString *const text = g_string_new("sep=\t\n");
    for (unsigned line = 2 + heading_lines; line < cgats->first_data_line; line++)
        g_string_append_c(text, '\n');
    return text;
}

static PbTable *table_of_text(const PbTable *file, const PbTableKind *kind, const GString *text,
                              GError **error) {
    g_autoptr(GBytes) bytes = g_bytes_new(text->str, text->len);
    PbTable *const table = pb_table_new(pb_table_name(file), bytes, kind, error);
    if (table)
        pb_table_set_decoding(table, pb_table_decoding(file));
    return table;
}

/* What a Y of the file is worth in cd/m2; NAN if it is relative to a white of unknown luminance. */
static double luminance_scale(const Cgats *cgats) {
    if (g_ascii_strcasecmp(property(cgats, "NORMALIZED_TO_Y_100"), "NO") == 0)
        return 1;
    g_autofree char *white = g_strdup(property(cgats, "LUMINANCE_XYZ_CDM2"));
    char *rest = white;
    const double scale = next_word(&rest) ? number_in(next_word(&rest)) / 100 : NAN;
    return scale > 0 ? scale : NAN;
}

static bool add_patch(const Cgats *cgats, int set, const int *fields, double scale, GString *text,
                      GError **error) {
    double values[6];
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
        if (!read_value(cgats, set, fields[i], &values[i], error))
            return false;
    const double sum = values[3] + values[4] + values[5];
    for (size_t i = 0; i < 3; i++)
        add_number(text, values[i]);
    for (size_t i = 3; i < (isfinite(scale) ? 6 : sum > 0 ? 5 : 3); i++)
        add_number(text, isfinite(scale) ? values[i] * scale : values[i] / sum);
    g_string_append_c(text, '\n');
    return true;
}

PbTable *pb_cgats_patches(const PbTable *file, const PbTableKind *kind, GError **error) {
    static const char *const NAMES[] = {"RGB_R", "RGB_G", "RGB_B", "XYZ_X", "XYZ_Y", "XYZ_Z"};
    g_auto(Cgats) cgats = {0};
    if (!open_cgats(file, &cgats, error))
        return NULL;
    int fields[G_N_ELEMENTS(NAMES)];
    for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
        if ((fields[i] = cmsIT8FindDataFormat(cgats.it8, NAMES[i])) < 0) {
            pb_set_file_error(error, cgats.name, 0,
                              "the CGATS file has no field %s. Give a .ti3 file of a display.",
                              NAMES[i]);
            return NULL;
        }
    }
    const double scale = luminance_scale(&cgats);
    if (isnan(scale))
        pb_table_warn(file, "%s, so it gives colour but no luminance.",
                      "the file is relative and has no LUMINANCE_XYZ_CDM2");
    else
        pb_table_note(file, "CGATS, in which a Y of 100 is %s cd/m2.", pb_short(100 * scale).text);
    g_autoptr(GString) text = start_text(&cgats, 1);
    g_string_append_printf(text, "R (%%)\tG (%%)\tB (%%)\t%s\n", isnan(scale) ? "x\ty" : "X\tY\tZ");
    for (int set = 0; set < cgats.sets; set++)
        if (!add_patch(&cgats, set, fields, scale, text, error))
            return NULL;
    return table_of_text(file, kind, text, error);
}

/* Argyll keeps emission in mW, unless it was scaled to a white of 100 or to some other norm. */
static const char *spectral_unit(const Cgats *cgats) {
    const char *const type = property(cgats, "MEAS_TYPE");
    const char *const device = property(cgats, "DEVICE_CLASS");
    const double norm = number_in(property(cgats, "SPECTRAL_NORM"));
    if (g_str_has_prefix(type, "REFL") || g_str_has_prefix(type, "TRANS") ||
        g_str_equal(device, "OUTPUT"))
        return "reflectance or transmittance";
    const bool has_patches = cmsIT8FindDataFormat(cgats->it8, "RGB_R") >= 0;
    if ((isfinite(norm) && norm != 1) || (has_patches && luminance_scale(cgats) != 1))
        return "relative spectra";
    return g_str_has_prefix(type, "AMBIENT") ? "mW/(m2 nm)" : "mW/(sr m2 nm)";
}

PbTable *pb_cgats_spectra(const PbTable *file, const PbTableKind *kind, GError **error) {
    g_auto(Cgats) cgats = {0};
    if (!open_cgats(file, &cgats, error))
        return NULL;
    char **names = NULL;
    const int field_count = cmsIT8EnumDataFormat(cgats.it8, &names);
    g_autoptr(GArray) bands = g_array_new(FALSE, FALSE, sizeof(int));
    for (int i = 0; i < field_count; i++)
        if (strpbrk(names[i], "0123456789"))
            g_array_append_val(bands, i);
    if (bands->len < 2) {
        pb_set_file_error(
            error, cgats.name, 0,
            "the CGATS file has no fields such as SPEC_380, so it holds no spectrum.");
        return NULL;
    }
    /* The fields' names are rounded to whole nanometres. */
    const double start = number_in(property(&cgats, "SPECTRAL_START_NM"));
    const double step = (number_in(property(&cgats, "SPECTRAL_END_NM")) - start) / (bands->len - 1);
    g_autoptr(GString) text = start_text(&cgats, 2);
    g_string_append_printf(text, "%s\n", spectral_unit(&cgats));
    for (guint i = 0; i < bands->len; i++) {
        const double named = number_in(strpbrk(names[g_array_index(bands, int, i)], "0123456789"));
        add_number(text, fabs(start + i * step - named) <= 1 ? start + i * step : named);
    }
    for (int set = 0; set < cgats.sets; set++) {
        g_string_append_c(text, '\n');
        for (guint i = 0; i < bands->len; i++) {
            double value = NAN;
            if (!read_value(&cgats, set, g_array_index(bands, int, i), &value, error))
                return NULL;
            add_number(text, value);
        }
    }
    return table_of_text(file, kind, text, error);
}
