#include "reports/store/query.h"

#include "reports/records/serial_key.h"

/* The first part lets the indexes find the few runs that the second has to look at. */
static const char IN_LOT[] =
    "runs.seq IN (SELECT r.seq FROM runs r WHERE r.lot = ? UNION ALL SELECT r.seq FROM amendments "
    "a JOIN runs r ON r.id = a.run_id WHERE a.lot = ?) AND " PB_SQL_LOT " = ?";

/* Only the terms in use go into the text, so that an index can be chosen for them. */
static void add_term(PbCondition *condition, const char *term, const char *value) {
    if (!value)
        return;
    condition->values[condition->count++] = g_strdup(value);
    g_autofree char *mark = g_strdup_printf("?%zu", condition->count);
    g_autoptr(GString) numbered = g_string_new(term);
    g_string_replace(numbered, "?", mark, 0);
    g_string_append_printf(condition->sql, " AND %s", numbered->str);
}

PbCondition pb_condition_make(const PbFilter *filter) {
    PbCondition condition = {.sql = g_string_new("runs.verdict IS NOT NULL")};
    g_autofree char *model = filter->model ? g_ascii_strdown(filter->model, -1) : NULL;
    g_autofree char *key = filter->serial ? pb_serial_key(filter->serial) : NULL;
    g_autofree char *part = filter->serial_part ? pb_serial_key(filter->serial_part) : NULL;
    const char *const terms[PB_MOST_CONDITION_VALUES][2] = {
        {"runs.id = ?", filter->id},
        {"runs.station = ?", filter->station},
        {"runs.serial_key = ?", key},
        {"replace(runs.serial_key, ?, '') <> runs.serial_key", part},
        {IN_LOT, filter->lot},
        {"lower(runs.model) = ?", model},
        {"runs.revision = ?", filter->revision},
        {"runs.started >= ?", filter->since},
        {"runs.started <= ?", filter->until},
        {"runs.purpose = ?", filter->purpose},
        {"lower(runs.operator) = lower(?)", filter->operator_name}};
    for (size_t i = 0; i < G_N_ELEMENTS(terms); i++)
        add_term(&condition, terms[i][0], terms[i][1]);
    if (filter->origin != PB_ANY_ORIGIN)
        g_string_append_printf(condition.sql, " AND runs.simulated = %d",
                               filter->origin == PB_ONLY_SIMULATED);
    if (filter->only_results)
        g_string_append(condition.sql,
                        " AND runs.purpose = 'production' AND runs.verdict <> 'ERROR'");
    if (filter->has_no_lot)
        g_string_append(condition.sql, " AND runs.lot IS NULL AND " PB_SQL_LOT " IS NULL");
    if (!filter->with_void)
        g_string_append(condition.sql, " AND " PB_SQL_NOT_VOID);
    return condition;
}

void pb_condition_clear(PbCondition *condition) {
    g_string_free(condition->sql, TRUE);
    for (size_t i = 0; i < condition->count; i++)
        g_free(condition->values[i]);
}

PbRows pb_condition_query(PbStore *store, const char *sql, const PbCondition *condition) {
    char *const *const values = condition->values;
    g_autofree char *types = g_strnfill(condition->count, 't');
    return pb_sql_stream(store, sql, types, values[0], values[1], values[2], values[3], values[4],
                         values[5], values[6], values[7], values[8], values[9], values[10]);
}
