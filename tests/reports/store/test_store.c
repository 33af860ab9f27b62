#include "reports/store/packing.h"
#include "reports/store/sql.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"

static void expect_same_json(json_t *a, json_t *b) {
    g_autofree char *first = pb_json_text(a);
    g_autofree char *second = pb_json_text(b);
    cr_expect_str_eq(first, second);
    json_decref(a);
    json_decref(b);
}

Test(store, a_run_comes_back_whole) {
    g_autoptr(Rig) rig = rig_new(NULL, shipped_model("M190EN04"), NULL);
    rig->station->simulation.defects = 1U << PB_DEFECT_SLOW_RISE;
    g_autoptr(PbRun) run = rig_test(rig, "00'; DROP TABLE runs; --\u9762");
    g_autoptr(GPtrArray) runs =
        pb_store_runs(rig->store, &(PbFilter){.serial = run->serial}, PB_WITH_TRACES, NULL);
    cr_assert_eq(runs->len, 1);
    const PbRun *stored = runs->pdata[0];
    expect_same_json(pb_run_to_json(run), pb_run_to_json(stored));
    expect_same_json(pb_readings_to_json(run->readings), pb_readings_to_json(stored->readings));
    for (guint i = 0; i < run->readings->len; i++) {
        const PbReading *before = run->readings->pdata[i];
        const PbReading *after = stored->readings->pdata[i];
        cr_expect(pb_acquisition_equal(&before->what, &after->what));
        if (before->waveform)
            cr_expect_arr_eq(before->waveform->samples, after->waveform->samples,
                             before->waveform->count * sizeof(float));
    }
    g_autoptr(PbModel) model = pb_store_model(rig->store, run->model_digest, NULL);
    cr_expect_str_eq(model->text, rig->model->text);
}

Test(store, a_finished_run_cannot_be_changed) {
    g_autoptr(Rig) rig = rig_new(NULL, shipped_model("M215HW03"), NULL);
    pb_run_free(rig_test(rig, "A"));
    const char *statements[] = {"UPDATE runs SET verdict = 'FAIL'", "DELETE FROM runs",
                                "UPDATE items SET value = 1",       "DELETE FROM items",
                                "UPDATE readings SET lv = 1",       "DELETE FROM traces",
                                "UPDATE models SET text = ''"};
    for (size_t i = 0; i < G_N_ELEMENTS(statements); i++) {
        g_autoptr(GError) error = NULL;
        pb_sql_script(rig->store, statements[i]);
        cr_expect_not(pb_sql_finish(rig->store, &error));
        expect_error(error, "never changes");
    }
}

Test(store, an_open_run_is_no_result) {
    g_autoptr(Rig) rig = rig_new(NULL, shipped_model("M215HW03"), NULL);
    g_autoptr(PbRun) run = pb_run_start(&rig->engine->job, "A");
    cr_assert(pb_store_begin(rig->store, run, rig->model, NULL));
    g_autoptr(GPtrArray) runs = pb_store_runs(rig->store, &(PbFilter){0}, PB_WITH_ITEMS, NULL);
    cr_expect_eq(runs->len, 0);
    cr_expect_eq(pb_sql_run(rig->store, "SELECT count(*) FROM runs", ""), 1);
}

Test(store, a_full_disk_gives_no_result_and_leaves_the_store_usable) {
    g_autoptr(Rig) rig = rig_new(NULL, shipped_model("M215HW03"), NULL);
    g_autoptr(GError) error = NULL;
    pb_run_free(rig_test(rig, "A"));
    pb_sql_script(rig->store, "PRAGMA max_page_count = 1");
    cr_expect_null(pb_engine_test(rig->engine, "B", &error));
    expect_error(error, "disk is full");
    pb_sql_script(rig->store, "PRAGMA max_page_count = 100000");
    g_autoptr(PbRun) run = rig_test(rig, "B");
    cr_expect(run->verdict == PB_PASS && run->attempt == 1);
}

Test(store, migrations_run_once_in_order_and_all_or_not_at_all) {
    g_autoptr(Scratch) folder = scratch_new();
    g_autofree char *path = g_build_filename(folder, "m.db", NULL);
    g_autoptr(GError) error = NULL;
    const char *first = "CREATE TABLE t (n); INSERT INTO t VALUES (1)";
    const char *second = "UPDATE t SET n = n + 1";
    pb_store_close(pb_store_open_with(path, PB_STORE_CREATE, (const char *[]){first, NULL}, NULL));
    cr_expect_null(pb_store_open_with(path, PB_STORE_EXISTING,
                                      (const char *[]){first, second, "nonsense", NULL}, NULL));
    for (int i = 0; i < 2; i++) {
        g_autoptr(PbStore) store = pb_store_open_with(
            path, PB_STORE_EXISTING,
            (const char *[]){first, second, "UPDATE t SET n = 10 * n", NULL}, NULL);
        cr_expect_eq(pb_sql_run(store, "SELECT n FROM t", ""), 20);
    }
    cr_expect_null(
        pb_store_open_with(path, PB_STORE_CREATE, (const char *[]){first, NULL}, &error));
    expect_error(error, "newer");
}

Test(store, packed_numbers_come_back_bit_for_bit) {
    const float values[] = {0, -1.5F, 3e-30F, 65520, 0.1F};
    float back[G_N_ELEMENTS(values) + 1];
    g_autoptr(GBytes) packed = pb_floats_pack(values, G_N_ELEMENTS(values));
    cr_assert(pb_floats_unpack(packed, back, G_N_ELEMENTS(values)));
    cr_expect_arr_eq(values, back, sizeof values);
    cr_expect_not(pb_floats_unpack(packed, back, G_N_ELEMENTS(values) + 1));
    cr_expect_not(pb_floats_unpack(packed, back, G_N_ELEMENTS(values) - 1));
}
