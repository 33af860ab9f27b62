#include "station/input/gauge_headings.h"

#include "common/error.h"
#include "common/text/heading.h"
#include "common/text/number.h"
#include "common/text/text.h"

#include <string.h>

enum { MAX_TITLE_ROWS = 50 };

static const char *const *const NAMES[PB_GAUGE_FIELDS] = {
    (const char *const[]){"part",      "parts",  "part_no", "part_number", "part_id",
                          "prototype", "sample", "piece",   "serial",      "serial_number",
                          "sn",        "s/n",    "panel",   "零件",        "零件号",
                          "部件",      "样品",   "樣品",    "序列号",      NULL},
    (const char *const[]){"operator", "operators", "appraiser", "appraisers", "inspector", "tester",
                          "station", "op", "oper", "操作员", "操作員", "操作者", "评价人", "評價人",
                          "测量者", "測量者", NULL},
    (const char *const[]){"trial", "trials", "trial_no", "run", "repeat", "replicate", "rep",
                          "attempt", "次数", "次數", "试验", "試驗", NULL},
};

char *pb_gauge_stem(const char *name) {
    size_t end = strlen(name);
    while (end > 0 && !g_ascii_isdigit(name[end - 1]))
        end--;
    size_t start = end;
    while (start > 0 && g_ascii_isdigit(name[start - 1]))
        start--;
    if (start == end)
        return NULL;
    for (const char *ordinal = "stndrdth"; *ordinal; ordinal += 2)
        end += strncmp(name + end, ordinal, 2) == 0 ? 2 : 0;
    g_autofree char *stem = g_strdup_printf("%.*s%s", (int)start, name, name + end);
    return pb_text_fold(stem);
}

char *pb_gauge_appraiser_in(const char *name) {
    for (const char *const *word = NAMES[PB_GAUGE_APPRAISER]; *word; word++) {
        const char *const rest = g_str_has_prefix(name, *word) ? name + strlen(*word) : "";
        if (*rest == '_' || g_ascii_isdigit(*rest) || (*rest && !g_str_is_ascii(*word)))
            return g_strndup(rest + (*rest == '_'), strcspn(rest + (*rest == '_'), "_"));
    }
    return NULL;
}

bool pb_gauge_is_trial_word(const char *stem) {
    return !*stem || g_strv_contains(NAMES[PB_GAUGE_TRIAL], stem) || g_str_equal(stem, "第次");
}

/* Cells such as "2" or "Trial 2", and none if any is a value with decimals. */
static size_t count_numbered(const PbRow *row) {
    size_t count = 0;
    for (size_t i = 0; i < row->count; i++) {
        PbNumber number;
        if (pb_number_scan(row->cells[i], &number) && number.decimal_mark)
            return 0;
        count += strpbrk(row->cells[i], "0123456789") != NULL;
    }
    return count;
}

static bool has_field(const PbRow *row, size_t field) {
    for (size_t i = 0; i < row->count; i++)
        if (pb_field_matches(&(PbField){NAMES[field], -1}, row->cells[i]))
            return true;
    return false;
}

/* A setting such as "Part,LCD" has one known word too, but no numbers under it. */
static int score_row(PbTable *table) {
    const PbRowMark mark = pb_table_mark(table);
    const PbRow *row = pb_table_row(table);
    const size_t width = row->count;
    int score = 0;
    for (size_t i = 0; i < PB_GAUGE_FIELDS; i++)
        score += 2 * has_field(row, i);
    if (score == 0)
        return 0;
    score += count_numbered(row) > 1 ? 2 : 0;
    row = pb_table_next(table);
    PbNumber number;
    score += row && row->count >= width && pb_number_scan(row->cells[width - 1], &number) ? 3 : 0;
    pb_table_return(table, mark);
    return score;
}

/* Under "Part, Ann, , Bob" a second row may number the trials. */
static void take_second_row(PbTable *table, GStrv *headings, GStrv *above) {
    const PbRowMark first = pb_table_mark(table);
    const PbRow *const row = pb_table_next(table);
    if (!row || *row->cells[0] || row->count < g_strv_length(*headings) ||
        count_numbered(row) < 2) {
        pb_table_return(table, first);
        return;
    }
    g_strfreev(*above);
    *above = *headings;
    *headings = pb_row_copy(row);
    for (size_t i = 0; (*above)[i]; i++) {
        if (!*(*headings)[i]) {
            g_free((*headings)[i]);
            (*headings)[i] = g_strdup((*above)[i]);
        }
    }
}

bool pb_gauge_headings_find(PbTable *table, PbField *fields, GStrv *headings, GStrv *above,
                            GError **error) {
    g_auto(GStrv) previous = NULL;
    PbRowMark best = {0};
    int highest = 0;
    for (int rows = 0; rows < MAX_TITLE_ROWS && pb_table_next(table); rows++) {
        const int score = score_row(table);
        if (score > highest) {
            highest = score;
            best = pb_table_mark(table);
            g_strfreev(*above);
            *above = g_steal_pointer(&previous);
        }
        g_strfreev(previous);
        previous = pb_row_copy(pb_table_row(table));
    }
    if (highest == 0)
        return pb_table_finish(table, error) &&
               pb_fail_at(error, pb_table_name(table), 0,
                          "no column is headed part. Head the columns part, operator and value, in "
                          "the file or with --rename.");
    *headings = pb_row_copy(pb_table_return(table, best));
    for (size_t i = 0; i < PB_GAUGE_FIELDS; i++) {
        fields[i] = (PbField){NAMES[i], -1};
        if (!pb_field_find(table, &fields[i], error))
            return false;
    }
    take_second_row(table, headings, above);
    return true;
}
