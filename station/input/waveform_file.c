#include "station/input/waveform_file.h"

#include "common/error.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "station/input/columns.h"
#include "station/input/headings_above.h"
#include "station/input/waveform_time.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MAX_HOLE_SAMPLES = 3, TDS_TIME_COLUMN = 3 };

const PbTableKind PB_WAVEFORM_TABLE = {.max_bytes = (size_t)2 << 30,
                                       .max_lines = PB_WAVEFORM_MAX_SAMPLES};

typedef struct {
    PbColumns columns;
    int time_column;      /* -1 if there is none */
    bool is_time_guessed; /* no heading names it */
    PbRowMark start;
    int value_column, channel_count;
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

/* Without a heading that says so, the first column of several is time until its values show
 * otherwise. */
static bool find_time_column(const PbTable *table, const char *given, Layout *layout,
                             GError **error) {
    const PbColumns *const columns = &layout->columns;
    const int width = MAX(pb_columns_width(table, columns),
                          (int)MIN(pb_table_row(table)->count, PB_MAX_NUMBER_COLUMNS));
    guint64 number = 0;
    if (given && !g_str_equal(given, "none") &&
        !g_ascii_string_to_unsigned(given, 10, 1, (guint64)width, &number, NULL))
        return pb_fail(error, PB_ERROR_INPUT,
                       "--time takes a column's number from 1 to %d, or none.", width);
    layout->time_column = given ? (int)number - 1 : pb_columns_named(columns, PB_TIME_HEADINGS);
    if (given || layout->time_column >= 0)
        return true;
    const int first = pb_columns_is_index(columns, 0) ? 1 : 0;
    const PbHeading *const heading = &columns->headings[first];
    if (isfinite(columns->increment_s)) {
        layout->time_column = 0;
    } else if (width > first + 1) {
        layout->time_column = first;
        layout->is_time_guessed = isnan(pb_unit_scale(pb_heading_unit(heading), PB_SECOND_NAMES));
    }
    return true;
}

/* The first column that rises through the whole file as time does, or -1. */
static int find_rising_column(PbTable *table, const Layout *layout) {
    const PbRow *row = pb_table_return(table, layout->start);
    const int width = pb_columns_width(table, &layout->columns);
    PbTrend trends[PB_MAX_NUMBER_COLUMNS] = {{0}};
    for (PbNumber number; row; row = pb_table_next(table))
        for (int i = 0; i < width; i++)
            if (pb_number_scan(pb_table_cell(table, i), &number))
                pb_trend_add(&trends[i], number.value);
    pb_table_return(table, layout->start);
    for (int i = 0; i < width; i++)
        if (pb_trend_is_time(&trends[i]) && trends[i].falls == 0 &&
            !pb_columns_is_index(&layout->columns, i))
            return i;
    return -1;
}

/* Its first rows mostly settle it, which spares a long record a second reading. */
static bool is_time_like(PbTable *table, const Layout *layout) {
    const size_t rows_that_settle_it = 2000;
    PbTrend trend = {0};
    PbNumber number;
    for (const PbRow *row = pb_table_row(table); row; row = pb_table_next(table)) {
        if (pb_number_scan(pb_table_cell(table, layout->time_column), &number))
            pb_trend_add(&trend, number.value);
        if (trend.count == rows_that_settle_it && trend.rises == trend.count - 1)
            break;
    }
    pb_table_return(table, layout->start);
    return pb_trend_is_time(&trend);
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
    layout->start = pb_table_mark(table);
    if (!find_time_column(table, choice.time, layout, error))
        return false;
    if (layout->is_time_guessed && !is_time_like(table, layout))
        layout->time_column = find_rising_column(table, layout);
    if (!pb_columns_choose(table, &layout->columns, layout->time_column, choice.channel,
                           &layout->value_column, error))
        return false;
    g_free(pb_columns_list(table, &layout->columns, layout->time_column, &layout->channel_count));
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

static bool find_rate(const PbTable *table, const Layout *layout, const Record *record,
                      GError **error) {
    const double slowest_likely_hz = 200;
    const char *const name = pb_table_name(table);
    const bool has_time = layout->time_column >= 0;
    double step = 1;
    if (has_time && !pb_even_step(name, record->times, record->waveform->count, &step, error))
        return false;
    double seconds_per_unit = has_time ? layout->seconds_per_unit : NAN;
    if (isnan(seconds_per_unit) && fabs(step - 1) < 1e-9) {
        seconds_per_unit = pb_stated_interval_s(layout->columns.preamble);
        if (isfinite(seconds_per_unit))
            pb_table_note(table, "%s; --rate overrules it.", "the rate is that of the settings");
    }
    if (!has_time && isnan(seconds_per_unit))
        return pb_fail_at(error, name, 0, "%s. Add one, or give --rate.",
                          layout->is_time_guessed
                              ? "no column rises in even steps, so there is no time column"
                              : "there is no time column");
    const double rate_hz = 1 / (step * (isnan(seconds_per_unit) ? 1 : seconds_per_unit));
    if (!(rate_hz >= 1e-3 && rate_hz <= 1e13))
        return pb_fail_at(error, name, 0, "the file gives no usable rate. Give --rate.");
    if (isnan(seconds_per_unit) && rate_hz < slowest_likely_hz)
        return pb_fail_at(error, name, 0,
                          "the time column has no unit, and in seconds it would mean only %.3g "
                          "samples a second. Head it time_s, time_ms or time_us, or give --rate.",
                          rate_hz);
    record->waveform->rate_hz = rate_hz;
    return true;
}

static void note_reading(const PbTable *table, const Layout *layout, PbWaveformChoice choice,
                         const PbWaveform *waveform) {
    g_autofree char *signal = pb_columns_describe(&layout->columns, layout->value_column);
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "signal in %s", signal);
    if (layout->volts_per_unit != 1)
        g_string_append_printf(text, ", in units of %s V", pb_short(layout->volts_per_unit).text);
    if (layout->time_column >= 0) {
        g_autofree char *time = pb_columns_describe(&layout->columns, layout->time_column);
        g_string_append_printf(text, "; time in %s%s", time,
                               layout->is_time_guessed ? " (a guess; --time names another)" : "");
    }
    pb_table_note(table, "%s; %zu samples at %s Hz%s.", text->str, waveform->count,
                  pb_significant(waveform->rate_hz, 6).text,
                  choice.rate_hz > 0 ? ", by --rate" : "");
    if (!choice.channel && layout->channel_count > 1)
        pb_table_note(table, "there are %d channels; --channel chooses.", layout->channel_count);
}

static bool read_record(PbTable *table, const Layout *layout, Record *record, GError **error) {
    const size_t lines = pb_table_line_count(table) + 1;
    record->waveform->samples = g_try_new(float, lines);
    record->times = g_try_new(double, lines);
    if (!record->waveform->samples || !record->times)
        return pb_fail_at(error, pb_table_name(table), 0,
                          "there is not enough memory for its samples. Save a shorter record.");
    if (!read_samples(table, layout, record, error))
        return false;
    if (record->waveform->count < 2 ||
        (record->over_range > 0 && !pin_over_range(record->waveform)))
        return pb_fail_at(error, pb_table_name(table), 0,
                          "the channel holds no samples. Choose another --channel.");
    return record->waveform->rate_hz > 0 || find_rate(table, layout, record, error);
}

PbWaveform *pb_waveform_from_table(PbTable *table, PbWaveformChoice choice, GPtrArray *warnings,
                                   GError **error) {
    const char *const name = pb_table_name(table);
    g_autofree Layout *layout = g_new0(Layout, 1);
    if (!find_layout(table, choice, layout, error))
        return NULL;
    g_autoptr(PbWaveform) waveform = pb_waveform_new(0, choice.rate_hz);
    g_clear_pointer(&waveform->samples, g_free);
    Record record = {.waveform = waveform};
    const bool is_read = read_record(table, layout, &record, error);
    g_free(record.times);
    if (!is_read)
        return NULL;
    note_reading(table, layout, choice, waveform);
    const PbDecoding doubts = {.warnings = warnings};
    if (record.holes > 0)
        pb_decoding_warn(&doubts, "%s: %zu empty cells were bridged.", name, record.holes);
    if (record.over_range > 0)
        pb_decoding_warn(&doubts, "%s: %zu samples are over range, so the signal is clipped.", name,
                         record.over_range);
    return g_steal_pointer(&waveform);
}

PbWaveform *pb_waveform_load(const char *path, PbWaveformChoice choice, const PbDecoding *decoding,
                             GError **error) {
    g_autoptr(PbTable) table = pb_table_open(path, &PB_WAVEFORM_TABLE, decoding, error);
    GPtrArray *const warnings = decoding ? decoding->warnings : NULL;
    return table ? pb_waveform_from_table(table, choice, warnings, error) : NULL;
}
