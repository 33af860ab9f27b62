#include "tests/support/fixtures.h"

#include "limits/library.h"
#include "limits/model_file.h"
#include "station/engine/measure.h"
#include "station/input/readings/readings_file.h"

#include <glib/gstdio.h>
#include <gsl/gsl_errno.h>
#include <math.h>
#include <string.h>

/* As the program does. */
__attribute__((constructor)) static void leave_errors_to_the_caller(void) {
    gsl_set_error_handler_off();
}

static void insist(const GError *error) {
    if (error)
        g_error("%s", error->message);
}

GBytes *bytes_of(const char *text) {
    return g_bytes_new(text, strlen(text));
}

PbModel *try_model(const char *text, GError **error) {
    g_autofree char *whole = g_strconcat("[model]\nname = T\nrevision = 1\npixels = 1600 x 800\n"
                                         "active_area_mm = 400 x 200\n",
                                         text, NULL);
    g_autoptr(GBytes) bytes = bytes_of(whole);
    return pb_model_parse("t.ini", bytes, error);
}

PbModel *model_of(const char *text) {
    GError *error = NULL;
    PbModel *model = try_model(text, &error);
    insist(error);
    return model;
}

PbModel *shipped_model(const char *name) {
    GError *error = NULL;
    PbModel *model = pb_library_find(name, NULL, &error);
    insist(error);
    return model;
}

PbTable *table_of(const char *text) {
    GError *error = NULL;
    g_autoptr(GBytes) bytes = bytes_of(text);
    PbTable *table = pb_table_new("t.csv", bytes, &PB_READINGS_TABLE, &error);
    insist(error);
    return table;
}

static PbJob job_of(const PbModel *model, const char *only) {
    GError *error = NULL;
    PbJob job = pb_job_of(model);
    if (!pb_plan_choose(model, NULL, only, &job.plan, &error))
        insist(error);
    return job;
}

PbRun *judge_text(const PbModel *model, const char *only, const char *readings) {
    GError *error = NULL;
    g_autoptr(PbTable) table = table_of(readings);
    g_autoptr(GPtrArray) units =
        pb_readings_from_table(table, model, &(PbReadingsOptions){.serial = "A"}, &error);
    insist(error);
    const PbUnitReadings *unit = units->pdata[0];
    PbJob job = job_of(model, only);
    return pb_run_judge(&job, unit->serial, unit->readings);
}

Scratch *scratch_new(void) {
    return g_dir_make_tmp("panelbench-XXXXXX", NULL);
}

void scratch_free(Scratch *folder) {
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name; (name = g_dir_read_name(entries));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_remove(path);
    }
    g_rmdir(folder);
    g_free(folder);
}

static void ignore_progress(PbUi *ui, const PbProgress *progress) {
}

static bool oblige(PbUi *ui, const PbQuestion *question, GError **error) {
    g_ptr_array_add(((Rig *)ui)->questions, g_strdup(question->text));
    return true;
}

static void start_station(Rig *rig, const char *station, PbJob job) {
    GError *error = NULL;
    g_autofree char *path = g_build_filename(rig->folder, "s.ini", NULL);
    g_autoptr(GBytes) text = bytes_of(station ? station : "");
    rig->station = station ? pb_station_parse(path, text, &rig->ui, &error)
                           : pb_station_load("sim", NULL, &rig->ui, &error);
    insist(error);
    rig->engine = pb_engine_new(rig->station, rig->store, &job, NULL);
}

Rig *rig_new(const char *station, PbModel *model, const char *only) {
    Rig *rig = g_new(Rig, 1);
    *rig = (Rig){{ignore_progress, oblige},
                 g_ptr_array_new_with_free_func(g_free),
                 scratch_new(),
                 .model = model};
    GError *error = NULL;
    g_autofree char *path = g_build_filename(rig->folder, "results.db", NULL);
    rig->store = pb_store_open(path, PB_STORE_CREATE, &error);
    insist(error);
    start_station(rig, station, job_of(model, only));
    return rig;
}

void rig_restart(Rig *rig, const char *station) {
    PbJob job = rig->engine->job;
    pb_engine_free(rig->engine);
    pb_station_free(rig->station);
    start_station(rig, station, job);
}

void rig_free(Rig *rig) {
    pb_engine_free(rig->engine);
    pb_station_free(rig->station);
    pb_store_close(rig->store);
    pb_model_free(rig->model);
    scratch_free(rig->folder);
    g_ptr_array_unref(rig->questions);
    g_free(rig);
}

PbRun *rig_test(Rig *rig, const char *serial) {
    GError *error = NULL;
    PbRun *run = pb_engine_test(rig->engine, serial, &error);
    insist(error);
    return run;
}

PbRun *rig_measure(Rig *rig, const char *serial) {
    PbEngine *engine = rig->engine;
    PbRun *run = pb_run_start(&engine->job, serial);
    g_autoptr(GError) fault = NULL;
    g_auto(PbEvidence) evidence = pb_run_evidence(run, rig->model);
    pb_bench_begin(&engine->bench, run);
    pb_engine_open(engine, &fault);
    pb_measure_unit(&engine->bench, &engine->job, engine->schedule, 0, &evidence, &fault);
    run->error = fault ? pb_run_keep(run, fault->message) : NULL;
    pb_run_conclude(run, &engine->job.plan, &evidence);
    return run;
}

int count_values(const PbRun *run) {
    int count = 0;
    for (guint i = 0; i < run->readings->len; i++)
        count += ((const PbReading *)run->readings->pdata[i])->state <= PB_READING_FAULT;
    return count;
}

double value_of(const PbRun *run, const char *item) {
    const PbItem *found = pb_run_item(run, item);
    return found ? found->value : NAN;
}

const json_t *facts_of(const PbRun *run) {
    static json_t *facts;
    json_decref(facts);
    return facts = pb_facts_to_json(&run->facts);
}
