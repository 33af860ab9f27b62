#include "reports/store/run_rows.h"

#include "reports/store/packing.h"
#include "reports/store/query.h"

#include <math.h>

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
    PbItem item = {0};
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
    item.at_most = pb_rows_integer(rows);
    item.uncertainty = pb_rows_real(rows);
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
    const PbReadingState state = (PbReadingState)take_name(rows, PB_READING_STATE_NAMES);
    pb_reading_mark(reading, state, pb_rows_text(rows));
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

static void take_warnings_and_facts(PbRows *rows, PbRun *run) {
    g_autoptr(json_t) warnings = take_json(rows);
    g_autoptr(json_t) details = take_json(rows);
    for (size_t i = 0; i < json_array_size(warnings); i++)
        if (json_is_string(json_array_get(warnings, i)))
            g_ptr_array_add(run->warnings,
                            g_strdup(json_string_value(json_array_get(warnings, i))));
    pb_facts_from_json(&run->facts, details, run->strings);
}

static void read_amendments(PbStore *store, PbRun *run) {
    g_auto(PbRows) rows = pb_sql_query(store,
                                       "SELECT kind, made, operator, reason, account, lot FROM "
                                       "amendments WHERE run_id = ? ORDER BY tick, id",
                                       "t", run->id);
    run->amendments = g_array_new(FALSE, FALSE, sizeof(PbAmendment));
    while (pb_rows_next(&rows)) {
        PbAmendment one = {.kind = (PbAmendmentKind)take_name(&rows, PB_AMENDMENT_NAMES)};
        const char **const texts[] = {&one.made, &one.by, &one.reason, &one.account, &one.to_lot};
        for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
            *texts[i] = take_text(&rows, run);
        if (one.kind == PB_MOVE) {
            one.from_lot = run->lot;
            run->lot = one.to_lot;
        }
        run->is_void |= one.kind == PB_VOID;
        g_array_append_val(run->amendments, one);
    }
}

static void take_standing(PbRows *rows, PbRun *run) {
    const char *const failures = take_text(rows, run);
    run->predates_standings = !failures && run->purpose == PB_FOR_PRODUCTION;
    if (failures) {
        run->open_failures = failures;
        run->standing = (PbStanding)take_name(rows, PB_STANDING_NAMES);
    }
}

char *pb_run_columns(bool is_brief, const char *selected) {
    static const char BRIEF[] =
        "NULL, CASE WHEN details LIKE '%\"waived\":%' OR details LIKE '%\"by\":%' THEN details END";
    return g_strdup_printf("runs.seq, runs.id, serial, lot, operator, station, model, revision, "
                           "model_digest, plan, started, finished, version, error, procedures, "
                           "partial, simulated, attempt, purpose, verdict, %s, " PB_SQL_TICK
                           ", CASE WHEN %s THEN 1 ELSE 0 END, (SELECT count(*) FROM amendments a "
                           "WHERE a.run_id = runs.id), open_failures, standing",
                           is_brief ? BRIEF : "warnings, details", selected);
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
    run->tick = pb_rows_integer(rows);
    run->is_selected = pb_rows_integer(rows);
    if (pb_rows_integer(rows) > 0)
        read_amendments(rows->store, run);
    take_standing(rows, run);
    return run;
}

static void read_parts(PbStore *store, const PbRunBatch *batch, const char *select,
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

PbRunBatch pb_run_batch_read(PbRows *rows, PbDepth depth) {
    PbStore *const store = rows->store;
    PbRunBatch batch = {0};
    for (; batch.count < PB_BATCH_RUNS && pb_rows_next(rows); batch.count++) {
        batch.seqs[batch.count] = pb_rows_integer(rows);
        batch.runs[batch.count] = take_run(rows);
    }
    if (batch.count > 0 && depth >= PB_WITH_ITEMS)
        read_parts(store, &batch,
                   "SELECT run, name, value, verdict, decimals, unit, min, typ, max, guard_band, "
                   "estimate, at_least, method, remark, note, at_most, uncertainty FROM items",
                   take_item);
    if (batch.count > 0 && depth >= PB_WITH_READINGS)
        read_parts(store, &batch,
                   "SELECT run, kind, picture, pattern, refresh_hz, position, position_x, "
                   "position_y, theta_deg, phi_deg, procedures, instrument, state, remark, lv, x, "
                   "y, raw_lv, raw_x, raw_y, value FROM readings",
                   take_reading);
    return batch;
}

void pb_run_read_traces(PbStore *store, int64_t seq, PbRun *run) {
    g_auto(PbRows) rows = pb_sql_query(store,
                                       "SELECT number, count, data, kind, rate_hz, dark, inverted, "
                                       "reduced FROM traces WHERE run = ?",
                                       "l", seq);
    while (pb_rows_next(&rows))
        if (!take_trace(&rows, run->readings))
            pb_sql_damaged(store, "a waveform or spectrum");
}
