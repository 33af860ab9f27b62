#include "station/input/headings_above.h"

#include "common/text/heading.h"

#include <math.h>
#include <string.h>

const char *const PB_TIME_HEADINGS[] = {"time", "t",     "x_axis", "second", "seconds",
                                        "zeit", "temps", "tiempo", "tempo",  "timestamp",
                                        "时间", "時間",  NULL};
const char *const PB_WAVELENGTH_HEADINGS[] = {
    "nm",  "wavelength", "wavelengths", "wave_length", "lambda", "wl", "wave",
    "wvl", "\u03BB",     "wellenlänge", "波长",        "波長",   NULL};
const char *const PB_INDEX_HEADINGS[] = {"index",     "idx",   "i",    "n",      "no",
                                         "nr",        "row",   "id",   "sample", "sequence",
                                         "unnamed_0", "pixel", "序号", "序號",   NULL};
const char *const PB_SECOND_NAMES[] = {"s",       "sec",      "secs", "second",
                                       "seconds", "sekunden", "秒",   NULL};

/* "Time (ms)" and time_ms are axes, but "Time delay (ms)" is none. */
static bool is_axis(const char *cell) {
    const PbHeading heading = pb_heading_parse(cell);
    const bool has_time_unit = isfinite(pb_unit_scale(pb_heading_unit(&heading), PB_SECOND_NAMES));
    if (g_strv_contains(PB_TIME_HEADINGS, heading.name) || g_str_equal(heading.name, "x") ||
        g_strv_contains(PB_INDEX_HEADINGS, heading.name) ||
        g_strv_contains(PB_WAVELENGTH_HEADINGS, heading.name))
        return true;
    if (heading.unit[0])
        return !heading.name[0] && has_time_unit;
    return has_time_unit || (g_str_has_suffix(heading.name, "nm") &&
                             pb_heading_starts(&heading, PB_WAVELENGTH_HEADINGS));
}

static bool has_axis(GStrv cells) {
    for (size_t i = 0; i < 4 && cells[i]; i++)
        if (is_axis(cells[i]) && (i == 0 || isnan(pb_unit_scale(cells[i], PB_SECOND_NAMES))))
            return true;
    return false;
}

static bool starts_like_a_number(const char *cell) {
    return g_ascii_isdigit(cell[strspn(cell, "+-.")]);
}

bool pb_row_is_setting(GStrv cells) {
    if (!cells || !cells[0][0] || !cells[1])
        return false;
    const bool is_clock = starts_like_a_number(cells[1]) && strchr(cells[1], ':');
    if (g_str_has_suffix(cells[0], "=") || g_str_has_suffix(cells[0], "->") ||
        (g_str_has_suffix(cells[0], ":") && !has_axis(cells)))
        return true;
    if (is_clock && g_str_equal(pb_heading_parse(cells[0]).name, "time"))
        return true;
    return starts_like_a_number(cells[1]) && !has_axis(cells);
}

bool pb_row_heads_an_axis(GStrv cells) {
    if (!cells || pb_row_is_setting(cells))
        return false;
    const PbHeading first = pb_heading_parse(cells[0]);
    return has_axis(cells) || pb_heading_starts(&first, PB_TIME_HEADINGS) ||
           isfinite(pb_unit_scale(pb_heading_unit(&first), PB_SECOND_NAMES));
}

bool pb_row_is_units(GStrv cells, GStrv names) {
    if (!cells || !names || g_strv_length(names) < g_strv_length(cells) || pb_row_is_setting(names))
        return false;
    const PbHeading first = pb_heading_parse(cells[0]);
    if (g_str_equal(first.name, "sequence") || (!first.name[0] && first.unit[0]))
        return true;
    if (g_str_equal(first.name, "nm"))
        return has_axis(names);
    return !first.unit[0] && isfinite(pb_unit_scale(first.name, PB_SECOND_NAMES));
}
