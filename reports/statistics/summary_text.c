#include "reports/statistics/summary_text.h"

#include "common/json.h"
#include "common/text/text.h"

#include <math.h>

char *pb_population_title(const PbModel *model, bool simulated) {
    return g_strdup_printf("%s, revision %s%s", model->name, model->revision,
                           simulated ? " (SIMULATED)" : "");
}

static void add_item_caveats(const PbItemSummary *item, GPtrArray *lines) {
    if (item->estimates > 0)
        pb_text_add_once(lines, "ESTIMATE: %zu of the values of %s.", item->estimates,
                         item->head.name);
    if (item->lower_bounds > 0)
        pb_text_add_once(lines, "LEFT OUT: %zu of the values of %s, which are lower bounds only.",
                         item->lower_bounds, item->head.name);
    if (item->upper_bounds > 0)
        pb_text_add_once(lines, "LEFT OUT: %zu of the values of %s, which are upper bounds only.",
                         item->upper_bounds, item->head.name);
    if (item->head.limits_changed)
        pb_text_add_once(lines,
                         "LIMITS CHANGED: those of %s, with no new revision. Verdicts stand as "
                         "given; capability is against the latest.",
                         item->head.name);
}

static void add_untested_caveat(const GPtrArray *serials, GPtrArray *lines) {
    enum { MOST_NAMED = 20 };
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < MIN(serials->len, MOST_NAMED); i++)
        g_string_append_printf(names, "%s%s", i > 0 ? ", " : "", (const char *)serials->pdata[i]);
    pb_text_add_once(lines, "UNTESTED: %u unit%s only bench errors, and no yield counts %s: %s%s.",
                     serials->len, serials->len == 1 ? " has" : "s have",
                     serials->len == 1 ? "it" : "them", names->str,
                     serials->len > MOST_NAMED ? " and more" : "");
}

/* All but the untested units, which have keys of their own in JSON. */
static GPtrArray *caveats_on_figures(const PbSummary *summary) {
    const GPtrArray *const units = summary->population->units;
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    size_t partial = 0;
    size_t waived = 0;
    for (guint i = 0; i < units->len; i++) {
        partial += !((const PbUnit *)units->pdata[i])->had_whole_plan;
        waived += ((const PbUnit *)units->pdata[i])->had_waiver;
    }
    if (summary->population->simulated)
        pb_text_add_once(lines, "SIMULATED: no real panel was measured.");
    if (partial > 0)
        pb_text_add_once(lines, "PARTIAL: %zu of %u units had no run of the whole production plan.",
                         partial, units->len);
    if (waived > 0)
        pb_text_add_once(
            lines,
            "WAIVED: a condition or a rule, for %zu of %u units. Their certificates say which.",
            waived, units->len);
    for (guint i = 0; i < summary->items->len; i++)
        add_item_caveats(&g_array_index(summary->items, PbItemSummary, i), lines);
    const guint files = g_hash_table_size(summary->population->models);
    if (files > 1)
        pb_text_add_once(
            lines,
            "MODEL FILE CHANGED: these runs used %u different files with this name and revision.",
            files);
    if (summary->population->archived > 0)
        pb_text_add_once(lines,
                         "ARCHIVED: %zu units are in an archive and not in these figures. Merge "
                         "the two stores for the true yield.",
                         summary->population->archived);
    return lines;
}

GPtrArray *pb_summary_caveats(const PbSummary *summary) {
    GPtrArray *const lines = caveats_on_figures(summary);
    if (summary->population->untested->len > 0)
        add_untested_caveat(summary->population->untested, lines);
    return lines;
}

GPtrArray *pb_summary_method(const PbSummary *summary) {
    const PbPopulation *const population = summary->population;
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    pb_text_add_once(lines,
                     "First-pass yield and the Pareto use each unit's first attempt, final yield "
                     "its standing, and the items' figures its %s.",
                     PB_ATTEMPTS_NAMES[summary->method.attempts]);
    pb_text_add_once(lines,
                     "Runs counted: %zu. Left out: %zu of bench errors and interruptions, %zu of "
                     "golden units and gauge studies.",
                     population->results, population->errors, population->checks);
    g_autofree char *groups =
        g_strdup_printf("the mean range of groups of %zu", summary->method.subgroup);
    pb_text_add_once(
        lines,
        "Cp and Cpk use the deviation from %s, Pp and Ppk the overall one. They assume a normal, "
        "stable process, need %d units, and are preliminary under %d.",
        summary->method.subgroup > 1 ? groups : "the mean moving range", PB_LEAST_FOR_CAPABILITY,
        PB_ENOUGH_FOR_CAPABILITY);
    return lines;
}

static void append_shift(GString *line, const PbItemSummary *item, const char *station) {
    for (guint i = 0; i < item->stations->len; i++) {
        const PbStationMean *const own = &g_array_index(item->stations, PbStationMean, i);
        if (own->stands_out && g_str_equal(own->station, station))
            g_string_append_printf(line, "%s%s %s%s%s%s", line->len > 0 ? ", " : "",
                                   item->head.name, own->shift > 0 ? "+" : "",
                                   pb_fixed(own->shift, item->head.decimals).text,
                                   *item->head.unit ? " " : "", item->head.unit);
    }
}

GPtrArray *pb_summary_odd_stations(const PbSummary *summary) {
    const GArray *const stations = summary->breakdowns[PB_BY_STATION];
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < stations->len; i++) {
        const char *const station = g_array_index(stations, PbNamedYield, i).name;
        g_autoptr(GString) shifts = g_string_new(NULL);
        for (guint j = 0; j < summary->items->len; j++)
            append_shift(shifts, &g_array_index(summary->items, PbItemSummary, j), station);
        if (shifts->len > 0)
            pb_text_add_once(lines, "STATION %s stands out from the others: %s.",
                             *station ? station : "(none)", shifts->str);
    }
    return lines;
}

PbNumberText pb_percent_text(double share) {
    const double percent = share > 0 && share < 1 ? CLAMP(100 * share, 0.1, 99.9) : 100 * share;
    PbNumberText text = pb_fixed(percent, 1);
    g_strlcat(text.text, isnan(share) ? "" : " %", sizeof text.text);
    return text;
}

const char *const PB_CAPABILITY_HEADINGS[PB_CAPABILITY_COLUMNS] = {
    "Item", "Unit",      "Limits", "n",   "Mean",    "Deviation", "Cp",
    "Cpk",  "Cpk, 95 %", "Pp",     "Ppk", "Signals", "Note"};

static char *limits_text(const PbItemHead *head) {
    const PbItemTexts texts =
        pb_item_texts(&(PbItem){.decimals = head->decimals, .limits = head->limits});
    if (isnan(head->limits.min))
        return isnan(head->limits.max) ? g_strdup("-") : g_strconcat("<= ", texts.max.text, NULL);
    return isnan(head->limits.max) ? g_strconcat(">= ", texts.min.text, NULL)
                                   : g_strjoin(" to ", texts.min.text, texts.max.text, NULL);
}

GStrv pb_capability_cells(const PbItemSummary *item) {
    const PbCapability *const figures = &item->capability;
    g_autofree char *limits = limits_text(&item->head);
    g_autofree char *interval = g_strjoin(" to ", pb_fixed(figures->cpk_interval.min, 2).text,
                                          pb_fixed(figures->cpk_interval.max, 2).text, NULL);
    g_autoptr(GStrvBuilder) cells = g_strv_builder_new();
    g_strv_builder_add_many(
        cells, item->head.name, item->head.unit, limits, pb_fixed((double)figures->n, 0).text,
        pb_fixed(figures->mean, item->head.decimals).text,
        pb_fixed(figures->stdev, item->head.decimals + 1).text, pb_fixed(figures->cp, 2).text,
        pb_fixed(figures->cpk, 2).text, isnan(figures->cpk) ? "-" : interval,
        pb_fixed(figures->pp, 2).text, pb_fixed(figures->ppk, 2).text,
        pb_fixed(item->chart_sigma > 0 ? (double)item->signals->len : NAN, 0).text,
        figures->remark ? figures->remark : "", NULL);
    return g_strv_builder_end(cells);
}

static json_t *stations_to_json(const GArray *stations) {
    json_t *const json = json_object();
    for (guint i = 0; i < stations->len; i++) {
        const PbStationMean *const own = &g_array_index(stations, PbStationMean, i);
        json_object_set_new(json, own->station,
                            json_pack("{sI so so sb}", "n", (json_int_t)own->n, "mean",
                                      pb_json_number(own->mean), "shift",
                                      pb_json_number(own->shift), "stands_out", own->stands_out));
    }
    return json;
}

static json_t *item_to_json(const PbItemSummary *item) {
    const PbCapability *const figures = &item->capability;
    const PbJsonNumber numbers[] = {{"n", (double)figures->n},
                                    {"mean", figures->mean},
                                    {"stdev", figures->stdev},
                                    {"within_stdev", figures->within},
                                    {"lowest", figures->min},
                                    {"highest", figures->max},
                                    {"min", item->head.limits.min},
                                    {"max", item->head.limits.max},
                                    {"cp", figures->cp},
                                    {"cpk", figures->cpk},
                                    {"cpk_low", figures->cpk_interval.min},
                                    {"cpk_high", figures->cpk_interval.max},
                                    {"pp", figures->pp},
                                    {"ppk", figures->ppk},
                                    {"signals", item->signals->len},
                                    {"first_failures", (double)item->first_failures},
                                    {"final_failures", (double)item->final_failures}};
    json_t *const json = pb_json_numbers(numbers, G_N_ELEMENTS(numbers));
    json_object_update_new(json, json_pack("{ss ss? so}", "unit", item->head.unit, "remark",
                                           figures->remark, "stations",
                                           stations_to_json(item->stations)));
    return json;
}

static void add_breakdowns(const PbSummary *summary, json_t *json) {
    for (PbBreakdown by = 0; by < PB_BREAKDOWNS; by++) {
        json_t *const yields = json_object();
        for (guint i = 0; i < summary->breakdowns[by]->len; i++) {
            const PbNamedYield *const named =
                &g_array_index(summary->breakdowns[by], PbNamedYield, i);
            json_object_set_new(yields, named->name, pb_yield_to_json(&named->yield));
        }
        g_autofree char *key = g_strconcat("by_", PB_BREAKDOWN_NAMES[by], NULL);
        json_object_set_new(json, key, yields);
    }
}

json_t *pb_summary_to_json(const PbSummary *summary) {
    const PbPopulation *const population = summary->population;
    json_t *const json = json_pack("{ss ss sb}", "model", population->model->name, "revision",
                                   population->model->revision, "simulated", population->simulated);
    json_t *const items = json_object();
    json_t *const pareto = json_array();
    for (guint i = 0; i < summary->items->len; i++) {
        const PbItemSummary *const item = &g_array_index(summary->items, PbItemSummary, i);
        json_object_set_new(items, item->head.name, item_to_json(item));
    }
    for (guint i = 0; i < summary->pareto->len; i++) {
        const PbCause *const cause = &g_array_index(summary->pareto, PbCause, i);
        json_array_append_new(
            pareto, json_pack("{ss sI}", "item", cause->name, "units", (json_int_t)cause->units));
    }
    g_autoptr(GPtrArray) caveats = caveats_on_figures(summary);
    g_ptr_array_extend_and_steal(caveats, pb_summary_odd_stations(summary));
    json_object_update_new(json, pb_yield_to_json(&summary->yield));
    json_object_update_new(
        json, json_pack("{ss ss sI sI sI ss sI so so so}", "from", population->from, "to",
                        population->to, "runs", (json_int_t)population->results, "bench_errors",
                        (json_int_t)population->errors, "checks", (json_int_t)population->checks,
                        "attempts", PB_ATTEMPTS_NAMES[summary->method.attempts], "subgroup",
                        (json_int_t)summary->method.subgroup, "caveats", pb_json_strings(caveats),
                        "pareto", pareto, "items", items));
    add_breakdowns(summary, json);
    json_object_update_new(json,
                           json_pack("{si so}", "untested", population->untested->len,
                                     "untested_serials", pb_json_strings(population->untested)));
    return json;
}
