/* The procedures and methods that a model file can name. Each list of names ends in NULL. */
#pragma once

typedef enum {
    PB_LUMINANCE,
    PB_UNIFORMITY,
    PB_CONTRAST,
    PB_COLOR,
    PB_CROSSTALK,
    PB_FLICKER,
    PB_RESPONSE,
    PB_VIEWING_ANGLE,
    PB_ELECTRICAL,
    PB_GAMMA,
    PB_GRAY_TO_GRAY,
    PB_PROCEDURE_COUNT,
} PbProcedureId;
extern const char *const PB_PROCEDURE_NAMES[];

/* A set of procedures, a bit each. */
typedef unsigned PbProcedures;
#define PB_ONLY(procedure) (1U << (unsigned)(procedure))
#define PB_PRODUCTION (PB_ONLY(PB_VIEWING_ANGLE) - 1)

typedef enum { PB_MIN_OVER_MAX, PB_MAX_OVER_MIN, PB_RANGE_OVER_MAX, PB_MIN_OVER_MEAN } PbFormula;
extern const char *const PB_FORMULA_NAMES[];

typedef enum {
    PB_FLICKER_RMS,
    PB_FLICKER_PEAK,
    PB_FLICKER_PEAK_TO_PEAK,
    PB_FLICKER_JEITA,
    PB_FLICKER_VESA,
    PB_FLICKER_FMA,
} PbFlickerMethod;
extern const char *const PB_FLICKER_METHOD_NAMES[];

typedef enum { PB_RIGHT, PB_LEFT, PB_UP, PB_DOWN, PB_DIRECTION_COUNT } PbDirection;
extern const char *const PB_DIRECTION_NAMES[];

typedef enum { PB_RED, PB_GREEN, PB_BLUE, PB_WHITE, PB_COLOR_COUNT } PbColor;
extern const char *const PB_COLOR_NAMES[];

enum { PB_SPOT_COUNT = 4 };
extern const char *const PB_SPOT_NAMES[];
