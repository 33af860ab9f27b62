/* Whether one of several benches reads an item unlike the others. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    const char *station;
    size_t n;
    double mean, squares; /* the second is the sum of squared deviations */
    double error;         /* the standard error of the mean; these two are NAN with too few units */
    double shift;         /* from the median of the stations' means, or with two from the other's */
    bool stands_out;
} PbStationMean;

/* An array of PbStationMean, by name. `stations` has an interned name for each value. A station
 * stands out when its shift is over half the pooled deviation and is no chance (p < 0.001). */
GArray *pb_compare_stations(const double *values, const char *const *stations, size_t count);
