/* The cycle time on the simulated bench's clock, beside a lower bound and beside one procedure
 * after another. docs/performance.md states the bound. */
#include "station/bench/tour.h"
#include "tests/support/fixtures.h"
#include "tests/support/settings.h"

#include <math.h>
#include <stdio.h>

static const char STATION[] = UNATTENDED SIM("meter", "ca210") SIM("pattern", "command")
    SIM("stage", "command") SIM("waveform", "command");

/* Each procedure with a schedule of its own, sharing nothing. */
static GArray *schedule_in_turn(const Rig *rig) {
    GArray *all = g_array_new(FALSE, FALSE, sizeof(PbTask));
    for (PbProcedureId id = 0; id < PB_VIEWING_ANGLE; id++) {
        const PbPlan plan = {"custom", rig->engine->job.plan.procedures & PB_ONLY(id), true};
        g_autoptr(GArray) own = pb_schedule_plan(rig->station, rig->model, &plan);
        g_array_append_vals(all, own->data, own->len);
    }
    return all;
}

/* Of a second unit, which finds the bench open and zeroed. */
static double cycle_s(const char *model, bool in_turn, bool is_proved) {
    g_autoptr(Rig) rig = rig_new(STATION, shipped_model(model), NULL);
    rig->engine->job.operator_name = rig->engine->job.reason = "benchmark";
    rig->engine->job.waivers = is_proved ? 0 : 1U << PB_WAIVE_PROOFS;
    if (in_turn) {
        GArray *schedule = schedule_in_turn(rig);
        g_array_unref(rig->engine->schedule);
        rig->engine->schedule = schedule;
    }
    pb_run_free(rig_test(rig, "A"));
    g_autoptr(PbRun) run = rig_test(rig, "B");
    return pb_json_value(json_object_get(json_object_get(facts_of(run), "time_s"), "total"));
}

/* Travel at 400 mm/s, and a second for each change of refresh rate. */
static double quickest_tour_s(const PbTask **stops, size_t count) {
    g_autofree double *costs = g_new(double, count *count);
    size_t order[PB_MAX_POINTS];
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            costs[i * count + j] =
                hypot(stops[i]->x_mm - stops[j]->x_mm, stops[i]->y_mm - stops[j]->y_mm) / 400 +
                (stops[i]->what.pattern.refresh_hz != stops[j]->what.pattern.refresh_hz);
    pb_tour_find(costs, count, order);
    double seconds = 0;
    for (size_t i = 0; i < count; i++)
        seconds += costs[order[i] * count + order[(i + 1) % count]];
    return seconds;
}

static double lower_bound_s(const char *model) {
    g_autoptr(Rig) rig = rig_new(STATION, shipped_model(model), NULL);
    const GArray *schedule = rig->engine->schedule;
    const PbTask *tasks = &g_array_index(schedule, PbTask, 0);
    const PbTask *stops[PB_MAX_POINTS] = {tasks};
    size_t count = 0;
    double seconds = 0;
    for (guint i = 0; i < schedule->len; i++) {
        bool is_new_place = true;
        bool is_new_pattern_here = true;
        for (guint j = 0; j < i; j++) {
            bool is_here = pb_place_equal(&tasks[i].what.place, &tasks[j].what.place);
            is_new_place &= !is_here;
            is_new_pattern_here &=
                !(is_here && pb_pattern_equal(&tasks[i].what.pattern, &tasks[j].what.pattern));
        }
        if (is_new_place)
            stops[count++] = &tasks[i];
        seconds += is_new_place          ? 0.1
                   : is_new_pattern_here ? 0.1 + 1 / tasks[i].what.pattern.refresh_hz
                                         : 0;
        seconds += tasks[i].is_outermost ? 1 / 60.0 + 0.025 + 0.02 : 0;
        seconds += tasks[i].role == PB_ROLE_WAVEFORM                  ? tasks[i].what.seconds
                   : g_str_equal(tasks[i].what.pattern.name, "black") ? 1 / 5.0
                                                                      : 1 / 17.0;
    }
    const double closing_s = 0.1 + 2 * (1 / 60.0 + 1 / 17.0);
    return seconds + closing_s + quickest_tour_s(stops, MAX(count, 1));
}

int main(void) {
    for (const char *const *model = (const char *const[]){"M215HW03", "G150XG03", "M190EN04", NULL};
         *model; model++) {
        double in_turn_s = cycle_s(*model, true, false);
        double unproved_s = cycle_s(*model, false, false);
        double ours_s = cycle_s(*model, false, true);
        double bound_s = lower_bound_s(*model);
        printf("%s: bound %.2f s; scheduled %.2f s (%.3f); with no proofs %.2f s (they add %.1f "
               "%%); one procedure after another, with no proofs, %.2f s\n",
               *model, bound_s, ours_s, ours_s / bound_s, unproved_s,
               100 * (ours_s / unproved_s - 1), in_turn_s);
    }
}
