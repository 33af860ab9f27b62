#include "station/line/conditions.h"

#include "common/text/text.h"

#include <math.h>

/* The command line's figure comes before the factory's, and that before the station file's. */
static double choose_figure(double given, double told, double standing) {
    return !isnan(given) ? given : !isnan(told) ? told : standing;
}

static void compare_figure(PbRun *run, const char *key, double value, double asked,
                           double tolerance) {
    if (fabs(value - asked) > tolerance)
        pb_text_add_once(run->warnings, "%s is %s, and the model asks for %s.", key,
                         pb_short(value).text, pb_short(asked).text);
}

void pb_conditions_record(const PbRules *rules, const PbJob *job, PbRun *run) {
    PbConditions *const met = &run->facts.conditions;
    met->temperature_c =
        choose_figure(job->temperature_c, met->temperature_c, rules->temperature_c);
    met->lamp_ma = choose_figure(job->lamp_ma, met->lamp_ma, rules->lamp_ma);
    compare_figure(run, "temperature_c", met->temperature_c, job->model->room_c, 2);
    compare_figure(run, "lamp_ma", met->lamp_ma, job->model->lamp_ma, 0.05 * job->model->lamp_ma);
}
