/* The rate of a waveform file: from its times, or from the settings above them. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* The seconds between samples that a line of `preamble` gives, as an interval or a rate; or NAN. */
double pb_stated_interval_s(const char *preamble);

/* Counts how a column moves from row to row. Start with zeros. */
typedef struct {
    size_t count, rises, falls;
    double last;
} PbTrend;

void pb_trend_add(PbTrend *trend, double value);

/* Whether it rises as time does, apart from a rare fault. */
bool pb_trend_is_time(const PbTrend *trend);

/* The step of two or more times. Fails, about the file `name`, unless they advance evenly apart
 * from rounding. */
bool pb_even_step(const char *name, const double *times, size_t count, double *step,
                  GError **error) G_GNUC_WARN_UNUSED_RESULT;
