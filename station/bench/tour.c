#include "station/bench/tour.h"

#include <glib.h>
#include <math.h>
#include <stdbool.h>

enum { MAX_EXACT_STOPS = 14 };

/* Held and Karp: best[set][last] is the cheapest way from stop 0 through a set, ending at `last`.
 * Stop 0 is in no set, and stop i is bit i - 1. */
static double best_before(const double *best, const double *costs, size_t count, size_t set,
                          size_t next, size_t *last) {
    double least = set == 0 ? costs[next] : INFINITY;
    for (size_t stop = 1; stop < count; stop++) {
        if (!(set >> (stop - 1) & 1))
            continue;
        const double cost = best[set * count + stop] + costs[stop * count + next];
        if (cost < least) {
            least = cost;
            *last = stop;
        }
    }
    return least;
}

static void find_exactly(const double *costs, size_t count, size_t *order) {
    const size_t sets = (size_t)1 << (count - 1);
    g_autofree double *best = g_new0(double, sets *count);
    size_t last = 0;
    for (size_t set = 1; set < sets; set++)
        for (size_t stop = 1; stop < count; stop++)
            if (set >> (stop - 1) & 1)
                best[set * count + stop] =
                    best_before(best, costs, count, set ^ (size_t)1 << (stop - 1), stop, &last);
    /* Read back from its end, the trip comes out reversed, which costs the same. */
    for (size_t place = 1, set = sets - 1; place < count; place++) {
        best_before(best, costs, count, set, order[place - 1], &order[place]);
        set ^= (size_t)1 << (order[place] - 1);
    }
}

static void swap(size_t *a, size_t *b) {
    const size_t kept = *a;
    *a = *b;
    *b = kept;
}

static void go_to_nearest(const double *costs, size_t count, size_t *order) {
    for (size_t place = 1; place < count; place++) {
        const double *const from = &costs[order[place - 1] * count];
        for (size_t other = place + 1; other < count; other++)
            if (from[order[other]] < from[order[place]])
                swap(&order[place], &order[other]);
    }
}

/* Reverses any stretch that makes the trip shorter that way round. */
static bool untangle(const double *costs, size_t count, size_t *order) {
    bool improved = false;
    for (size_t first = 1; first < count; first++) {
        for (size_t last = first + 1; last < count; last++) {
            const double *const before = &costs[order[first - 1] * count];
            const double *const after = &costs[order[(last + 1) % count] * count];
            if (before[order[last]] + after[order[first]] + 1e-6 >=
                before[order[first]] + after[order[last]])
                continue;
            for (size_t i = first, j = last; i < j; i++, j--)
                swap(&order[i], &order[j]);
            improved = true;
        }
    }
    return improved;
}

void pb_tour_find(const double *costs, size_t count, size_t *order) {
    for (size_t i = 0; i < count; i++)
        order[i] = i;
    if (count < 3)
        return;
    if (count <= MAX_EXACT_STOPS) {
        find_exactly(costs, count, order);
        return;
    }
    go_to_nearest(costs, count, order);
    while (untangle(costs, count, order))
        continue;
}
