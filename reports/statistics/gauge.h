/* A crossed gauge study by analysis of variance. docs/methods.md has the formulas. */
#pragma once

#include "limits/model.h"

#include <jansson.h>

enum { PB_MAX_GAUGE_VALUES = 100000 };

typedef struct {
    guint part, appraiser; /* places in the lists of names */
    double value;
} PbTrial;

typedef enum {
    PB_OF_PARTS,
    PB_OF_APPRAISERS,
    PB_OF_INTERACTION,
    PB_OF_REPEATS,
    PB_SOURCES
} PbSource;
extern const char *const PB_SOURCE_NAMES[];

typedef enum {
    PB_GAUGE_RR,
    PB_REPEATABILITY,
    PB_REPRODUCIBILITY,
    PB_PART_TO_PART,
    PB_TOTAL_VARIATION,
    PB_COMPONENTS
} PbComponent;
extern const char *const PB_COMPONENT_NAMES[];

typedef struct {
    double freedom, squares, mean_square;
    double f, p; /* NAN where there is no test */
} PbAnovaRow;

/* The study of one quantity. */
typedef struct {
    char *name, *unit;
    double tolerance;              /* max - min; NAN if there is none */
    GPtrArray *parts, *appraisers; /* of names */
    GArray *trials;                /* of PbTrial */

    /* From pb_gauge_analyze(). */
    size_t repeats;
    PbAnovaRow anova[PB_SOURCES]; /* with the interaction, also where that is then pooled */
    bool is_pooled;
    double stdevs[PB_COMPONENTS];
    double categories; /* distinct ones; NAN where the gauge shows no variation */
} PbGauge;

PbGauge *pb_gauge_new(const char *name, const char *unit, double tolerance);
/* An array that owns its PbGauge pointers. */
GPtrArray *pb_gauges_new(void);

void pb_gauge_add(PbGauge *gauge, const char *part, const char *appraiser, double value);

/* Fails with PB_ERROR_INPUT unless every appraiser measured each of two or more parts equally
 * often, and at least twice. */
bool pb_gauge_analyze(PbGauge *gauge, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* A component's deviation as a percentage of the total's, and six of it as one of the tolerance. */
double pb_gauge_study_percent(const PbGauge *gauge, PbComponent component);
double pb_gauge_tolerance_percent(const PbGauge *gauge, PbComponent component);

/* "acceptable" under 10 %, "marginal" up to 30 %, else "unacceptable": by the share of the
 * tolerance if there is one, else of the study's variation. "undetermined" if the gauge showed no
 * variation. */
const char *pb_gauge_rating(const PbGauge *gauge);

json_t *pb_gauge_to_json(const PbGauge *gauge);

enum { PB_GAUGE_COLUMNS = 10 };
extern const char *const PB_GAUGE_HEADINGS[PB_GAUGE_COLUMNS];

/* Its cells under those headings. The caller frees them. */
GStrv pb_gauge_cells(const PbGauge *gauge);
