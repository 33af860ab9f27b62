#include "station/input/gauge_layout.h"

#include "common/error.h"
#include "common/text/number.h"
#include "common/text/text.h"

#include <math.h>
#include <string.h>

static const PbField NO_VALUES = {(const char *const[]){"", "no", "row", "index", "id", "order",
                                                        "run_order", "runorder", "stdorder", "date",
                                                        "lot", "序号", NULL},
                                  -1};

/* What the rows show of the columns. Sets of columns have a bit each. */
typedef struct {
    guint64 numeric, counting;
    bool has_repeated_rows; /* of one part and appraiser */
} Survey;

typedef struct {
    PbTable *table;
    PbGaugeLayout *layout;
    GStrv headings, above;
    Survey survey;
} Finder;

static bool is_label(const PbGaugeLayout *layout, int column) {
    for (size_t i = 0; i < PB_GAUGE_FIELDS; i++)
        if (layout->fields[i].column == column)
            return true;
    return false;
}

static bool has(const PbGaugeLayout *layout, size_t field) {
    return layout->fields[field].column >= 0;
}

bool pb_gauge_row_is_no_trial(const PbTable *table, const PbGaugeLayout *layout) {
    const char *const part = pb_table_cell(table, layout->fields[PB_GAUGE_PART].column);
    const char *const trial = pb_table_cell(table, layout->fields[PB_GAUGE_TRIAL].column);
    const char *const appraiser = pb_table_cell(table, layout->fields[PB_GAUGE_APPRAISER].column);
    const char *const first = pb_table_cell(table, 0);
    /* A part may be called "#1", and an appraiser Max. */
    return (*first == '#' && !g_ascii_isdigit(first[1])) || pb_is_total_label(part) ||
           pb_is_total_label(trial) ||
           (pb_is_total_label(appraiser) &&
            ((!*part && !*trial) || g_ascii_strcasecmp(appraiser, "max") != 0));
}

/* A column that counts the rows has each whole number once, from 0 or 1. */
static bool counts_rows(GArray *values) {
    g_autofree bool *is_seen = g_new0(bool, values->len + 1);
    for (guint i = 0; i < values->len; i++) {
        const double value = g_array_index(values, double, i);
        if (!(value >= 0 && value <= values->len && value == floor(value)) || is_seen[(guint)value])
            return false;
        is_seen[(guint)value] = true;
    }
    return values->len > 3 && !(is_seen[0] && is_seen[values->len]);
}

static void survey_rows(Finder *finder) {
    const PbGaugeLayout *const layout = finder->layout;
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GPtrArray) columns = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    char names[2][256] = {"", ""};
    for (size_t i = 0; i < layout->width; i++)
        g_ptr_array_add(columns, g_array_new(FALSE, FALSE, sizeof(double)));
    while (pb_table_next(finder->table)) {
        if (pb_gauge_row_is_no_trial(finder->table, layout))
            continue;
        for (guint i = 0; i < columns->len; i++) {
            PbNumber number;
            const bool is_number = pb_number_scan(pb_table_cell(finder->table, (int)i), &number);
            finder->survey.numeric |= (guint64)is_number << i;
            g_array_append_vals(columns->pdata[i], &(double){is_number ? number.value : NAN}, 1);
        }
        for (size_t i = PB_GAUGE_PART; i <= PB_GAUGE_APPRAISER; i++)
            if (*pb_table_cell(finder->table, layout->fields[i].column))
                g_strlcpy(names[i], pb_table_cell(finder->table, layout->fields[i].column),
                          sizeof names[i]);
        finder->survey.has_repeated_rows |=
            !g_hash_table_add(seen, g_strconcat(names[0], "\t", names[1], NULL));
    }
    for (guint i = 0; i < columns->len; i++)
        finder->survey.counting |= (guint64)counts_rows(columns->pdata[i]) << i;
}

/* A column of remarks is passed over, unless it could be the appraisers' under another heading. */
static bool list_values(Finder *finder, const char *only, GError **error) {
    PbGaugeLayout *const layout = finder->layout;
    for (int i = 0; i < (int)layout->width; i++) {
        g_autofree char *text = pb_text_excerpt(finder->headings[i]);
        const PbHeading heading = pb_heading_parse(text);
        const bool is_wanted =
            only && pb_text_index(only, (const char *[]){heading.name, NULL}) == 0;
        const bool is_text =
            !is_label(layout, i) && !(finder->survey.numeric >> i & 1) && *heading.name;
        if (is_text && !has(layout, PB_GAUGE_APPRAISER))
            return pb_table_fail(finder->table, error,
                                 "\"%s\" has no numbers. If it names the appraisers, head it "
                                 "operator; else remove it.",
                                 text);
        if (i > 0 && !*text && finder->survey.numeric >> i & 1)
            pb_table_warn(finder->table, "column %d has no heading, and is not studied.", i + 1);
        if (is_label(layout, i) || is_text || (!is_wanted && pb_field_matches(&NO_VALUES, text)))
            continue;
        if (!is_wanted && finder->survey.counting >> i & 1)
            pb_table_note(finder->table, "\"%s\" only numbers the rows, and is not studied.", text);
        else
            layout->values[layout->count++] = (PbGaugeColumn){.column = i, .item = heading};
    }
    return true;
}

static void remove_value(PbGaugeLayout *layout, size_t index) {
    layout->count--;
    memmove(&layout->values[index], &layout->values[index + 1],
            (layout->count - index) * sizeof *layout->values);
}

static bool take_as_parts(Finder *finder, GError **error) {
    PbGaugeLayout *const layout = finder->layout;
    for (size_t i = layout->count; i-- > 0;) {
        PbGaugeColumn *const value = &layout->values[i];
        if (pb_is_total_label(value->item.name)) {
            remove_value(layout, i);
        } else if (strpbrk(value->item.name, "0123456789") || !value->item.name[1]) {
            g_strlcpy(value->part, value->item.name, sizeof value->part);
            g_strlcpy(value->item.name, "value", sizeof value->item.name);
        } else {
            return pb_table_fail(finder->table, error,
                                 "no column is headed part. Head the columns part, operator and "
                                 "value, or give each part a column under its number.");
        }
    }
    pb_table_note(finder->table, "%s.", "a column for each part");
    return true;
}

static bool take_as_appraisers(Finder *finder) {
    PbGaugeLayout *const layout = finder->layout;
    size_t found = 0;
    for (size_t i = 0; i < layout->count; i++) {
        g_autofree char *name = pb_gauge_appraiser_in(layout->values[i].item.name);
        found += name != NULL;
    }
    for (size_t i = layout->count; found > 1 && i-- > 0;) {
        PbGaugeColumn *const value = &layout->values[i];
        g_autofree char *name = pb_gauge_appraiser_in(value->item.name);
        g_strlcpy(value->appraiser, name ? name : "", sizeof value->appraiser);
        g_strlcpy(value->item.name, "value", sizeof value->item.name);
        if (!name)
            remove_value(layout, i);
    }
    if (found > 1)
        pb_table_note(finder->table, "%s.", "the headings name the appraisers");
    return found > 1;
}

/* The label over a group of columns stands above the first of them. */
static const char *label_above(const Finder *finder, int column) {
    const char *label = "";
    for (int i = 0; finder->above && i <= column && finder->above[i]; i++)
        label = *finder->above[i] ? finder->above[i] : label;
    return label;
}

/* The number of columns that share the stem of the n-th, and in *twins that of its whole name. */
static size_t count_stem(const PbGaugeLayout *layout, size_t index, size_t *twins) {
    g_autofree char *stem = pb_gauge_stem(layout->values[index].item.name);
    size_t count = 0;
    *twins = 0;
    for (size_t i = 0; stem && i < layout->count; i++) {
        g_autofree char *other = pb_gauge_stem(layout->values[i].item.name);
        count += g_strcmp0(stem, other) == 0;
        *twins += g_str_equal(layout->values[i].item.name, layout->values[index].item.name);
    }
    return count;
}

static void name_trial(const Finder *finder, PbGaugeColumn *value, bool is_grouped,
                       bool has_one_stem) {
    static const char *const QUANTITIES[] = {"lv", "l", "x", "y", "cr", NULL};
    g_autofree char *stem = pb_gauge_stem(value->item.name);
    const bool has_appraisers = has(finder->layout, PB_GAUGE_APPRAISER);
    const bool is_appraiser = !has_appraisers && !is_grouped && !has_one_stem &&
                              strlen(stem) <= 3 && !g_strv_contains(QUANTITIES, stem);
    const PbHeading label =
        pb_heading_parse(is_grouped ? label_above(finder, value->column) : stem);
    if (is_appraiser || (is_grouped && !has_appraisers))
        g_strlcpy(value->appraiser, label.name, sizeof value->appraiser);
    g_strlcpy(value->item.name,
              *value->appraiser || pb_gauge_is_trial_word(label.name) ? "value" : label.name,
              sizeof value->item.name);
}

/* Numbered columns are trials where each part and appraiser has one row. Else they are items. */
static bool take_as_trials(Finder *finder, GError **error) {
    PbGaugeLayout *const layout = finder->layout;
    const PbGaugeLayout before = *layout;
    size_t numbered = 0;
    size_t largest = 0;
    bool is_grouped = false;
    for (size_t i = 0, twins = 0; i < before.count; i++) {
        const size_t count = count_stem(&before, i, &twins);
        g_autofree char *stem = pb_gauge_stem(before.values[i].item.name);
        numbered += count > 1;
        largest = MAX(largest, count);
        is_grouped |= twins > 1;
        if (count > 1 && finder->survey.has_repeated_rows && *stem &&
            pb_gauge_is_trial_word(stem) && !has(layout, PB_GAUGE_TRIAL))
            return pb_table_fail(
                finder->table, error,
                "the trials stand side by side, but a part has several rows of one "
                "appraiser. Head the column of appraisers operator.");
    }
    if (numbered == 0 || finder->survey.has_repeated_rows)
        return true;
    for (size_t i = before.count, twins = 0; i-- > 0;) {
        if (count_stem(&before, i, &twins) > 1)
            name_trial(finder, &layout->values[i], is_grouped, largest == numbered);
        else
            remove_value(layout, i);
    }
    pb_table_note(finder->table, "a column for each trial%s.",
                  *layout->values[0].appraiser ? ", and the headings name the appraisers" : "");
    return !is_grouped || *label_above(finder, layout->values[0].column) ||
           pb_table_fail(finder->table, error,
                         "the trials are numbered more than once. Name the appraisers in the row "
                         "above.");
}

static bool keep_wanted(Finder *finder, const char *only, GError **error) {
    PbGaugeLayout *const layout = finder->layout;
    g_autoptr(GString) names = g_string_new(NULL);
    for (size_t i = layout->count; only && i-- > 0;)
        if (pb_text_index(only, (const char *[]){layout->values[i].item.name, NULL}) != 0)
            remove_value(layout, i);
    if (layout->count == 0)
        return pb_table_fail(finder->table, error, "there is no column %s. Check the headings.",
                             only ? only : "of values");
    for (size_t i = 0; i < PB_GAUGE_FIELDS; i++)
        if (has(layout, i))
            g_string_append_printf(names, "%s in \"%s\"; ", layout->fields[i].names[0],
                                   finder->headings[layout->fields[i].column]);
    for (size_t i = 0; i < layout->count; i++)
        g_string_append_printf(names, "%s\"%s\"", i > 0 ? ", " : "values in ",
                               finder->headings[layout->values[i].column]);
    g_strdelimit(names->str, "\r\n\x1B", ' ');
    pb_table_note(finder->table, "%s.", names->str);
    return true;
}

bool pb_gauge_layout_find(PbTable *table, const char *only, PbGaugeLayout *layout, GError **error) {
    g_auto(GStrv) headings = NULL;
    g_auto(GStrv) above = NULL;
    if (!pb_gauge_headings_find(table, layout->fields, &headings, &above, error))
        return false;
    layout->width = g_strv_length(headings);
    layout->last_heading_row = pb_table_mark(table);
    layout->count = 0;
    if (layout->width > PB_MAX_GAUGE_COLUMNS)
        return pb_table_fail(table, error, "there are over %d columns. Keep those of the study.",
                             PB_MAX_GAUGE_COLUMNS);
    Finder finder = {table, layout, headings, above, {0}};
    survey_rows(&finder);
    if (!pb_table_finish(table, error))
        return false;
    pb_table_return(table, layout->last_heading_row);
    if (!list_values(&finder, only, error))
        return false;
    const bool is_read = !has(layout, PB_GAUGE_PART)
                             ? take_as_parts(&finder, error)
                             : (!has(layout, PB_GAUGE_APPRAISER) && take_as_appraisers(&finder)) ||
                                   take_as_trials(&finder, error);
    return is_read && keep_wanted(&finder, only, error);
}
