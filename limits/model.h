/* A panel model: its limits, and how each item is to be measured. docs/models.md has the file. */
#pragma once

#include "common/optics/reading.h"
#include "limits/catalog.h"

enum {
    PB_MAX_POINTS = 99,
    PB_MAX_LEVELS = 33,
    PB_MAX_WINDOWS = 2,
    PB_MAX_ANGLES = 90,
    PB_POWER_DELAYS = 7,
};

/* A row of a datasheet. A figure that is not given is NAN. */
typedef struct {
    double min, typ, max;
} PbLimits;

typedef struct {
    PbItemKind kind; /* with the name, unit and precision that this model gives it */
    bool listed;     /* it has a row in [limits] */
    PbLimits limits;
    double guard_band;   /* in the item's unit; 0 for none */
    double guard_factor; /* times the expanded uncertainty, in place of that; 0 for none */
    const char *note;    /* may be NULL */

    size_t point_count;                   /* of items taken over points: at least one */
    const PbPlace *points[PB_MAX_POINTS]; /* into the model */
    int level;                            /* of the gray that a luminance is taken on */
    PbFormula formula;                    /* of a uniformity */
    bool in_uv;                           /* of a gamut or a colour uniformity; else in xy */
    PbPattern load;                       /* of an electrical item */
} PbItemSpec;

typedef struct {
    const char *name;
    PbProcedures procedures;
} PbNamedPlan;

/* A value in force, whether from the file or a default. */
typedef struct {
    const char *section, *key, *value;
    bool is_default;
    const char *assumed; /* the ground for a value that the datasheet leaves open; else NULL */
    PbProcedures bears_on;
} PbSetting;

typedef struct {
    size_t count;
    int levels[PB_MAX_LEVELS];
} PbLevels;

typedef struct {
    const char *name, *revision;
    const char *description; /* may be "" */
    const char *origin;      /* a path, or "shipped" */
    const char *text;        /* the whole file, as UTF-8 */
    const char *digest;      /* SHA-256 of the text, in hex */

    PbPixels pixels;
    double width_mm, height_mm;
    double refresh_hz;
    int top_gray; /* white, as the file counts grays. Every level in here is from 0 to 255 */
    double warmup_min;
    double room_c, lamp_ma;     /* NAN if not given */
    const char *serial_pattern; /* this and its compiled form may be NULL */
    GRegex *serial_regex;

    size_t point_count;
    PbPlace points[PB_MAX_POINTS];

    struct {
        double refresh_hz;
        int background;
        PbLevels windows;
        double rect[4];
        PbPlace spots[PB_SPOT_COUNT];
        unsigned used_spots; /* a bit each */
        bool is_over_white;  /* else over the gray without the window */
    } crosstalk;
    struct {
        double refresh_hz, hz;
        PbFlickerMethod method;
        PbLayout layout;
        int lit_level, other_level;
    } flicker;
    int response_frames;
    int white_level; /* of the gray whose chromaticity is the white point */
    PbLevels color_shift_levels, gamma_levels, gray_to_gray_levels;
    int gray_to_gray_frames;
    size_t viewing_angle_count;
    int viewing_angles_deg[PB_MAX_ANGLES];
    struct {
        PbLimits vdd_v;
        double absolute_max_v;
        PbLimits delays_ms[PB_POWER_DELAYS]; /* T1 onwards */
    } power;

    GPtrArray *items; /* of PbItemSpec: every standard item and the file's own */
    GArray *plans;    /* of PbNamedPlan, `production` first */
    GArray *settings; /* of PbSetting */
    GPtrArray *notes; /* of strings that concern no one item */
    bool marginal_passes;
    GStringChunk *strings;
} PbModel;

void pb_model_free(PbModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbModel, pb_model_free)

/* NULL if there is no item of that name. */
PbItemSpec *pb_model_item(const PbModel *model, const char *name);

/* The procedures that have a row in [limits]. */
PbProcedures pb_model_procedures(const PbModel *model);

/* Between a gray as the file counts it and its level from 0 to 255. */
int pb_model_level_of_gray(const PbModel *model, int gray);
int pb_model_gray_of_level(const PbModel *model, int level);

bool pb_limits_bound(const PbLimits *limits);

/* "section.key = value: ground" for each assumed setting that bears on those procedures. Settings
 * of one section with one ground share a line. An array that owns its strings. */
GPtrArray *pb_model_assumptions(const PbModel *model, PbProcedures procedures);
