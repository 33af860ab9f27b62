#include "common/text/text.h"
#include "station/cli/commands/files/commands.h"
#include "station/cli/run_text.h"
#include "station/cli/session.h"
#include "station/engine/import.h"
#include "station/input/readings/readings_file.h"
#include "station/setup/station.h"

#include <stdio.h>

/* A commit to the disk takes as long as judging hundreds of units, so runs are stored in batches.
 */
enum { BATCH_RUNS = 500, BATCH_READINGS = 20000, BATCH_SAMPLES = 4 << 20 };

typedef struct {
    PbInvocation *invocation;
    PbJob job;
    const char *only_serial; /* may be NULL */
    PbStore *store;          /* NULL until the first batch, and without --db */
    GPtrArray *runs;
    size_t readings, samples; /* that those runs hold */
    size_t announced;
} Batch;

static void add_run(Batch *batch, const PbUnitReadings *unit) {
    PbRun *const run = pb_run_judge(&batch->job, unit->serial, unit->readings);
    g_autofree char *name = g_filename_display_basename(batch->invocation->operand);
    run->facts.readings_file = pb_run_keep(run, name);
    for (guint i = 0; i < unit->warnings->len; i++)
        pb_text_add_once(run->warnings, "%s", (const char *)unit->warnings->pdata[i]);
    for (guint i = 0; i < unit->readings->len; i++) {
        const PbReading *const reading = unit->readings->pdata[i];
        batch->samples += (reading->waveform ? reading->waveform->count : 0) +
                          (reading->spectrum ? reading->spectrum->count : 0);
    }
    batch->readings += unit->readings->len;
    g_ptr_array_add(batch->runs, run);
}

static bool is_full(const Batch *batch) {
    return batch->runs->len >= BATCH_RUNS || batch->readings >= BATCH_READINGS ||
           batch->samples >= BATCH_SAMPLES;
}

static bool store_runs(Batch *batch, GError **error) {
    g_autoptr(GPtrArray) refusals = g_ptr_array_new_with_free_func(g_free);
    if (!batch->store)
        batch->store = pb_invocation_store(batch->invocation, PB_STORE_CREATE, error);
    if (!batch->store || !pb_import_runs(batch->store, &batch->job, batch->runs, refusals, error))
        return false;
    for (guint i = 0; i < refusals->len; i++) {
        fprintf(stderr, "%s\n", (const char *)refusals->pdata[i]);
        pb_invocation_note_verdict(batch->invocation, PB_ERROR_VERDICT);
    }
    return true;
}

/* A verdict is shown only once it is stored. */
static bool finish_batch(Batch *batch, GError **error) {
    PbInvocation *const invocation = batch->invocation;
    pb_invocation_warn(invocation);
    if (pb_invocation_has(invocation, "db") && batch->runs->len > 0 && !store_runs(batch, error))
        return false;
    for (guint i = 0; i < batch->runs->len; i++) {
        if (batch->announced++ > 0 && !pb_invocation_has(invocation, "json"))
            putchar('\n');
        pb_announce_run(invocation, batch->runs->pdata[i], false);
    }
    g_ptr_array_set_size(batch->runs, 0);
    batch->readings = batch->samples = 0;
    return true;
}

/* Nothing is judged from a file with a fault, so several units are read through once before. */
static bool judge_units(Batch *batch, PbReadingsFile *file, GError **error) {
    const size_t count = pb_readings_file_unit_count(file);
    bool is_found = false;
    if (count > 1 && !pb_readings_file_check(file, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (batch->only_serial &&
            !g_str_equal(pb_readings_file_serial(file, i), batch->only_serial))
            continue;
        g_autoptr(PbUnitReadings) unit = pb_readings_file_unit(file, i, error);
        if (!unit)
            return false;
        is_found = true;
        add_run(batch, unit);
        if (is_full(batch) && !finish_batch(batch, error))
            return false;
    }
    return is_found ? finish_batch(batch, error)
                    : pb_fail_at(error, batch->invocation->operand, 0,
                                 "there are no readings of %s.", batch->only_serial);
}

static bool read_options(const PbInvocation *invocation, PbReadingsOptions *options,
                         GError **error) {
    int repeats = PB_REPEATS_MUST_AGREE;
    if (!pb_invocation_label(invocation, "serial", &options->serial, error) ||
        !pb_invocation_label(invocation, "pattern", &options->pattern, error) ||
        !pb_invocation_label(invocation, "unit", &options->unit, error) ||
        !pb_invocation_number(invocation, "white-level", (PbRange){1, 65535}, &options->white_level,
                              error) ||
        !pb_invocation_choice(invocation, "repeats", PB_REPEAT_RULE_NAMES, &repeats, error) ||
        !pb_invocation_detector(invocation, &options->detector, error) ||
        !pb_invocation_waveform_choice(invocation, &options->waveform, error))
        return false;
    options->repeats = (PbRepeatRule)repeats;
    options->waveform.time = pb_invocation_text(invocation, "time");
    return true;
}

bool pb_command_judge(PbInvocation *invocation, GError **error) {
    g_autoptr(GPtrArray) runs = g_ptr_array_new_with_free_func((GDestroyNotify)pb_run_free);
    Batch batch = {.invocation = invocation, .runs = runs};
    PbReadingsOptions options = {0};
    g_autoptr(PbModel) model = pb_invocation_job(invocation, NULL, &batch.job, error);
    if (!model || !read_options(invocation, &options, error))
        return false;
    const char *const station_path = pb_invocation_text(invocation, "station");
    g_autoptr(PbStation) station =
        station_path ? pb_station_load(station_path, &invocation->decoding, NULL, error) : NULL;
    if (station_path && !station)
        return false;
    batch.job.figures = station ? &station->figures : NULL;
    batch.only_serial = options.serial;
    g_autoptr(PbTable) table =
        pb_table_open(invocation->operand, &PB_READINGS_TABLE, &invocation->decoding, error);
    g_autoptr(PbReadingsFile) file =
        table ? pb_readings_file_open(table, model, &options, error) : NULL;
    const bool is_judged = file && judge_units(&batch, file, error);
    g_clear_pointer(&batch.store, pb_store_close);
    return is_judged;
}
