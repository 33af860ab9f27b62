#include "station/input/readings/repeats.h"

#include "common/text/number.h"

#include <glib.h>
#include <math.h>

const char *const PB_REPEAT_RULE_NAMES[] = {"agree", "mean", "first", "last", NULL};

static void add_figure(PbRepeatedFigure *figure, double value) {
    if (isnan(value))
        return;
    if (figure->count++ == 0)
        figure->first = figure->min = figure->max = value;
    figure->last = value;
    figure->sum += value;
    figure->min = fmin(figure->min, value);
    figure->max = fmax(figure->max, value);
}

void pb_repeats_add(PbRepeats *repeats, PbLight light) {
    add_figure(&repeats->luminance, light.luminance_cd_m2);
    add_figure(&repeats->x, light.xy.x);
    add_figure(&repeats->y, light.xy.y);
}

static double range(const PbRepeatedFigure *figure) {
    return figure->max - figure->min;
}

static double xy_range(const PbRepeats *repeats) {
    return fmax(range(&repeats->x), range(&repeats->y));
}

bool pb_repeats_differ(const PbRepeats *repeats) {
    return range(&repeats->luminance) > 0 || xy_range(repeats) > 0;
}

bool pb_repeats_are_usable(const PbRepeats *repeats, PbRepeatRule rule) {
    const PbRepeatedFigure *const luminance = &repeats->luminance;
    const bool is_dark = luminance->count > 0 && luminance->max < 5;
    /* A reading of zero among sound ones is a fault, and would make a black look darker. */
    const bool has_dropout = luminance->min <= 0 && luminance->max > 0;
    return rule != PB_REPEATS_MUST_AGREE ||
           (!has_dropout && range(luminance) <= fmax(0.05 * luminance->max, 0.02) + 1e-9 &&
            (is_dark || xy_range(repeats) <= 0.005 + 1e-9));
}

static double value_of(const PbRepeatedFigure *figure, PbRepeatRule rule) {
    if (figure->count == 0)
        return NAN;
    if (rule == PB_REPEATS_FIRST || range(figure) == 0)
        return figure->first;
    return rule == PB_REPEATS_LAST ? figure->last : figure->sum / (double)figure->count;
}

PbLight pb_repeats_light(const PbRepeats *repeats, PbRepeatRule rule) {
    return (PbLight){value_of(&repeats->luminance, rule),
                     {value_of(&repeats->x, rule), value_of(&repeats->y, rule)}};
}

static double end_of(const PbRepeatedFigure *figure, bool is_highest) {
    return figure->count == 0 ? NAN : is_highest ? figure->max : figure->min;
}

static PbLight ends_of(const PbRepeats *repeats, bool is_highest) {
    return (PbLight){end_of(&repeats->luminance, is_highest),
                     {end_of(&repeats->x, is_highest), end_of(&repeats->y, is_highest)}};
}

PbLight pb_repeats_lowest(const PbRepeats *repeats) {
    return ends_of(repeats, false);
}

PbLight pb_repeats_highest(const PbRepeats *repeats) {
    return ends_of(repeats, true);
}

char *pb_repeats_describe(const PbRepeats *repeats) {
    const PbRepeatedFigure *const luminance = &repeats->luminance;
    const size_t count = MAX(luminance->count, repeats->x.count);
    GString *const text = g_string_new(NULL);
    if (count == 2)
        g_string_append(text, "twice, with");
    else
        g_string_append_printf(text, "%zu times, with", count);
    if (range(luminance) > 0)
        g_string_append_printf(text, " Lv from %s to %s%s", pb_significant(luminance->min, 5).text,
                               pb_significant(luminance->max, 5).text,
                               xy_range(repeats) > 0 ? " and" : "");
    if (xy_range(repeats) > 0)
        g_string_append_printf(text, " x or y %s apart", pb_fixed(xy_range(repeats), 4).text);
    return g_string_free(text, FALSE);
}
