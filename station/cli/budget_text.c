#include "station/cli/budget_text.h"

#include "station/cli/text_table.h"
#include "station/uncertainty/combination.h"

#include <math.h>

static PbNumberText degrees_text(double degrees_of_freedom) {
    return isfinite(degrees_of_freedom) && degrees_of_freedom < 1000
               ? pb_fixed(floor(degrees_of_freedom), 0)
               : (PbNumberText){""};
}

static void add_item(PbTextTable *table, const PbItem *item, const GArray *budget) {
    g_autoptr(GArray) lines = g_array_new(FALSE, FALSE, sizeof(PbContribution));
    for (guint i = 0; i < budget->len; i++) {
        const PbContribution *const line = &g_array_index(budget, PbContribution, i);
        if (!g_str_equal(line->item, item->name))
            continue;
        pb_text_table_row(
            table, lines->len == 0 ? item->name : "", line->source,
            isnan(line->standard) ? "left out" : pb_significant(line->standard, 3).text,
            isnan(line->standard) ? "" : item->unit, degrees_text(line->degrees_of_freedom).text);
        g_array_append_val(lines, *line);
    }
    if (lines->len == 0) {
        pb_text_table_row(table, item->name, "", "not stated", "", "");
        return;
    }
    const PbCombined combined =
        pb_contributions_combine(&g_array_index(lines, PbContribution, 0), lines->len);
    pb_text_table_row(table, "", "combined", pb_significant(combined.standard, 3).text, item->unit,
                      degrees_text(combined.degrees_of_freedom).text);
    pb_text_table_row(table, "", "expanded (k = 2)", pb_item_texts(item).uncertainty.text,
                      item->unit, "");
}

void pb_print_budget(const PbRun *run) {
    const GArray *const budget = run->facts.uncertainty.budget;
    putchar('\n');
    if (!budget) {
        pb_print_wrapped(stdout, "",
                         "The uncertainty is not stated: the station file gave no calibration "
                         "figures for these items.");
        return;
    }
    g_autoptr(PbTextTable) table = pb_text_table_new("llrlr");
    pb_text_table_row(table, "item", "source", "standard uncertainty", "", "degrees of freedom");
    for (guint i = 0; i < run->items->len; i++)
        add_item(table, &g_array_index(run->items, PbItem, i), budget);
    pb_text_table_print(table, stdout, "  ");
    pb_print_wrapped(stdout, "",
                     "A source is left out where the station file has no figure for it. A "
                     "calibration of 0 has cancelled.");
}
