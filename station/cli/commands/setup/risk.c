/* Choosing a guard band: the risks of a wrong verdict on a known process. */
#include "station/cli/commands/setup/risk.h"

#include "common/text/number.h"
#include "station/cli/text_table.h"
#include "station/uncertainty/combination.h"
#include "station/uncertainty/risk.h"

#include <math.h>

static const PbRange ANY = {-1e9, 1e9};
static const PbRange POSITIVE = {1e-9, 1e9};

static bool read_case(const PbInvocation *invocation, PbRiskCase *risk_case, GError **error) {
    int shape = PB_PROCESS_NORMAL;
    PbLimits *const limits = &risk_case->limits;
    *limits = (PbLimits){NAN, NAN, NAN};
    if (!pb_invocation_choice(invocation, "process", PB_PROCESS_SHAPE_NAMES, &shape, error) ||
        !pb_invocation_number(invocation, "mean", ANY, &risk_case->mean, error) ||
        !pb_invocation_number(invocation, "stdev", POSITIVE, &risk_case->standard_deviation,
                              error) ||
        !pb_invocation_number(invocation, "uncertainty", POSITIVE, &risk_case->standard_uncertainty,
                              error) ||
        !pb_invocation_number(invocation, "min", ANY, &limits->min, error) ||
        !pb_invocation_number(invocation, "max", ANY, &limits->max, error))
        return false;
    risk_case->shape = (PbProcessShape)shape;
    risk_case->standard_uncertainty /= PB_COVERAGE_FACTOR;
    if (!pb_limits_bound(limits) || limits->min >= limits->max)
        return pb_fail(error, PB_ERROR_INPUT,
                       "give a limit with --min or --max, or both in that order of size.");
    const double ratio = risk_case->mean / risk_case->standard_deviation;
    return shape == PB_PROCESS_NORMAL || (ratio >= 0.1 && ratio <= 100) ||
           pb_fail(error, PB_ERROR_INPUT,
                   "a gamma process needs a mean of 0.1 to 100 times its standard deviation. Use "
                   "--process normal.");
}

static void print_risks(const PbInvocation *invocation, const PbRiskCase *risk_case,
                        double guard_band) {
    const PbRisks risks = pb_risks_of(risk_case, guard_band);
    const struct {
        const char *key, *label;
        double value;
        const char *unit;
    } figures[] = {
        {"guard_band", "guard band", guard_band, ""},
        {"guard_band_times_uncertainty", "",
         guard_band / (PB_COVERAGE_FACTOR * risk_case->standard_uncertainty), "U"},
        {"accept_min", "accepted from", risk_case->limits.min + guard_band, ""},
        {"accept_max", "accepted up to", risk_case->limits.max - guard_band, ""},
        {"out_of_tolerance_percent", "out of tolerance", 100 * risks.out_of_tolerance,
         "% of all units"},
        {"falsely_accepted_percent", "falsely accepted", 100 * risks.falsely_accepted,
         "% of all units"},
        {"falsely_rejected_percent", "falsely rejected", 100 * risks.falsely_rejected,
         "% of all units"},
    };
    g_autoptr(json_t) json = json_object();
    g_autoptr(PbTextTable) table = pb_text_table_new("lrl");
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++) {
        json_object_set_new(json, figures[i].key, pb_json_number(figures[i].value));
        if (!isnan(figures[i].value))
            pb_text_table_row(table, figures[i].label, pb_significant(figures[i].value, 4).text,
                              figures[i].unit);
    }
    if (pb_invocation_has(invocation, "json"))
        pb_print_json(g_steal_pointer(&json));
    else
        pb_text_table_print(table, stdout, "");
}

bool pb_command_risk(PbInvocation *invocation, GError **error) {
    PbRiskCase risk_case = {0};
    double percent = NAN;
    if (!read_case(invocation, &risk_case, error) ||
        !pb_invocation_number(invocation, "false-accept", (PbRange){1e-6, 100}, &percent, error))
        return false;
    print_risks(invocation, &risk_case,
                isnan(percent) ? 0 : pb_guard_band_for(&risk_case, percent / 100));
    return true;
}
