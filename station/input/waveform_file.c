#include "station/input/waveform_file.h"

#include "common/error.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "station/input/columns.h"

#include <float.h>
#include <gsl/gsl_fit.h>
#include <math.h>
#include <string.h>

enum { MAX_HOLE_SAMPLES = 3, TDS_TIME_COLUMN = 3, MAX_FITTED_TIMES = 4096 };

const PbTableKind PB_WAVEFORM_TABLE = {.max_bytes = (size_t)2 << 30,
                                       .max_lines = PB_WAVEFORM_MAX_SAMPLES};

typedef struct {
    PbColumns columns;
    int time_column; /* -1 if there is none */
    int value_column;
    double seconds_per_unit; /* NAN if the file does not say */
    double volts_per_unit;
} Layout;

typedef struct {
    PbWaveform *waveform;
    double *times;
    size_t holes, over_range;
} Record;

/* A Tektronix TDS has no header: its settings stand to the left of the first samples. */
static bool find_tds_layout(PbTable *table, Layout *layout) {
    for (int rows = 0; rows < 5 && pb_table_next(table); rows++) {
        if (g_ascii_strcasecmp(pb_table_cell(table, 0), "Record Length") == 0 &&
            *pb_table_cell(table, TDS_TIME_COLUMN) && *pb_table_cell(table, TDS_TIME_COLUMN + 1)) {
            *layout = (Layout){.time_column = TDS_TIME_COLUMN,
                               .value_column = TDS_TIME_COLUMN + 1,
                               .seconds_per_unit = 1,
                               .volts_per_unit = 1};
            return true;
        }
    }
    pb_table_rewind(table);
    return false;
}

static int find_time_column(const PbTable *table, const PbColumns *columns) {
    static const char *const NAMES[] = {"time",  "t",      "x_axis", "second",    "seconds", "zeit",
                                        "temps", "tiempo", "tempo",  "timestamp", NULL};
    const int named = pb_columns_named(columns, NAMES);
    if (named >= 0)
        return named;
    if (isfinite(columns->increment_s))
        return 0;
    const int first = pb_columns_is_index(columns, 0) ? 1 : 0;
    return MAX(columns->count, pb_table_row(table)->count) > (size_t)first + 1 ? first : -1;
}

static bool find_time_unit(const PbTable *table, Layout *layout, GError **error) {
    layout->seconds_per_unit = layout->columns.increment_s;
    if (layout->time_column < 0 || isfinite(layout->seconds_per_unit))
        return true;
    const PbHeading *const heading = &layout->columns.headings[layout->time_column];
    layout->seconds_per_unit = pb_unit_scale(pb_heading_unit(heading), PB_SECOND_NAMES);
    if (isnan(layout->seconds_per_unit) && heading->unit[0])
        return pb_fail_at(error, pb_table_name(table), 0,
                          "\"%s\" is not a unit of time that is known here. Use s, ms, us or ns.",
                          heading->unit);
    return true;
}

static bool find_layout(PbTable *table, PbWaveformChoice choice, Layout *layout, GError **error) {
    static const char *const VOLTS[] = {"v", "volt", "volts", NULL};
    if (find_tds_layout(table, layout))
        return !choice.channel || g_str_equal(choice.channel, "1") ||
               pb_fail_at(error, pb_table_name(table), 0,
                          "a Tektronix TDS file holds one channel. Leave out --channel.");
    if (!pb_columns_find(table, &layout->columns, error))
        return false;
    layout->time_column = find_time_column(table, &layout->columns);
    if (!pb_columns_choose(table, &layout->columns, layout->time_column, choice.channel,
                           &layout->value_column, error))
        return false;
    const PbHeading *const heading = &layout->columns.headings[layout->value_column];
    const double scale = pb_unit_scale(pb_heading_unit(heading), VOLTS);
    layout->volts_per_unit = isnan(scale) ? 1 : scale;
    return choice.rate_hz > 0 || find_time_unit(table, layout, error);
}

/* PicoScope writes an infinity sign for a sample over range. */
static bool is_infinity(const char *cell) {
    static const char *const NAMES[] = {"\u221E", "inf", "infinity", NULL};
    return pb_text_index(cell + (*cell == '+'), NAMES) >= 0;
}

static bool read_sample(const PbTable *table, const Layout *layout, float *sample, GError **error) {
    double value = NAN;
    g_autoptr(GError) fault = NULL;
    if (!pb_table_number(table, layout->value_column, "the sample", &value, &fault)) {
        const char *const cell = pb_table_cell(table, layout->value_column);
        if (!is_infinity(cell))
            return pb_pass_on(error, &fault);
        *sample = *cell == '-' ? -INFINITY : INFINITY;
        return true;
    }
    if (fabs(value) > 1e30)
        return pb_table_fail(table, error, "the sample is over range. Record the signal again.");
    *sample = (float)(value * layout->volts_per_unit);
    return true;
}

/* Bridges the empty cells before the newest sample with a straight line. */
static void fill_hole(Record *record, size_t hole) {
    float *const after = &record->waveform->samples[record->waveform->count - 1];
    float *const before = after - hole - 1;
    for (size_t i = 1; i <= hole; i++)
        before[i] =
            isinf(*before) ? *before : *before + (*after - *before) * (float)i / (float)(hole + 1);
    record->holes += hole;
}

static bool read_samples(PbTable *table, const Layout *layout, Record *record, GError **error) {
    const int axis = layout->time_column >= 0 ? layout->time_column : 0;
    PbWaveform *const waveform = record->waveform;
    g_autoptr(GError) fault = NULL;
    size_t hole = 0;
    double time = 0;
    for (bool more = pb_columns_first(table, &layout->columns, axis, &time, &fault); more;
         more = pb_columns_next(table, &layout->columns, axis, &time, &fault)) {
        float sample = 0;
        if (!read_sample(table, layout, &sample, error))
            return false;
        if (isnan(sample) && waveform->count == 0)
            continue;
        record->times[waveform->count] = time;
        waveform->samples[waveform->count++] = sample;
        record->over_range += isinf(sample) != 0;
        if (!isnan(sample) && hole > MAX_HOLE_SAMPLES)
            return pb_table_fail(table, error,
                                 "%zu samples are missing before this row. Export the record "
                                 "again, or choose another --channel.",
                                 hole);
        if (!isnan(sample) && hole > 0)
            fill_hole(record, hole);
        hole = isnan(sample) ? hole + 1 : 0;
    }
    waveform->count -= hole;
    return !fault || pb_pass_on(error, &fault);
}

/* An over-range sample becomes the extreme of the others, which the analyses see as clipping. */
static bool pin_over_range(PbWaveform *waveform) {
    float min = FLT_MAX;
    float max = -FLT_MAX;
    for (size_t i = 0; i < waveform->count; i++) {
        if (isfinite(waveform->samples[i])) {
            min = MIN(min, waveform->samples[i]);
            max = MAX(max, waveform->samples[i]);
        }
    }
    for (size_t i = 0; i < waveform->count; i++)
        waveform->samples[i] = CLAMP(waveform->samples[i], min, max);
    return min <= max;
}

/* A line through the times, since rounding can spoil any two of them. */
static void fit_times(const double *times, size_t count, double *start, double *step) {
    const size_t stride = count / MAX_FITTED_TIMES + 1;
    const size_t fitted = (count - 1) / stride + 1;
    g_autofree double *indices = g_new(double, fitted);
    for (size_t i = 0; i < fitted; i++)
        indices[i] = (double)(i * stride);
    double unused[4];
    gsl_fit_linear(indices, 1, times, stride, fitted, start, step, &unused[0], &unused[1],
                   &unused[2], &unused[3]);
}

/* The sample where time strays furthest from the line, if by more than rounding explains; else
 * `count`. Times that a spreadsheet has rounded repeat, and the longest run shows how coarsely. */
static size_t find_uneven_time(const double *times, size_t count, double start, double step) {
    size_t longest_run = 1;
    size_t worst = 0;
    double worst_distance = 0;
    for (size_t i = 0, run = 0; i < count; i++) {
        if (i > 0 && times[i] < times[i - 1])
            return i;
        run = i > 0 && times[i] == times[i - 1] ? run + 1 : 1;
        longest_run = MAX(longest_run, run);
        const double distance = fabs(times[i] - start - step * (double)i);
        if (distance > worst_distance) {
            worst_distance = distance;
            worst = i;
        }
    }
    const bool too_coarse = longest_run > 1 && longest_run > count / 20;
    return too_coarse || worst_distance > step * (0.5 + 0.75 * (double)longest_run) ? worst : count;
}

static bool find_rate(const char *name, const Layout *layout, const Record *record,
                      GError **error) {
    const double slowest_likely_hz = 200;
    const size_t count = record->waveform->count;
    if (layout->time_column < 0)
        return pb_fail_at(error, name, 0, "there is no time column. Add one, or give --rate.");
    double start = 0;
    double step = 0;
    fit_times(record->times, count, &start, &step);
    const size_t uneven = find_uneven_time(record->times, count, start, step);
    if (uneven < count)
        return pb_fail_at(error, name, 0,
                          "time does not advance in even steps near sample %zu (time %s). Export "
                          "one whole record, with all its digits.",
                          uneven + 1, pb_short(record->times[uneven]).text);
    const bool unit_is_known = !isnan(layout->seconds_per_unit);
    const double rate_hz = 1 / (step * (unit_is_known ? layout->seconds_per_unit : 1));
    if (!(rate_hz >= 1e-3 && rate_hz <= 1e13))
        return pb_fail_at(error, name, 0, "the time column gives no usable rate. Give --rate.");
    if (!unit_is_known && rate_hz < slowest_likely_hz)
        return pb_fail_at(error, name, 0,
                          "the time column has no unit, and in seconds it would mean only %.3g "
                          "samples a second. Head it time_s, time_ms or time_us, or give --rate.",
                          rate_hz);
    record->waveform->rate_hz = rate_hz;
    return true;
}

PbWaveform *pb_waveform_from_table(PbTable *table, PbWaveformChoice choice, GPtrArray *warnings,
                                   GError **error) {
    const char *const name = pb_table_name(table);
    g_autofree Layout *layout = g_new0(Layout, 1);
    if (!find_layout(table, choice, layout, error))
        return NULL;
    g_autoptr(PbWaveform) waveform = pb_waveform_new(pb_table_line_count(table), choice.rate_hz);
    g_autofree double *times = g_new(double, waveform->count);
    Record record = {.waveform = waveform, .times = times};
    waveform->count = 0;
    if (!read_samples(table, layout, &record, error))
        return NULL;
    if (waveform->count < 2 || (record.over_range > 0 && !pin_over_range(waveform))) {
        pb_set_file_error(error, name, 0,
                          "the channel holds no samples. Choose another --channel.");
        return NULL;
    }
    if (choice.rate_hz <= 0 && !find_rate(name, layout, &record, error))
        return NULL;
    if (warnings && record.holes > 0)
        pb_text_add_once(warnings, "%s: %zu empty cells were bridged.", name, record.holes);
    if (warnings && record.over_range > 0)
        pb_text_add_once(warnings, "%s: %zu samples are over range, so the signal is clipped.",
                         name, record.over_range);
    return g_steal_pointer(&waveform);
}

PbWaveform *pb_waveform_load(const char *path, PbWaveformChoice choice, const PbDecoding *decoding,
                             GError **error) {
    g_autoptr(PbTable) table = pb_table_open(path, &PB_WAVEFORM_TABLE, decoding, error);
    GPtrArray *const warnings = decoding ? decoding->warnings : NULL;
    return table ? pb_waveform_from_table(table, choice, warnings, error) : NULL;
}
