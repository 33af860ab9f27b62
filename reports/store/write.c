/* Runs into the store. */
#include "reports/records/serial_key.h"
#include "reports/store/file_watch.h"
#include "reports/store/packing.h"
#include "reports/store/query.h"
#include "reports/store/read.h"

#include <math.h>

static void open_run(PbStore *store, PbRun *run, const PbModel *model) {
    pb_sql_run(store, "INSERT INTO models VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING", "tttt",
               model->digest, model->name, model->revision, model->text);
    g_autofree char *key = pb_serial_key(run->serial);
    run->attempt =
        1 +
        (int)pb_sql_run(store,
                        "SELECT count(*) FROM runs WHERE serial_key = ? AND model = ? AND "
                        "simulated = ? AND purpose = ? AND verdict <> 'ERROR' AND " PB_SQL_NOT_VOID,
                        "ttit", key, run->model, run->simulated, PB_PURPOSE_NAMES[run->purpose]);
    pb_sql_run(store,
               "INSERT INTO runs (tick, id, serial, lot, operator, station, model, revision,"
               " model_digest, plan, procedures, partial, simulated, attempt, started, version, "
               "purpose, owner)"
               " VALUES (max(?, coalesce((SELECT max(tick) + 1 FROM runs), 0),"
               " coalesce((SELECT max(tick) + 1 FROM corrected_ticks), 0)),"
               " ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
               "ltttttttttiiiitttt", (int64_t)g_get_real_time(), run->id, run->serial, run->lot,
               run->operator_name, run->station, run->model, run->revision, run->model_digest,
               run->plan, (int)run->procedures, run->partial, run->simulated, run->attempt,
               run->started, run->version, PB_PURPOSE_NAMES[run->purpose], store->owner);
}

static void add_item(PbStore *store, int64_t seq, int number, const PbItem *item) {
    pb_sql_run(store,
               "INSERT INTO items VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
               "litdtitddddiitttid", seq, number, item->name, item->value,
               PB_ITEM_VERDICT_NAMES[item->verdict], item->decimals, item->unit, item->limits.min,
               item->limits.typ, item->limits.max, item->guard_band, item->estimate, item->at_least,
               item->method, item->remark, item->note, item->at_most, item->uncertainty);
}

static GBytes *pack_spectrum(const PbSpectrum *spectrum) {
    g_autofree float *values = g_new(float, 2 * spectrum->count);
    for (size_t i = 0; i < spectrum->count; i++) {
        values[i] = (float)spectrum->wavelengths_nm[i];
        values[spectrum->count + i] = (float)spectrum->radiances[i];
    }
    return pb_floats_pack(values, 2 * spectrum->count);
}

static void add_trace(PbStore *store, int64_t seq, int number, const PbReading *reading) {
    const PbWaveform *const waveform = reading->waveform;
    g_autoptr(GBytes) data = waveform ? pb_floats_pack(waveform->samples, waveform->count)
                                      : pack_spectrum(reading->spectrum);
    pb_sql_run(store, "INSERT INTO traces VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", "litddiilb", seq,
               number, waveform ? "waveform" : "spectrum", waveform ? waveform->rate_hz : NAN,
               waveform ? reading->detector.dark : NAN, reading->detector.invert,
               reading->is_reduced,
               (int64_t)(waveform ? waveform->count : reading->spectrum->count), data);
}

static void add_reading(PbStore *store, int64_t seq, int number, const PbReading *reading) {
    const PbAcquisition *const what = &reading->what;
    g_autoptr(json_t) pattern = pb_pattern_to_json(&what->pattern);
    g_autofree char *picture = pb_json_text(pattern);
    pb_sql_run(store,
               "INSERT INTO readings VALUES"
               " (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
               "litttdtdddditttddddddd", seq, number, PB_READ_KIND_NAMES[what->kind],
               what->pattern.name, picture, what->pattern.refresh_hz, what->place.name,
               what->place.x, what->place.y, what->place.theta_deg, what->place.phi_deg,
               (int)what->wanted_by, reading->role, PB_READING_STATE_NAMES[reading->state],
               reading->remark, reading->light.luminance_cd_m2, reading->light.xy.x,
               reading->light.xy.y, reading->raw.luminance_cd_m2, reading->raw.xy.x,
               reading->raw.xy.y, reading->value);
    if (reading->waveform || reading->spectrum)
        add_trace(store, seq, number, reading);
}

static void close_run(PbStore *store, PbRun *run) {
    g_auto(PbOutcome) outcome = pb_read_outcome_before(store, run);
    pb_outcome_conclude(&outcome, run);
    g_autoptr(json_t) warning_list = pb_json_strings(run->warnings);
    g_autofree char *warnings = pb_json_text(warning_list);
    g_autoptr(json_t) facts = pb_facts_to_json(&run->facts);
    g_autofree char *details = pb_json_text(facts);
    const int64_t seq = pb_sql_run(store, "SELECT seq FROM runs WHERE id = ?", "t", run->id);
    if (seq == 0)
        pb_sql_damaged(store, "the open run");
    pb_sql_run(store,
               "UPDATE runs SET finished = ?, verdict = ?, error = ?, warnings = ?, details = ?,"
               " partial = ?, standing = ?, open_failures = ?, owner = NULL WHERE seq = ?",
               "tttttittl", run->finished, PB_VERDICT_NAMES[run->verdict], run->error, warnings,
               details, run->partial, PB_STANDING_NAMES[run->standing],
               run->standing == PB_NO_STANDING ? NULL : run->open_failures, seq);
    for (guint i = 0; i < run->items->len; i++)
        add_item(store, seq, (int)i + 1, &g_array_index(run->items, PbItem, i));
    for (guint i = 0; i < run->readings->len; i++)
        add_reading(store, seq, (int)i + 1, run->readings->pdata[i]);
}

/* In WAL mode this survives the end of the program without a wait for the disk. Only a loss of
 * power can take it back, and then with no verdict shown. */
bool pb_store_begin(PbStore *store, PbRun *run, const PbModel *model, GError **error) {
    pb_file_watch_check(store);
    pb_sql_script(store, "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE");
    open_run(store, run, model);
    return pb_sql_finish(store, error);
}

bool pb_store_commit(PbStore *store, PbRun *run, bool is_to_be_delivered, GError **error) {
    pb_file_watch_check(store);
    pb_sql_script(store, store->backend->begin_durably);
    close_run(store, run);
    if (is_to_be_delivered)
        pb_sql_run(store, "INSERT INTO outbox SELECT seq FROM runs WHERE id = ?", "t", run->id);
    if (run->verdict != PB_ERROR_VERDICT && run->purpose == PB_FOR_PRODUCTION)
        pb_sql_run(store, "DELETE FROM rack WHERE serial = ? COLLATE NOCASE", "t", run->serial);
    if (!pb_sql_finish(store, error))
        return false;
    pb_file_watch_note_run(store, run->id);
    return pb_sql_finish(store, error);
}

bool pb_store_add_all(PbStore *store, const GPtrArray *runs, const PbModel *model, GError **error) {
    pb_file_watch_check(store);
    pb_sql_script(store, store->backend->begin_durably);
    for (guint i = 0; i < runs->len; i++) {
        open_run(store, runs->pdata[i], model);
        close_run(store, runs->pdata[i]);
    }
    return pb_sql_finish(store, error);
}
