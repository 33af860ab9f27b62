#include "reports/units/archive.h"
#include "reports/store/plant.h"
#include "station/cli/commands/results/commands.h"

#include <stdio.h>

bool pb_command_archive(PbInvocation *invocation, GError **error) {
    const char *const path = pb_invocation_text(invocation, "out");
    const bool only_counts = pb_invocation_has(invocation, "dry-run");
    PbFilter filter;
    PbArchiving done;
    if (g_str_equal(path, "-"))
        return pb_fail(error, PB_ERROR_INPUT, "an archive is a store. Give --out a file.");
    const char *const url = pb_invocation_text(invocation, "to");
    g_autofree char *plant = url ? pb_plant_name(url, error) : NULL;
    if (url && !plant)
        return false;
    g_autoptr(PbStore) store = pb_invocation_filter(invocation, &filter, error)
                                   ? pb_invocation_store(invocation, PB_STORE_EXISTING, error)
                                   : NULL;
    if (!store || !pb_archive(store, filter.until, plant, only_counts ? NULL : path, &done, error))
        return false;
    const PbJsonNumber figures[] = {{"units", (double)done.serials},
                                    {"runs", (double)done.runs},
                                    {"kept_not_passed", (double)done.not_passed},
                                    {"kept_not_sent", (double)done.not_sent},
                                    {"kept_with_later_runs", (double)done.with_later_runs},
                                    {"kept_bench_checks", (double)done.bench_checks}};
    if (pb_invocation_has(invocation, "json"))
        pb_print_json(pb_json_numbers(figures, G_N_ELEMENTS(figures)));
    else
        printf("%s %s: %zu unit%s with %zu run%s.\nOld units that stay: %zu failed or incomplete, "
               "%zu not yet sent, %zu with later runs, %zu golden or calibration panels.\n",
               only_counts     ? "Would move to"
               : done.runs > 0 ? "Verified and moved to"
                               : "Nothing to move to",
               path, done.serials, done.serials == 1 ? "" : "s", done.runs,
               done.runs == 1 ? "" : "s", done.not_passed, done.not_sent, done.with_later_runs,
               done.bench_checks);
    if (done.not_sent > 0 && !plant)
        fputs("Send them with panelbench sync or deliver. If the store has known another plant, "
              "name the present one with --to.\n",
              stderr);
    return true;
}
