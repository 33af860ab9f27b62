#include "station/setup/figures_file.h"

#include "common/text/ini_value.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *role; /* a part of the section's name */
    PbFigure figure;
    double most;
} KEYS[] = {
    {"meter", PB_FIGURE_LUMINANCE, 50},  {"meter", PB_FIGURE_LUMINANCE_REPEATABILITY, 50},
    {"meter", PB_FIGURE_LINEARITY, 50},  {"meter", PB_FIGURE_ZERO, 10},
    {"meter", PB_FIGURE_XY, 0.1},        {"meter", PB_FIGURE_XY_REPEATABILITY, 0.1},
    {"meter", PB_FIGURE_FLICKER, 50},    {"waveform", PB_FIGURE_FLICKER, 50},
    {"waveform", PB_FIGURE_TIME, 50},    {"waveform", PB_FIGURE_RISE_TIME, 100},
    {"goniometer", PB_FIGURE_ANGLE, 10}, {"supply", PB_FIGURE_CURRENT, 50},
    {"supply", PB_FIGURE_VOLTAGE, 50},
};

/* A certificate writes a sign before the figure, and perhaps a space before the percent sign. */
static double read_figure(PbIni *ini, const PbIniEntry *entry, PbFigure figure, double most) {
    static const char *const IGNORED[] = {"\u00B1", "+/-", "+-", " ", "\u00A0", "\u202F"};
    g_autofree char *value = pb_ini_text(entry);
    g_autoptr(GString) text = g_string_new(value);
    for (size_t i = 0; i < G_N_ELEMENTS(IGNORED); i++)
        g_string_replace(text, IGNORED[i], "", 0);
    g_string_replace(text, "\uFF05", "%", 0);
    const bool in_percent = g_str_has_suffix(text->str, "%");
    if (in_percent != pb_figure_is_share(figure)) {
        pb_ini_fault(
            ini, entry,
            in_percent
                ? "%s is no percentage. Write a plain number."
                : "%s is a percentage of the reading. Write it with its sign, as in \"2%%\".",
            entry->key);
        return NAN;
    }
    g_string_truncate(text, text->len - in_percent);
    return pb_ini_word_number(ini, entry, text->str, (PbRange){0, most}) / (in_percent ? 100 : 1);
}

static bool takes(const char *role, const char *kind) {
    return g_str_equal(role, "goniometer") ? g_str_equal(kind, role) : strstr(role, kind) != NULL;
}

void pb_figures_read(PbIni *ini, const char *role, PbFigures *figures) {
    for (size_t i = 0; i < G_N_ELEMENTS(KEYS); i++) {
        const PbFigure figure = KEYS[i].figure;
        const PbIniEntry *const entry =
            takes(role, KEYS[i].role) ? pb_ini_get(ini, role, PB_FIGURE_KEYS[figure], NULL) : NULL;
        if (entry)
            pb_figure_set(figures, role, figure, read_figure(ini, entry, figure, KEYS[i].most));
    }
}
