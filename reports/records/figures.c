#include "reports/records/figures.h"

#include <math.h>

const char *const PB_FIGURE_KEYS[] = {"luminance_uncertainty",
                                      "luminance_repeatability",
                                      "linearity_uncertainty",
                                      "zero_uncertainty",
                                      "xy_uncertainty",
                                      "xy_repeatability",
                                      "flicker_uncertainty",
                                      "time_uncertainty",
                                      "rise_time_ms",
                                      "angle_uncertainty",
                                      "current_uncertainty",
                                      "voltage_uncertainty",
                                      NULL};

bool pb_figure_is_share(PbFigure figure) {
    return figure != PB_FIGURE_ZERO && figure != PB_FIGURE_XY &&
           figure != PB_FIGURE_XY_REPEATABILITY && figure != PB_FIGURE_RISE_TIME &&
           figure != PB_FIGURE_ANGLE;
}

static size_t index_of(const PbFigures *figures, const char *role) {
    size_t index = 0;
    while (index < figures->count && g_strcmp0(figures->instruments[index].role, role) != 0)
        index++;
    return index;
}

double pb_figure(const PbFigures *figures, const char *role, PbFigure figure) {
    const size_t index = figures ? index_of(figures, role) : 0;
    return figures && index < figures->count ? figures->instruments[index].values[figure] : NAN;
}

void pb_figure_set(PbFigures *figures, const char *role, PbFigure figure, double value) {
    const size_t index = index_of(figures, role);
    if (isnan(value) || index == PB_MAX_FIGURED_INSTRUMENTS)
        return;
    if (index == figures->count) {
        g_strlcpy(figures->instruments[index].role, role, sizeof figures->instruments[index].role);
        for (size_t i = 0; i < PB_FIGURE_COUNT; i++)
            figures->instruments[index].values[i] = NAN;
        figures->count++;
    }
    figures->instruments[index].values[figure] = value;
}

bool pb_figures_state_uncertainty(const PbFigures *figures) {
    for (size_t i = 0; figures && i < figures->count; i++)
        for (PbFigure figure = 0; figure < PB_FIGURE_COUNT; figure++)
            if (figure != PB_FIGURE_RISE_TIME && !isnan(figures->instruments[i].values[figure]))
                return true;
    return false;
}

json_t *pb_figures_to_json(const PbFigures *figures) {
    json_t *const json = json_object();
    for (size_t i = 0; i < figures->count; i++) {
        const double *const values = figures->instruments[i].values;
        json_t *const stated = json_object();
        for (PbFigure figure = 0; figure < PB_FIGURE_COUNT; figure++)
            if (!isnan(values[figure]))
                json_object_set_new(stated, PB_FIGURE_KEYS[figure], pb_json_number(values[figure]));
        json_object_set_new(json, figures->instruments[i].role, stated);
    }
    return json;
}

void pb_figures_from_json(PbFigures *figures, json_t *json) {
    for (void *at = json_object_iter(json); at; at = json_object_iter_next(json, at))
        for (PbFigure figure = 0; figure < PB_FIGURE_COUNT; figure++)
            pb_figure_set(
                figures, json_object_iter_key(at), figure,
                pb_json_value(json_object_get(json_object_iter_value(at), PB_FIGURE_KEYS[figure])));
}
