#include "reports/statistics/stations.h"

#include "reports/statistics/capability.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

static int by_name(const void *a, const void *b) {
    return g_strcmp0(((const PbStationMean *)a)->station, ((const PbStationMean *)b)->station);
}

static GArray *find_means(const double *values, const char *const *stations, size_t count) {
    GArray *means = g_array_new(FALSE, FALSE, sizeof(PbStationMean));
    g_autoptr(GHashTable) places = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i < count; i++) {
        if (!g_hash_table_contains(places, stations[i])) {
            g_hash_table_insert(places, (void *)stations[i], GUINT_TO_POINTER(means->len));
            g_array_append_vals(means, &(PbStationMean){stations[i], .error = NAN, .shift = NAN},
                                1);
        }
        PbStationMean *const own = &g_array_index(
            means, PbStationMean, GPOINTER_TO_UINT(g_hash_table_lookup(places, stations[i])));
        const double step = values[i] - own->mean;
        own->mean += step / (double)++own->n;
        own->squares += step * (values[i] - own->mean);
    }
    g_array_sort(means, by_name);
    return means;
}

GArray *pb_compare_stations(const double *values, const char *const *stations, size_t count) {
    GArray *const all = find_means(values, stations, count);
    g_autoptr(GPtrArray) compared = g_ptr_array_new();
    g_autofree double *means = g_new(double, all->len + 1);
    double squares = 0;
    double units = 0;
    for (guint i = 0; i < all->len; i++) {
        PbStationMean *const own = &g_array_index(all, PbStationMean, i);
        if (own->n < PB_LEAST_FOR_CAPABILITY)
            continue;
        means[compared->len] = own->mean;
        g_ptr_array_add(compared, own);
        squares += own->squares;
        units += (double)own->n;
    }
    if (compared->len < 2)
        return all;
    const double freedom = units - compared->len;
    const double sigma = sqrt(squares / freedom);
    const double median = gsl_stats_median(means, 1, compared->len);
    for (guint i = 0; i < compared->len; i++) {
        PbStationMean *const own = compared->pdata[i];
        const double others = (units - (double)own->n) / (compared->len - 1);
        const double chance =
            gsl_cdf_tdist_Qinv(0.0005, freedom) * sqrt(1 / (double)own->n + 1 / others);
        own->error = sigma / sqrt((double)own->n);
        own->shift = (own->mean - median) * (compared->len == 2 ? 2 : 1);
        own->stands_out = fabs(own->shift) > sigma * fmax(0.5, chance);
    }
    return all;
}
