#include "station/bench/tour.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/signals.h"

#include <gsl/gsl_permutation.h>

typedef struct {
    int lights, places, moves, rate_changes;
} Counts;

static Counts count(const Rig *rig) {
    const GArray *schedule = rig->engine->schedule;
    const PbTask *tasks = &g_array_index(schedule, PbTask, 0);
    Counts counts = {0};
    for (guint i = 0; i < schedule->len; i++) {
        bool is_new_place = true;
        for (guint j = 0; j < i; j++) {
            cr_expect_not(pb_acquisition_equal(&tasks[i].what, &tasks[j].what));
            is_new_place &= !pb_place_equal(&tasks[i].what.place, &tasks[j].what.place);
        }
        counts.lights += tasks[i].what.kind == PB_READ_LIGHT && !tasks[i].what.is_witness;
        counts.places += is_new_place;
        counts.moves += i == 0 || !pb_place_equal(&tasks[i].what.place, &tasks[i - 1].what.place);
        counts.rate_changes +=
            i > 0 && tasks[i].what.pattern.refresh_hz != tasks[i - 1].what.pattern.refresh_hz;
    }
    cr_expect_str_eq(tasks[0].what.pattern.name, "white");
    cr_expect(pb_place_equal(&tasks[0].what.place, &PB_CENTER));
    return counts;
}

Test(schedule, production_is_21_readings_at_13_places_each_visited_once) {
    const char *names[] = {"M215HW03", "G150XG03", "M190EN04"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(Rig) rig = rig_new(NULL, shipped_model(names[i]), NULL);
        Counts counts = count(rig);
        cr_expect(counts.lights == 21 && counts.places == 13 && counts.moves == 13, "%s", names[i]);
        cr_expect_eq(counts.rate_changes, i == 0 ? 0 : 1, "%s", names[i]);
    }
}

static double length_of(const double *costs, size_t stops, const size_t *order) {
    double length = 0;
    for (size_t i = 0; i < stops; i++)
        length += costs[order[i] * stops + order[(i + 1) % stops]];
    return length;
}

Test(schedule, the_tour_is_as_short_as_any) {
    enum { STOPS = 8 };
    g_autoptr(gsl_rng) random = seeded(1);
    for (int trial = 0; trial < 5; trial++) {
        double costs[STOPS * STOPS] = {0};
        for (size_t i = 0; i < STOPS; i++)
            for (size_t j = 0; j < i; j++)
                costs[i * STOPS + j] = costs[j * STOPS + i] = gsl_rng_uniform(random);
        gsl_permutation *every = gsl_permutation_calloc(STOPS);
        double shortest = INFINITY;
        do
            shortest = fmin(shortest, length_of(costs, STOPS, every->data));
        while (gsl_permutation_next(every) == GSL_SUCCESS);
        pb_tour_find(costs, STOPS, every->data);
        cr_expect_eq(gsl_permutation_valid(every), GSL_SUCCESS);
        expect_near(length_of(costs, STOPS, every->data), shortest, 1e-12);
        gsl_permutation_free(every);
    }
}

Test(schedule, many_stops_on_a_circle_are_taken_round_it) {
    enum { STOPS = 40 };
    double costs[STOPS * STOPS];
    size_t order[STOPS];
    for (int i = 0; i < STOPS; i++)
        for (int j = 0; j < STOPS; j++)
            costs[i * STOPS + j] = fabs(sin(G_PI * 17 * (i - j) / STOPS));
    pb_tour_find(costs, STOPS, order);
    expect_near(length_of(costs, STOPS, order), STOPS * sin(G_PI / STOPS), 1e-9);
}
