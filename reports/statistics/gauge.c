#include "reports/statistics/gauge.h"

#include "common/error.h"
#include "common/json.h"
#include "common/text/number.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { MAX_NAMES = 1000 };

const char *const PB_SOURCE_NAMES[] = {"part", "appraiser", "interaction", "repeatability", NULL};
const char *const PB_COMPONENT_NAMES[] = {"grr",  "repeatability", "reproducibility",
                                          "part", "total",         NULL};

PbGauge *pb_gauge_new(const char *name, const char *unit, double tolerance) {
    PbGauge *const gauge = g_new(PbGauge, 1);
    *gauge = (PbGauge){g_strdup(name),
                       g_strdup(unit),
                       tolerance,
                       g_ptr_array_new_with_free_func(g_free),
                       g_ptr_array_new_with_free_func(g_free),
                       .trials = g_array_new(FALSE, FALSE, sizeof(PbTrial))};
    return gauge;
}

static void free_gauge(void *data) {
    PbGauge *const gauge = data;
    g_free(gauge->name);
    g_free(gauge->unit);
    g_ptr_array_unref(gauge->parts);
    g_ptr_array_unref(gauge->appraisers);
    g_array_unref(gauge->trials);
    g_free(gauge);
}

GPtrArray *pb_gauges_new(void) {
    return g_ptr_array_new_with_free_func(free_gauge);
}

static guint place_of(GPtrArray *names, const char *name) {
    guint place = 0;
    if (g_ptr_array_find_with_equal_func(names, name, g_str_equal, &place))
        return place;
    g_ptr_array_add(names, g_strdup(name));
    return names->len - 1;
}

static bool is_too_large(const PbGauge *gauge) {
    return gauge->parts->len > MAX_NAMES || gauge->appraisers->len > MAX_NAMES ||
           gauge->trials->len > PB_MAX_GAUGE_VALUES;
}

void pb_gauge_add(PbGauge *gauge, const char *part, const char *appraiser, double value) {
    if (!is_too_large(gauge))
        g_array_append_vals(
            gauge->trials,
            &(PbTrial){place_of(gauge->parts, part), place_of(gauge->appraisers, appraiser), value},
            1);
}

static bool check_design(PbGauge *gauge, GError **error) {
    if (is_too_large(gauge))
        return pb_fail(
            error, PB_ERROR_INPUT,
            "a gauge study has at most %d parts, %d appraisers and %d values. Choose fewer.",
            MAX_NAMES, MAX_NAMES, PB_MAX_GAUGE_VALUES);
    if (gauge->parts->len < 2)
        return pb_fail(error, PB_ERROR_INPUT,
                       "%s: a gauge study needs two parts or more, and there are %u.", gauge->name,
                       gauge->parts->len);
    const guint width = gauge->appraisers->len;
    g_autofree size_t *counts = g_new0(size_t, (size_t)gauge->parts->len * width);
    for (guint i = 0; i < gauge->trials->len; i++) {
        const PbTrial *const trial = &g_array_index(gauge->trials, PbTrial, i);
        const size_t count = ++counts[trial->part * width + trial->appraiser];
        gauge->repeats = MAX(gauge->repeats, count);
    }
    for (guint cell = 0; cell < gauge->parts->len * width; cell++)
        if (counts[cell] < MAX(gauge->repeats, 2))
            return pb_fail(error, PB_ERROR_INPUT,
                           "%s: part \"%s\" by \"%s\" has %zu of %zu values. Each appraiser must "
                           "measure each part equally often, and at least twice.",
                           gauge->name, (const char *)gauge->parts->pdata[cell / width],
                           (const char *)gauge->appraisers->pdata[cell % width], counts[cell],
                           MAX(gauge->repeats, 2));
    return true;
}

/* Running means keep the sums of squares exactly zero where nothing varies. */
static void sum_squares(PbGauge *gauge) {
    const size_t parts = gauge->parts->len;
    const size_t width = gauge->appraisers->len;
    g_autofree double *cells = g_new0(double, (parts * width) + 1);
    g_autofree double *counts = g_new0(double, (parts * width) + 1);
    PbAnovaRow *const rows = gauge->anova;
    for (guint i = 0; i < gauge->trials->len; i++) {
        const PbTrial *const trial = &g_array_index(gauge->trials, PbTrial, i);
        const size_t cell = trial->part * width + trial->appraiser;
        const double step = trial->value - cells[cell];
        cells[cell] += step / ++counts[cell];
        rows[PB_OF_REPEATS].squares += step * (trial->value - cells[cell]);
    }
    const double grand = gsl_stats_mean(cells, 1, parts * width);
    const double repeats = (double)gauge->repeats;
    g_autofree double *biases = g_new(double, width + 1);
    for (size_t j = 0; j < width; j++)
        biases[j] = gsl_stats_mean(cells + j, width, parts) - grand;
    for (size_t i = 0; i < parts; i++) {
        const double part = gsl_stats_mean(cells + i * width, 1, width);
        for (size_t j = 0; j < width; j++) {
            rows[PB_OF_PARTS].squares += repeats * pow(part - grand, 2);
            rows[PB_OF_APPRAISERS].squares += repeats * pow(biases[j], 2);
            rows[PB_OF_INTERACTION].squares +=
                repeats * pow(cells[i * width + j] - part - biases[j], 2);
        }
    }
}

static void test(PbAnovaRow *row, const PbAnovaRow *against) {
    row->f = against && against->mean_square > 0 ? row->mean_square / against->mean_square : NAN;
    row->p =
        against && !isnan(row->f) ? gsl_cdf_fdist_Q(row->f, row->freedom, against->freedom) : NAN;
}

static void fill_table(PbGauge *gauge) {
    PbAnovaRow *const rows = gauge->anova;
    const double parts = gauge->parts->len;
    const double appraisers = gauge->appraisers->len;
    const double freedoms[PB_SOURCES] = {parts - 1, appraisers - 1, (parts - 1) * (appraisers - 1),
                                         parts * appraisers * ((double)gauge->repeats - 1)};
    for (PbSource source = 0; source < PB_SOURCES; source++) {
        rows[source].freedom = freedoms[source];
        rows[source].mean_square =
            freedoms[source] > 0 ? rows[source].squares / freedoms[source] : NAN;
    }
    test(&rows[PB_OF_PARTS], &rows[appraisers > 1 ? PB_OF_INTERACTION : PB_OF_REPEATS]);
    test(&rows[PB_OF_APPRAISERS], &rows[PB_OF_INTERACTION]);
    test(&rows[PB_OF_INTERACTION], &rows[PB_OF_REPEATS]);
    test(&rows[PB_OF_REPEATS], NULL);
    gauge->is_pooled = appraisers == 1 || rows[PB_OF_INTERACTION].p > 0.05;
}

/* A variance that comes out negative, or has no freedom, is taken as zero. */
static void find_components(PbGauge *gauge) {
    const PbAnovaRow *const both = &gauge->anova[PB_OF_INTERACTION];
    const PbAnovaRow *const repeat = &gauge->anova[PB_OF_REPEATS];
    const double repeats = (double)gauge->repeats;
    const double error = gauge->is_pooled
                             ? (both->squares + repeat->squares) / (both->freedom + repeat->freedom)
                             : repeat->mean_square;
    const double base = gauge->is_pooled ? error : both->mean_square;
    const double appraiser = fmax(
        (gauge->anova[PB_OF_APPRAISERS].mean_square - base) / (gauge->parts->len * repeats), 0);
    const double part = fmax(
        (gauge->anova[PB_OF_PARTS].mean_square - base) / (gauge->appraisers->len * repeats), 0);
    const double excess = appraiser + fmax((base - error) / repeats, 0);
    const double reproducibility = excess > 1e-9 * error ? excess : 0; /* else it is rounding */
    const double variances[PB_COMPONENTS] = {error + reproducibility, error, reproducibility, part,
                                             error + reproducibility + part};
    for (PbComponent component = 0; component < PB_COMPONENTS; component++)
        gauge->stdevs[component] = sqrt(variances[component]);
    gauge->categories = variances[PB_GAUGE_RR] > 0
                            ? fmax(floor(1.41 * sqrt(part / variances[PB_GAUGE_RR])), 1)
                            : NAN;
}

bool pb_gauge_analyze(PbGauge *gauge, GError **error) {
    if (!check_design(gauge, error))
        return false;
    sum_squares(gauge);
    fill_table(gauge);
    find_components(gauge);
    return true;
}

double pb_gauge_study_percent(const PbGauge *gauge, PbComponent component) {
    const double total = gauge->stdevs[PB_TOTAL_VARIATION];
    return total > 0 ? 100 * gauge->stdevs[component] / total : NAN;
}

double pb_gauge_tolerance_percent(const PbGauge *gauge, PbComponent component) {
    return gauge->tolerance > 0 ? 600 * gauge->stdevs[component] / gauge->tolerance : NAN;
}

const char *pb_gauge_rating(const PbGauge *gauge) {
    const double percent = (gauge->tolerance > 0 ? pb_gauge_tolerance_percent
                                                 : pb_gauge_study_percent)(gauge, PB_GAUGE_RR);
    return isnan(gauge->categories) ? "undetermined"
           : percent < 10           ? "acceptable"
           : percent <= 30          ? "marginal"
                                    : "unacceptable";
}

json_t *pb_gauge_to_json(const PbGauge *gauge) {
    json_t *const anova = json_object();
    json_t *const components = json_object();
    for (PbSource source = 0; source < PB_SOURCES; source++) {
        const PbAnovaRow *const row = &gauge->anova[source];
        const PbJsonNumber numbers[] = {{"df", row->freedom},
                                        {"ss", row->squares},
                                        {"ms", row->mean_square},
                                        {"f", row->f},
                                        {"p", row->p}};
        json_object_set_new(anova, PB_SOURCE_NAMES[source],
                            pb_json_numbers(numbers, G_N_ELEMENTS(numbers)));
    }
    for (PbComponent component = 0; component < PB_COMPONENTS; component++) {
        const PbJsonNumber numbers[] = {
            {"stdev", gauge->stdevs[component]},
            {"study_percent", pb_gauge_study_percent(gauge, component)},
            {"tolerance_percent", pb_gauge_tolerance_percent(gauge, component)}};
        json_object_set_new(components, PB_COMPONENT_NAMES[component],
                            pb_json_numbers(numbers, G_N_ELEMENTS(numbers)));
    }
    return json_pack("{ss ss si si si so sb so so ss}", "item", gauge->name, "unit", gauge->unit,
                     "parts", gauge->parts->len, "appraisers", gauge->appraisers->len, "repeats",
                     (int)gauge->repeats, "anova", anova, "interaction_pooled", gauge->is_pooled,
                     "components", components, "distinct_categories",
                     pb_json_number(gauge->categories), "rating", pb_gauge_rating(gauge));
}

const char *const PB_GAUGE_HEADINGS[PB_GAUGE_COLUMNS] = {
    "Item",  "Unit",    "Repeat.",     "Reprod.",    "R&R",
    "Parts", "% study", "% tolerance", "Categories", "Rating"};

GStrv pb_gauge_cells(const PbGauge *gauge) {
    const double *const stdevs = gauge->stdevs;
    const int decimals = (int)fmax(fmin(3 - floor(log10(stdevs[PB_GAUGE_RR])), 6), 0);
    g_autoptr(GStrvBuilder) cells = g_strv_builder_new();
    g_strv_builder_add_many(
        cells, gauge->name, gauge->unit, pb_fixed(stdevs[PB_REPEATABILITY], decimals).text,
        pb_fixed(gauge->appraisers->len > 1 ? stdevs[PB_REPRODUCIBILITY] : NAN, decimals).text,
        pb_fixed(stdevs[PB_GAUGE_RR], decimals).text,
        pb_fixed(stdevs[PB_PART_TO_PART], decimals).text,
        pb_fixed(pb_gauge_study_percent(gauge, PB_GAUGE_RR), 2).text,
        pb_fixed(pb_gauge_tolerance_percent(gauge, PB_GAUGE_RR), 2).text,
        pb_fixed(gauge->categories, 0).text, pb_gauge_rating(gauge), NULL);
    return g_strv_builder_end(cells);
}
