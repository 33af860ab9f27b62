/* Runs out of the store. */
#include "limits/model_file.h"
#include "reports/store/packing.h"
#include "reports/store/sql.h"

#include <math.h>
#include <string.h>

enum { BATCH_RUNS = 64 };

/* Only the conditions in use go into the text, so that SQLite can choose an index for them. */
static PbRows query_runs(PbStore *store, const char *select, const PbFilter *filter,
                         const char *rest) {
    g_autofree char *lower = filter->model ? g_ascii_strdown(filter->model, -1) : NULL;
    const char *const model = g_intern_string(lower);
    const struct {
        const char *condition, *value;
    } terms[] = {{"id = ?", filter->id},          {"station = ?", filter->station},
                 {"serial = ?", filter->serial},  {"lot = ?", filter->lot},
                 {"lower(model) = ?", model},     {"revision = ?", filter->revision},
                 {"started >= ?", filter->since}, {"started <= ?", filter->until},
                 {"purpose = ?", filter->purpose}};
    const char *values[G_N_ELEMENTS(terms)] = {NULL};
    char types[G_N_ELEMENTS(terms) + 1] = "";
    g_autoptr(GString) sql = g_string_new(select);
    g_string_append(sql, " WHERE runs.verdict IS NOT NULL");
    for (size_t i = 0, used = 0; i < G_N_ELEMENTS(terms); i++) {
        if (!terms[i].value)
            continue;
        g_string_append_printf(sql, " AND %s", terms[i].condition);
        values[used] = terms[i].value;
        types[used++] = 't';
    }
    if (filter->origin != PB_ANY_ORIGIN)
        g_string_append_printf(sql, " AND simulated = %d", filter->origin == PB_ONLY_SIMULATED);
    if (filter->only_results)
        g_string_append(sql, " AND purpose = 'production' AND runs.verdict <> 'ERROR'");
    g_string_append(sql, rest);
    return pb_sql_stream(store, sql->str, types, values[0], values[1], values[2], values[3],
                         values[4], values[5], values[6], values[7], values[8]);
}

static int take_name(PbRows *rows, const char *const *names) {
    const char *const text = pb_rows_text(rows);
    for (int i = 0; text && names[i]; i++)
        if (g_str_equal(text, names[i]))
            return i;
    pb_sql_damaged(rows->store, "a run");
    return 0;
}

static const char *take_text(PbRows *rows, PbRun *run) {
    return pb_run_keep(run, pb_rows_text(rows));
}

static json_t *take_json(PbRows *rows) {
    const char *const text = pb_rows_text(rows);
    return text ? json_loads(text, 0, NULL) : NULL;
}

static void take_item(PbRows *rows, PbRun *run) {
    PbItem item = {.uncertainty = NAN};
    item.name = take_text(rows, run);
    item.value = pb_rows_real(rows);
    item.verdict = (PbItemVerdict)take_name(rows, PB_ITEM_VERDICT_NAMES);
    item.decimals = (int)pb_rows_integer(rows);
    item.unit = take_text(rows, run);
    item.limits.min = pb_rows_real(rows);
    item.limits.typ = pb_rows_real(rows);
    item.limits.max = pb_rows_real(rows);
    item.guard_band = pb_rows_real(rows);
    item.estimate = pb_rows_integer(rows);
    item.at_least = pb_rows_integer(rows);
    item.method = take_text(rows, run);
    item.remark = take_text(rows, run);
    item.note = take_text(rows, run);
    g_array_append_val(run->items, item);
}

static PbAcquisition take_acquisition(PbRows *rows) {
    PbAcquisition what = {.kind = (PbReadKind)take_name(rows, PB_READ_KIND_NAMES)};
    g_autoptr(json_t) picture = take_json(rows);
    if (!pb_pattern_from_json(picture, &what.pattern))
        pb_sql_damaged(rows->store, "a reading's pattern");
    g_strlcpy(what.pattern.name, pb_rows_text(rows), sizeof what.pattern.name);
    what.pattern.refresh_hz = pb_rows_real(rows);
    g_strlcpy(what.place.name, pb_rows_text(rows), sizeof what.place.name);
    what.place.x = pb_rows_real(rows);
    what.place.y = pb_rows_real(rows);
    what.place.theta_deg = pb_rows_real(rows);
    what.place.phi_deg = pb_rows_real(rows);
    what.wanted_by = (unsigned)pb_rows_integer(rows);
    return what;
}

static PbLight take_light(PbRows *rows) {
    PbLight light;
    light.luminance_cd_m2 = pb_rows_real(rows);
    light.xy.x = pb_rows_real(rows);
    light.xy.y = pb_rows_real(rows);
    return light;
}

static void take_reading(PbRows *rows, PbRun *run) {
    const PbAcquisition what = take_acquisition(rows);
    PbReading *const reading = pb_readings_add(run->readings, &what);
    reading->role = g_intern_string(pb_rows_text(rows));
    reading->state = (PbReadingState)take_name(rows, PB_READING_STATE_NAMES);
    reading->remark = g_strdup(pb_rows_text(rows));
    reading->light = take_light(rows);
    reading->raw = take_light(rows);
    reading->value = pb_rows_real(rows);
}

static bool unpack_spectrum(GBytes *data, size_t count, PbReading *reading) {
    g_autofree float *values = g_new(float, 2 * count);
    if (!pb_floats_unpack(data, values, 2 * count))
        return false;
    reading->spectrum = pb_spectrum_new(count);
    for (size_t i = 0; i < count; i++) {
        reading->spectrum->wavelengths_nm[i] = values[i];
        reading->spectrum->radiances[i] = values[count + i];
    }
    return true;
}

static bool take_trace(PbRows *rows, const GPtrArray *readings) {
    const int64_t number = pb_rows_integer(rows);
    const int64_t count = pb_rows_integer(rows);
    if (number < 1 || number > readings->len || count < 1 || count > PB_WAVEFORM_MAX_SAMPLES)
        return false;
    PbReading *const reading = readings->pdata[number - 1];
    g_autoptr(GBytes) data = pb_rows_blob(rows);
    if (g_strcmp0(pb_rows_text(rows), "spectrum") == 0)
        return unpack_spectrum(data, (size_t)count, reading);
    reading->waveform = pb_waveform_new((size_t)count, pb_rows_real(rows));
    reading->detector.dark = pb_rows_real(rows);
    reading->detector.invert = pb_rows_integer(rows);
    reading->is_reduced = pb_rows_integer(rows);
    return pb_floats_unpack(data, reading->waveform->samples, (size_t)count);
}

static void read_traces(PbStore *store, int64_t seq, PbRun *run) {
    g_auto(PbRows) rows = pb_sql_query(store,
                                       "SELECT number, count, data, kind, rate_hz, dark, inverted,"
                                       " reduced FROM traces WHERE run = ?",
                                       "l", seq);
    while (pb_rows_next(&rows))
        if (!take_trace(&rows, run->readings))
            pb_sql_damaged(store, "a waveform or spectrum");
}

static void take_warnings_and_facts(PbRows *rows, PbRun *run) {
    g_autoptr(json_t) warnings = take_json(rows);
    g_autoptr(json_t) details = take_json(rows);
    for (size_t i = 0; i < json_array_size(warnings); i++)
        if (json_is_string(json_array_get(warnings, i)))
            g_ptr_array_add(run->warnings,
                            g_strdup(json_string_value(json_array_get(warnings, i))));
    pb_facts_from_json(&run->facts, details, run->strings);
}

static PbRun *take_run(PbRows *rows) {
    PbRun *const run = pb_run_new();
    const char **const texts[] = {&run->id,      &run->serial,  &run->lot,      &run->operator_name,
                                  &run->station, &run->model,   &run->revision, &run->model_digest,
                                  &run->plan,    &run->started, &run->finished, &run->version,
                                  &run->error};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        *texts[i] = take_text(rows, run);
    run->procedures = (PbProcedures)pb_rows_integer(rows);
    run->partial = pb_rows_integer(rows);
    run->simulated = pb_rows_integer(rows);
    run->attempt = (int)pb_rows_integer(rows);
    run->purpose = (PbPurpose)take_name(rows, PB_PURPOSE_NAMES);
    run->verdict = (PbVerdict)take_name(rows, PB_VERDICT_NAMES);
    take_warnings_and_facts(rows, run);
    return run;
}

/* Runs whose items are fetched together, since each query of the plant's is a trip over the
 * network. */
typedef struct {
    size_t count;
    int64_t seqs[BATCH_RUNS];
    PbRun *runs[BATCH_RUNS];
} Batch;

static void read_parts(PbStore *store, const Batch *batch, const char *select,
                       void (*take)(PbRows *rows, PbRun *run)) {
    g_autoptr(GString) list = g_string_new(NULL);
    for (size_t i = 0; i < batch->count; i++)
        g_string_append_printf(list, "%c%" G_GINT64_FORMAT, i == 0 ? '[' : ',', batch->seqs[i]);
    g_autofree char *sql = g_strconcat(select, " WHERE run ", store->backend->among_numbers,
                                       " ORDER BY run, number", NULL);
    g_auto(PbRows) rows = pb_sql_query(store, sql, "t", g_string_append_c(list, ']')->str);
    for (size_t at = 0; pb_rows_next(&rows);) {
        const int64_t seq = pb_rows_integer(&rows);
        while (batch->seqs[at] != seq)
            at = (at + 1) % batch->count;
        take(&rows, batch->runs[at]);
    }
}

static void visit_batch(PbStore *store, Batch *batch, PbDepth depth, PbRunVisitor visit,
                        void *data) {
    if (depth >= PB_WITH_ITEMS)
        read_parts(store, batch,
                   "SELECT run, name, value, verdict, decimals, unit, min, typ, max, guard_band,"
                   " estimate, at_least, method, remark, note FROM items",
                   take_item);
    if (depth >= PB_WITH_READINGS)
        read_parts(
            store, batch,
            "SELECT run, kind, picture, pattern, refresh_hz, position, position_x, position_y,"
            " theta_deg, phi_deg, procedures, instrument, state, remark, lv, x, y, raw_lv,"
            " raw_x, raw_y, value FROM readings",
            take_reading);
    for (size_t i = 0; i < batch->count; i++) {
        g_autoptr(PbRun) run = batch->runs[i];
        GError *fault = NULL;
        if (depth >= PB_WITH_TRACES)
            read_traces(store, batch->seqs[i], run);
        if (!store->fault && !visit(&run, data, &fault))
            store->fault = fault;
    }
}

/* For a period, the sign keeps the planner from walking the whole store in order. */
static PbRows query_in_order(PbStore *store, const PbFilter *filter) {
    g_autofree char *select = g_strconcat(
        "SELECT seq, id, serial, lot, operator, station, model, revision, model_digest, plan, "
        "started,"
        " finished, version, error, procedures, partial, simulated, attempt, purpose, verdict, ",
        filter->is_brief ? "NULL, CASE WHEN details LIKE '%\"waived\":%' THEN details END"
                         : "warnings, details",
        " FROM runs", NULL);
    g_autofree char *newest =
        g_strdup_printf(" ORDER BY tick DESC, id DESC LIMIT %zu", filter->latest);
    const bool is_period = (filter->since || filter->until) && !filter->lot;
    return query_runs(store, select, filter,
                      filter->latest > 0 ? newest
                      : is_period        ? " ORDER BY +tick, id"
                                         : " ORDER BY tick, id");
}

bool pb_store_each(PbStore *store, const PbFilter *filter, PbDepth depth, PbRunVisitor visit,
                   void *data, GError **error) {
    PbRows rows = query_in_order(store, filter);
    store->walks++;
    for (Batch batch = {.count = BATCH_RUNS}; batch.count == BATCH_RUNS;) {
        for (batch.count = 0; batch.count < BATCH_RUNS && pb_rows_next(&rows); batch.count++) {
            batch.seqs[batch.count] = pb_rows_integer(&rows);
            batch.runs[batch.count] = take_run(&rows);
        }
        if (batch.count > 0)
            visit_batch(store, &batch, depth, visit, data);
    }
    store->walks--;
    pb_rows_clear(&rows);
    return pb_sql_finish(store, error);
}

static bool collect(PbRun **run, void *runs, GError **error) {
    (void)error;
    g_ptr_array_add(runs, g_steal_pointer(run));
    return true;
}

GPtrArray *pb_store_runs(PbStore *store, const PbFilter *filter, PbDepth depth, GError **error) {
    g_autoptr(GPtrArray) runs = g_ptr_array_new_with_free_func((GDestroyNotify)pb_run_free);
    return pb_store_each(store, filter, depth, collect, runs, error) ? g_steal_pointer(&runs)
                                                                     : NULL;
}

PbRun *pb_store_run(PbStore *store, const char *id, PbDepth depth, GError **error) {
    g_autoptr(GPtrArray) runs = pb_store_runs(store, &(PbFilter){.id = id ? id : ""}, depth, error);
    if (runs && runs->len == 0)
        pb_sql_damaged(store, "a reference to a run");
    return runs && pb_sql_finish(store, error) ? g_ptr_array_steal_index(runs, 0) : NULL;
}

static int by_report_order(const void *a, const void *b) {
    return pb_item_name_compare(*(const char *const *)a, *(const char *const *)b);
}

GPtrArray *pb_store_item_names(PbStore *store, const PbFilter *filter, GError **error) {
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    PbRows rows =
        query_runs(store, "SELECT DISTINCT name FROM runs JOIN items ON run = seq", filter, "");
    while (pb_rows_next(&rows))
        g_ptr_array_add(names, g_strdup(pb_rows_text(&rows)));
    pb_rows_clear(&rows);
    g_ptr_array_sort(names, by_report_order);
    return pb_sql_finish(store, error) ? g_steal_pointer(&names) : NULL;
}

PbModel *pb_store_model(PbStore *store, const char *digest, GError **error) {
    PbRows rows = pb_sql_query(store, "SELECT text FROM models WHERE digest = ?", "t", digest);
    const char *const stored = pb_rows_next(&rows) ? pb_rows_text(&rows) : NULL;
    g_autoptr(GBytes) text = stored ? g_bytes_new(stored, strlen(stored)) : NULL;
    pb_rows_clear(&rows);
    if (!text)
        pb_sql_damaged(store, "a run's model");
    return pb_sql_finish(store, error) ? pb_model_parse("the stored model", text, error) : NULL;
}
