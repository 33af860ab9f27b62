#include "common/text/ini.h"

#include "common/error.h"
#include "common/text/ini_mistakes.h"
#include "common/text/text.h"

#include <ini.h>
#include <string.h>

enum { MAX_LINE_BYTES = 4096, MAX_ENTRIES = 2000, MAX_MISTAKES = 50 };

typedef struct {
    PbIniEntry entry;
    bool asked_for;
} Entry;

struct PbIni {
    char *name;
    GStringChunk *strings;
    GPtrArray *entries;
    GPtrArray *questions; /* of PbIniEntry: every section and key asked for, for suggestions */
    GArray *mistakes;     /* of PbIniMistake, as they were found */
    unsigned last_line;   /* that is not blank */
};

typedef struct {
    PbIni *ini;
    char **lines;
    unsigned next;    /* index into `lines` */
    unsigned current; /* number of the line that inih has in hand */
} Parser;

void pb_ini_fault(PbIni *ini, const PbIniEntry *entry, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    pb_ini_mistakes_add(ini->mistakes, (PbIniMistake){entry ? entry->line : 0,
                                                      g_strdup_vprintf(format, arguments), false});
    va_end(arguments);
}

static Entry *find(const PbIni *ini, const char *section, const char *key) {
    for (guint i = 0; i < ini->entries->len; i++) {
        Entry *const candidate = ini->entries->pdata[i];
        if (g_str_equal(candidate->entry.section, section) &&
            (!key || g_str_equal(candidate->entry.key, key)))
            return candidate;
    }
    return NULL;
}

static Entry *add(PbIni *ini, GPtrArray *list, const PbIniEntry *source) {
    Entry *const added = g_new0(Entry, 1);
    added->entry = (PbIniEntry){
        .section = g_string_chunk_insert_const(ini->strings, source->section),
        .key = g_string_chunk_insert_const(ini->strings, source->key),
        .value = g_string_chunk_insert_const(ini->strings, source->value),
        .line = source->line,
    };
    g_ptr_array_add(list, added);
    return added;
}

/* Pasted text brings no-break and zero-width spaces; control characters have no place at all. */
static void append_plain(GString *line, const char *text) {
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        const gunichar c = g_utf8_get_char(at);
        if (g_unichar_isspace(c) || g_unichar_iscntrl(c))
            g_string_append_c(line, ' ');
        else if (c == 0xFF1D) /* the full-width equals sign */
            g_string_append_c(line, '=');
        else if (c != 0xFEFF && c != 0x200B)
            g_string_append_unichar(line, c);
    }
}

/* One logical line, not indented: inih would glue an indented key to the value above it. */
static char *take_line(Parser *parser) {
    GString *line = g_string_new(NULL);
    while (parser->lines[parser->next]) {
        append_plain(line, g_strchug(parser->lines[parser->next++]));
        g_string_truncate(line, strlen(g_strstrip(line->str)));
        if (!g_str_has_suffix(line->str, "\\") || strchr(";#", line->str[0]))
            break;
        g_string_truncate(line, line->len - 1);
    }
    return g_string_free(line, FALSE);
}

/* inih tells only the first line that it cannot read, so it is tried on each by itself. */
static int accept_entry(void *data, const char *section, const char *key, const char *value) {
    (void)data;
    (void)section;
    (void)key;
    (void)value;
    return 1;
}

/* Whether inih can take the line. */
static bool check_line(PbIni *ini, const PbIniEntry *here, const char *line) {
    if (strlen(line) + 3 > MAX_LINE_BYTES) {
        pb_ini_fault(ini, here, "the line is longer than 4000 bytes. Shorten it.");
        return false;
    }
    if (ini_parse_string(line, accept_entry, NULL) != 0) {
        g_autofree char *excerpt = pb_text_excerpt(line);
        pb_ini_fault(ini, here,
                     "cannot read \"%s\". Write \"key = value\", \"[section]\" or \"; a comment\".",
                     excerpt);
        return false;
    }
    const char *const bracket = line[0] == '[' ? strchr(line, ']') : NULL;
    if (bracket && !strchr(";#", bracket[1 + strspn(bracket + 1, " ")]))
        pb_ini_fault(ini, here, "text follows the section's name. Give it its own line.");
    return true;
}

static char *on_line_wanted(char *buffer, int size, void *data) {
    Parser *const parser = data;
    if (parser->ini->mistakes->len > MAX_MISTAKES || !parser->lines[parser->next])
        return NULL;
    parser->current = parser->next + 1;
    g_autofree char *line = take_line(parser);
    if (*line)
        parser->ini->last_line = parser->current;
    const bool is_readable = check_line(parser->ini, &(PbIniEntry){.line = parser->current}, line);
    g_strlcpy(buffer, is_readable ? line : "", (size_t)size);
    return buffer;
}

static int on_entry(void *data, const char *raw_section, const char *raw_key, const char *value) {
    const Parser *const parser = data;
    PbIni *const ini = parser->ini;
    g_autofree char *section = pb_text_fold(raw_section);
    g_autofree char *key = pb_text_fold(raw_key);
    const PbIniEntry entry = {section, key, value, parser->current};
    const Entry *const earlier = find(ini, section, key);
    if (!*section)
        pb_ini_fault(ini, &entry, "\"%s\" stands before the first [section]. Move it under one.",
                     key);
    else if (earlier)
        pb_ini_fault(ini, &entry, "\"%s\" is repeated in [%s]: line %u has it too. Keep one.", key,
                     section, earlier->entry.line);
    else if (ini->entries->len >= MAX_ENTRIES)
        pb_ini_fault(ini, &entry, "the file has more than %d keys.", MAX_ENTRIES);
    else
        add(ini, ini->entries, &entry);
    return 1;
}

static char **split_lines(GBytes *text) {
    size_t size = 0;
    const char *const data = g_bytes_get_data(text, &size);
    g_autoptr(GString) whole = g_string_new_len(data, (gssize)size);
    return g_strsplit(whole->str, memchr(data, '\n', size) ? "\n" : "\r", -1);
}

PbIni *pb_ini_parse_all(const char *name, GBytes *text) {
    PbIni *const ini = g_new0(PbIni, 1);
    ini->name = g_strdup(name);
    ini->strings = g_string_chunk_new(1024);
    ini->entries = g_ptr_array_new_with_free_func(g_free);
    ini->questions = g_ptr_array_new_with_free_func(g_free);
    ini->mistakes = pb_ini_mistakes_new();

    g_auto(GStrv) lines = split_lines(text);
    Parser parser = {.ini = ini, .lines = lines};
    static char comment_starts[] = ";#";
    ini_max_line = MAX_LINE_BYTES;
    ini_inline_comment_prefixes = comment_starts;
    ini_parse_stream(on_line_wanted, &parser, on_entry, &parser);
    return ini;
}

static const PbIniMistake *first_mistake(const PbIni *ini) {
    return ini->mistakes->len > 0 ? &g_array_index(ini->mistakes, PbIniMistake, 0) : NULL;
}

static bool report_first(const PbIni *ini, GError **error) {
    const PbIniMistake *const first = first_mistake(ini);
    return !first || pb_fail_at(error, ini->name, first->line, "%s", first->message);
}

PbIni *pb_ini_parse(const char *name, GBytes *text, GError **error) {
    g_autoptr(PbIni) ini = pb_ini_parse_all(name, text);
    return report_first(ini, error) ? g_steal_pointer(&ini) : NULL;
}

void pb_ini_free(PbIni *ini) {
    g_free(ini->name);
    g_string_chunk_free(ini->strings);
    g_ptr_array_unref(ini->entries);
    g_ptr_array_unref(ini->questions);
    g_array_unref(ini->mistakes);
    g_free(ini);
}

size_t pb_ini_count(const PbIni *ini) {
    return ini->entries->len;
}

const PbIniEntry *pb_ini_entry(const PbIni *ini, size_t index) {
    const Entry *const found = ini->entries->pdata[index];
    return &found->entry;
}

const PbIniEntry *pb_ini_section(PbIni *ini, const char *section) {
    add(ini, ini->questions, &(PbIniEntry){section, "", "", 0});
    const Entry *const found = find(ini, section, NULL);
    return found && found->entry.line > 0 ? &found->entry : NULL;
}

const PbIniEntry *pb_ini_get(PbIni *ini, const char *section, const char *key,
                             const char *fallback) {
    add(ini, ini->questions, &(PbIniEntry){section, key, "", 0});
    Entry *found = find(ini, section, key);
    if (!found && fallback)
        found = add(ini, ini->entries, &(PbIniEntry){section, key, fallback, 0});
    if (!found)
        return NULL;
    found->asked_for = true;
    return &found->entry;
}

void pb_ini_omission(PbIni *ini, const char *section, const char *message) {
    const PbIniEntry *const first = pb_ini_section(ini, section);
    pb_ini_mistakes_add(ini->mistakes, (PbIniMistake){first ? first->line : ini->last_line,
                                                      g_strdup(message), true});
}

void pb_ini_pass_over(PbIni *ini, const char *section) {
    for (guint i = 0; i < ini->entries->len; i++) {
        Entry *const candidate = ini->entries->pdata[i];
        candidate->asked_for |= g_str_equal(candidate->entry.section, section);
    }
}

const PbIniEntry *pb_ini_require(PbIni *ini, const char *section, const char *key,
                                 const char *example) {
    const PbIniEntry *const entry = pb_ini_get(ini, section, key, NULL);
    if (entry && *entry->value)
        return entry;
    g_autofree char *message = g_strdup_printf("[%s] has no %s. Add a line such as \"%s = %s\".",
                                               section, key, key, example);
    pb_ini_omission(ini, section, message);
    return NULL;
}

/* The keys asked for in a section, or for NULL the sections; NULL-terminated. */
static GPtrArray *known_names(const PbIni *ini, const char *section) {
    GPtrArray *names = g_ptr_array_new_null_terminated(1, g_free, TRUE);
    for (guint i = 0; i < ini->questions->len; i++) {
        const PbIniEntry *const asked = ini->questions->pdata[i];
        if (!section)
            pb_text_add_once(names, "%s", asked->section);
        else if (*asked->key && g_str_equal(asked->section, section))
            pb_text_add_once(names, "%s", asked->key);
    }
    return names;
}

static bool is_known_section(const PbIni *ini, const char *section) {
    g_autoptr(GPtrArray) sections = known_names(ini, NULL);
    return g_strv_contains((const char *const *)sections->pdata, section);
}

/* The caller frees it. */
static char *describe_unknown(const PbIni *ini, const PbIniEntry *entry) {
    const bool is_key = is_known_section(ini, entry->section);
    g_autoptr(GPtrArray) names = known_names(ini, is_key ? entry->section : NULL);
    g_autofree char *hint =
        pb_text_suggest(is_key ? entry->key : entry->section, (const char *const *)names->pdata);
    return is_key
               ? g_strdup_printf("unknown key \"%s\" in [%s]. %s", entry->key, entry->section, hint)
               : g_strdup_printf("unknown section [%s]. %s", entry->section, hint);
}

bool pb_ini_finish(PbIni *ini, GError **error) {
    /* A key that seems to be missing is most often there, misspelt: that is the better message. */
    const bool may_be_misspelt = !first_mistake(ini) || first_mistake(ini)->is_omission;
    for (guint i = 0; may_be_misspelt && i < ini->entries->len; i++) {
        const Entry *const candidate = ini->entries->pdata[i];
        g_autofree char *message =
            candidate->asked_for ? NULL : describe_unknown(ini, &candidate->entry);
        if (message)
            return pb_fail_at(error, ini->name, candidate->entry.line, "%s", message);
    }
    return report_first(ini, error);
}

bool pb_ini_finish_all(PbIni *ini, GError **error) {
    for (guint i = 0, found = 0; i < ini->entries->len && found < MAX_MISTAKES; i++) {
        const Entry *const candidate = ini->entries->pdata[i];
        if (candidate->asked_for)
            continue;
        pb_ini_mistakes_add(
            ini->mistakes,
            (PbIniMistake){candidate->entry.line, describe_unknown(ini, &candidate->entry), false});
        if (!is_known_section(ini, candidate->entry.section))
            pb_ini_pass_over(ini, candidate->entry.section);
        found++;
    }
    return pb_ini_mistakes_report(ini->mistakes, ini->name, error);
}
