/* What the station file says of its instruments: their calibration certificates' figures. */
#pragma once

#include "common/json.h"

#include <stdbool.h>

/* Uncertainties and repeatabilities are expanded (k = 2). */
typedef enum {
    PB_FIGURE_LUMINANCE,               /* a share of the reading, common to all readings */
    PB_FIGURE_LUMINANCE_REPEATABILITY, /* a share of the reading */
    PB_FIGURE_LINEARITY,               /* a share of a reading far below white */
    PB_FIGURE_ZERO,                    /* cd/m2 */
    PB_FIGURE_XY,
    PB_FIGURE_XY_REPEATABILITY,
    PB_FIGURE_FLICKER,   /* a share of the flicker's amplitude */
    PB_FIGURE_TIME,      /* a share of a time */
    PB_FIGURE_RISE_TIME, /* of a detector, from 10 to 90 %, in ms; no uncertainty */
    PB_FIGURE_ANGLE,     /* degrees */
    PB_FIGURE_CURRENT,   /* a share of the reading */
    PB_FIGURE_VOLTAGE,   /* the same */
    PB_FIGURE_COUNT,
} PbFigure;

/* As the station file and the JSON have them. The list ends in NULL. */
extern const char *const PB_FIGURE_KEYS[];

/* Whether it is a share, which people write in percent. */
bool pb_figure_is_share(PbFigure figure);

enum { PB_MAX_FIGURED_INSTRUMENTS = 24 };

/* Zero-initialised, it states nothing. It may be copied by assignment. */
typedef struct {
    size_t count;
    struct {
        char role[16]; /* the instrument's section, as in PbReading */
        double values[PB_FIGURE_COUNT];
    } instruments[PB_MAX_FIGURED_INSTRUMENTS];
} PbFigures;

/* NAN if it is not stated. `figures` and `role` may be NULL. */
double pb_figure(const PbFigures *figures, const char *role, PbFigure figure);
void pb_figure_set(PbFigures *figures, const char *role, PbFigure figure, double value);

/* Whether it has any uncertainty or repeatability. `figures` may be NULL. */
bool pb_figures_state_uncertainty(const PbFigures *figures);

/* An object for each instrument, with shares as fractions. */
json_t *pb_figures_to_json(const PbFigures *figures);
void pb_figures_from_json(PbFigures *figures, json_t *json);
