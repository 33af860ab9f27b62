#include "reports/pdf/lot_tables.h"

#include "common/clock.h"
#include "reports/statistics/summary_text.h"

enum { MAX_LISTED_UNITS = 10000 };

static const PbColumn YIELD_COLUMNS[] = {{"No.", 6, PANGO_ALIGN_RIGHT},
                                         {"Of", 56, PANGO_ALIGN_LEFT},
                                         {"Units", 12, PANGO_ALIGN_RIGHT},
                                         {"First-pass yield", 16, PANGO_ALIGN_RIGHT},
                                         {"Final yield", 14, PANGO_ALIGN_RIGHT}};

static void write_yield(PbDocument *document, guint index, const char *name, const PbYield *yield) {
    pb_document_row(document,
                    (const char *const[]){pb_fixed(index + 1, 0).text, *name ? name : "(none)",
                                          pb_fixed((double)yield->units, 0).text,
                                          pb_percent_text(pb_yield_first_pass(yield)).text,
                                          pb_percent_text(pb_yield_final(yield)).text},
                    PB_INK_BLACK);
}

void pb_write_parts_table(PbDocument *document, const GPtrArray *summaries) {
    pb_document_paragraph(document, (PbTextStyle){.size = document->text_size},
                          "Models, revisions, and real and simulated panels are never pooled. Each "
                          "has a part of its own.");
    pb_document_table(document, YIELD_COLUMNS, G_N_ELEMENTS(YIELD_COLUMNS));
    for (guint i = 0; i < summaries->len; i++) {
        const PbSummary *const summary = summaries->pdata[i];
        g_autofree char *title =
            pb_population_title(summary->population->model, summary->population->simulated);
        write_yield(document, i, title, &summary->yield);
    }
}

void pb_write_yield_table(PbDocument *document, const PbSummary *summary, PbBreakdown by) {
    g_autofree char *title = g_strconcat("Yield by ", PB_BREAKDOWN_NAMES[by],
                                         by == PB_BY_DAY ? " (local time)" : "", NULL);
    pb_document_heading(document, title, 36);
    pb_document_table(document, YIELD_COLUMNS, G_N_ELEMENTS(YIELD_COLUMNS));
    for (guint i = 0; i < summary->breakdowns[by]->len; i++) {
        const PbNamedYield *const named = &g_array_index(summary->breakdowns[by], PbNamedYield, i);
        write_yield(document, i, named->name, &named->yield);
    }
}

void pb_write_capability_table(PbDocument *document, const PbSummary *summary) {
    static const double SHARES[PB_CAPABILITY_COLUMNS] = {95, 29, 57, 29, 36, 42, 29,
                                                         29, 58, 29, 29, 34, 49};
    PbColumn columns[PB_CAPABILITY_COLUMNS];
    for (size_t i = 0; i < PB_CAPABILITY_COLUMNS; i++)
        columns[i] = (PbColumn){PB_CAPABILITY_HEADINGS[i], SHARES[i],
                                i < 2 || i + 1 == PB_CAPABILITY_COLUMNS ? PANGO_ALIGN_LEFT
                                                                        : PANGO_ALIGN_RIGHT};
    pb_document_heading(document, "Capability (bold: Cpk under 1.33)", 48);
    document->text_size -= 1;
    pb_document_table(document, columns, PB_CAPABILITY_COLUMNS);
    for (guint i = 0; i < summary->items->len; i++) {
        const PbItemSummary *const item = &g_array_index(summary->items, PbItemSummary, i);
        const double cpk = item->capability.cpk;
        g_auto(GStrv) cells = pb_capability_cells(item);
        pb_document_row(document, (const char *const *)cells,
                        cpk < 1      ? PB_INK_RED
                        : cpk < 1.33 ? PB_INK_AMBER
                                     : PB_INK_BLACK);
    }
    document->text_size += 1;
}

static char *list_first_failures(const PbSummary *summary, const PbUnit *unit) {
    const GArray *const heads = summary->population->items;
    GString *names = g_string_new(NULL);
    for (guint i = 0; i < heads->len; i++)
        if (pb_unit_finding(unit, i)->failed_first)
            g_string_append_printf(names, "%s%s", names->len > 0 ? ", " : "",
                                   g_array_index(heads, PbItemHead, i).name);
    return g_string_free(names, FALSE);
}

static void write_unit(PbDocument *document, const PbSummary *summary, guint index) {
    const PbUnit *const unit = summary->population->units->pdata[index];
    const PbVerdict verdict = pb_outcome_verdict(&unit->outcome);
    g_autofree char *when =
        g_strdelimit(g_strndup(unit->started, sizeof "2026-12-20T08:15" - 1), "T", ' ');
    g_autofree char *failures = pb_outcome_names(&unit->outcome, true);
    g_autofree char *now = pb_names_with_commas(failures);
    g_autofree char *first = list_first_failures(summary, unit);
    g_autoptr(GString) remark = g_string_new(now);
    const char *const notes[][2] = {
        {!g_str_equal(now, first) && *first ? "at first: " : NULL, first},
        {unit->had_whole_plan ? NULL : "partial", ""},
        {unit->had_waiver ? "waived" : NULL, ""}};
    for (size_t i = 0; i < G_N_ELEMENTS(notes); i++)
        if (notes[i][0])
            g_string_append_printf(remark, "%s%s%s", remark->len > 0 ? "; " : "", notes[i][0],
                                   notes[i][1]);
    pb_document_row(document,
                    (const char *const[]){pb_fixed(index + 1, 0).text, unit->serial, when,
                                          pb_fixed(unit->outcome.results, 0).text,
                                          PB_VERDICT_NAMES[verdict], remark->str},
                    verdict == PB_PASS   ? PB_INK_BLACK
                    : verdict == PB_FAIL ? PB_INK_RED
                                         : PB_INK_AMBER);
}

void pb_write_unit_table(PbDocument *document, const PbSummary *summary) {
    static const PbColumn COLUMNS[] = {{"No.", 7, PANGO_ALIGN_RIGHT},
                                       {"Serial", 26, PANGO_ALIGN_LEFT},
                                       {"First tested, UTC", 17, PANGO_ALIGN_LEFT},
                                       {"Attempts", 9, PANGO_ALIGN_RIGHT},
                                       {"Final verdict", 13, PANGO_ALIGN_LEFT},
                                       {"Failed on", 34, PANGO_ALIGN_LEFT}};
    const GPtrArray *const units = summary->population->units;
    const bool lists_all = units->len <= MAX_LISTED_UNITS;
    pb_document_heading(
        document,
        lists_all
            ? "Units"
            : "Units that did not pass at first or do not now, up to 10,000. An export has all.",
        48);
    pb_document_table(document, COLUMNS, G_N_ELEMENTS(COLUMNS));
    for (guint i = 0, listed = 0; i < units->len && listed < MAX_LISTED_UNITS; i++) {
        const PbOutcome *const outcome = &((const PbUnit *)units->pdata[i])->outcome;
        if (lists_all || outcome->failed_at_first || pb_outcome_verdict(outcome) != PB_PASS) {
            write_unit(document, summary, i);
            listed++;
        }
    }
    const GPtrArray *const untested = summary->population->untested;
    for (guint i = 0; i < MIN(untested->len, MAX_LISTED_UNITS); i++)
        pb_document_row(document,
                        (const char *const[]){"", untested->pdata[i], "", "0",
                                              PB_STANDING_NAMES[PB_STANDS_UNTESTED],
                                              "only bench errors"},
                        PB_INK_AMBER);
}
