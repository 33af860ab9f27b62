#include "common/text/heading.h"

#include "common/text/text.h"

#include <math.h>
#include <string.h>

static void copy_whole_characters(char *to, size_t size, const char *from) {
    g_strlcpy(to, from, size);
    const char *valid_end = NULL;
    g_utf8_validate(to, -1, &valid_end);
    to[valid_end - to] = '\0';
}

PbHeading pb_heading_parse(const char *cell) {
    PbHeading heading = {{0}, {0}};
    g_autofree char *text = pb_text_normalize(cell);
    char *const bracket = strpbrk(text, "([");
    if (bracket) {
        *bracket = '\0';
        char *const unit = g_strchomp(bracket + 1);
        const size_t length = strlen(unit);
        if (length > 0 && strchr(")]", unit[length - 1]))
            unit[length - 1] = '\0';
        copy_whole_characters(heading.unit, sizeof heading.unit, g_strstrip(unit));
    }
    g_autofree char *name = pb_text_fold(g_strdelimit(text, "#.:", ' '));
    copy_whole_characters(heading.name, sizeof heading.name, name);
    return heading;
}

static const char *last_word(const char *name) {
    const char *word = name;
    for (const char *at = name; *at; at++)
        if (*at == '_' || *at == '/')
            word = at + 1;
    return word;
}

const char *pb_heading_unit(const PbHeading *heading) {
    return heading->unit[0] ? heading->unit : last_word(heading->name);
}

bool pb_heading_starts(const PbHeading *heading, const char *const *names) {
    const char *const word = last_word(heading->name);
    g_autofree char *stem = g_strndup(heading->name, (size_t)MAX(word - heading->name - 1, 0));
    return g_strv_contains(names, heading->name) || g_strv_contains(names, stem);
}

double pb_unit_scale(const char *unit, const char *const *base_names) {
    /* No bench measures in megaseconds or megavolts, so letter case can be ignored. */
    static const struct {
        const char *prefix;
        double scale;
    } PREFIXES[] = {{"", 1},          {"m", 1e-3},     {"milli", 1e-3}, {"u", 1e-6},
                    {"\u03BC", 1e-6}, {"micro", 1e-6}, {"mikro", 1e-6}, {"n", 1e-9},
                    {"nano", 1e-9},   {"p", 1e-12}};
    g_autofree char *folded = pb_text_fold(unit);
    for (size_t i = 0; i < G_N_ELEMENTS(PREFIXES); i++)
        if (g_str_has_prefix(folded, PREFIXES[i].prefix) &&
            g_strv_contains(base_names, folded + strlen(PREFIXES[i].prefix)))
            return PREFIXES[i].scale;
    return NAN;
}

double pb_luminance_scale(const char *unit) {
    static const char *const CANDELAS[] = {"cd/m2",  "cd/m^2", "cd_m2", "cdm2", "cd_m_2", "cd_/_m2",
                                           "cd/sqm", "nit",    "nits",  "nt",   NULL};
    static const char *const FOOT_LAMBERTS[] = {
        "fl", "ftl", "ft_l", "foot_lambert", "foot_lamberts", "footlambert", "footlamberts", NULL};
    const double metres_per_foot = 0.3048;
    if (pb_text_index(unit, CANDELAS) >= 0)
        return 1;
    if (pb_text_index(unit, FOOT_LAMBERTS) >= 0)
        return 1 / (G_PI * metres_per_foot * metres_per_foot);
    return NAN;
}
