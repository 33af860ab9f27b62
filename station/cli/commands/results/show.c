#include "station/cli/budget_text.h"
#include "station/cli/commands/results/commands.h"
#include "station/cli/run_text.h"
#include "station/cli/text_table.h"
#include "station/plots/run_plots.h"

#include <stdio.h>

static bool plot_run(PbStore *store, const PbRun *run, const char *path, GError **error) {
    g_autoptr(PbModel) model = pb_store_model(store, run->model_digest, error);
    g_autoptr(GPtrArray) plots = model ? pb_run_plots(run, model) : NULL;
    return plots &&
           (plots->len > 0 ? pb_plots_save(plots, path, error)
                           : pb_fail(error, PB_ERROR_INPUT,
                                     "that run has no waveform and no viewing angles to draw."));
}

static void show_run(const PbInvocation *invocation, const PbRun *run) {
    const bool with_readings = pb_invocation_has(invocation, "readings");
    if (pb_invocation_has(invocation, "json")) {
        pb_print_json(with_readings ? pb_run_to_json_with_readings(run) : pb_run_to_json(run));
        return;
    }
    pb_print_run(run);
    if (pb_run_has_uncertainty(run) && pb_decision_rule_text(&run->facts.uncertainty))
        pb_print_wrapped(stdout, "  ", pb_decision_rule_text(&run->facts.uncertainty));
    if (pb_invocation_has(invocation, "budget"))
        pb_print_budget(run);
    if (with_readings)
        pb_print_readings(run);
}

/* The plot is of the last run shown. */
bool pb_command_show(PbInvocation *invocation, GError **error) {
    const char *const plot = pb_invocation_text(invocation, "plot");
    const char *const id = pb_invocation_text(invocation, "id");
    g_autoptr(PbStore) store = pb_invocation_store(invocation, PB_STORE_TO_READ, error);
    g_autoptr(GPtrArray) runs = store ? pb_invocation_unit_runs(invocation, store, error) : NULL;
    const PbRun *last = NULL;
    for (guint i = 0; runs && i < runs->len; i++) {
        if (id && !g_str_equal(((const PbRun *)runs->pdata[i])->id, id))
            continue;
        fputs(last && !pb_invocation_has(invocation, "json") && g_strcmp0(plot, "-") != 0 ? "\n"
                                                                                          : "",
              stdout);
        last = runs->pdata[i];
        if (g_strcmp0(plot, "-") != 0)
            show_run(invocation, last);
    }
    if (!last)
        return runs && pb_fail(error, PB_ERROR_INPUT, "that unit has no run with that --id.");
    g_auto(PbHistory) history = {0};
    if (!pb_history_of_run(store, last, &history, error))
        return false;
    if (last->purpose == PB_FOR_PRODUCTION && !pb_invocation_has(invocation, "json") &&
        g_strcmp0(plot, "-") != 0) {
        putchar('\n');
        pb_print_standing(last, &history.outcome);
    }
    return !plot || plot_run(store, last, plot, error);
}
