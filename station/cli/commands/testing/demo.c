#include "reports/export/export.h"
#include "reports/pdf/gauge_report.h"
#include "reports/pdf/lot_report.h"
#include "reports/statistics/gauge_runs.h"
#include "station/cli/commands/testing/commands.h"
#include "station/cli/session.h"
#include "station/cli/text_table.h"
#include "station/plots/run_plots.h"

#include <errno.h>
#include <unistd.h>

enum { UNIT_COUNT = 30 };

typedef struct {
    PbInvocation *invocation;
    PbSession session;
    const char *folder;
    char lot[24];
    char samples[2][32]; /* the first serial that passed, and the first that failed */
    PbLetterhead letterhead;
    PbTextTable *files;
} Demo;

/* The path of a file in the folder, which goes on the closing list. The caller frees it. */
static char *add_file(Demo *demo, const char *what, const char *name) {
    char *const path = g_build_filename(demo->folder, name, NULL);
    pb_text_table_row(demo->files, what, path);
    return path;
}

/* A folder that has seen a demo keeps that lot, and gets a further one. */
static bool name_lot(Demo *demo, GError **error) {
    for (int number = 1;; number++) {
        g_snprintf(demo->lot, sizeof demo->lot, "DEMO%d", number);
        g_autoptr(GPtrArray) runs = pb_store_runs(
            demo->session.store, &(PbFilter){.lot = demo->lot}, PB_WITHOUT_ITEMS, error);
        if (!runs || runs->len == 0)
            return runs != NULL;
    }
}

static bool open_bench(Demo *demo, GError **error) {
    PbSession *const session = &demo->session;
    if (!pb_invocation_letterhead(demo->invocation, &demo->letterhead, error) ||
        !(session->model = pb_invocation_job(demo->invocation, "M215HW03", &session->job, error)) ||
        !pb_session_load_station(session, demo->invocation, error))
        return false;
    if (g_mkdir_with_parents(demo->folder, 0777) != 0)
        return pb_fail(error, PB_ERROR_OUTPUT,
                       "cannot make the folder %s (%s). Give --out another.", demo->folder,
                       g_strerror(errno));
    g_autofree char *path = add_file(demo, "database", "results.db");
    if (!(session->store = pb_store_open(path, PB_STORE_CREATE, error)) || !name_lot(demo, error))
        return false;
    session->job.lot = demo->lot;
    return pb_session_start(session, demo->invocation, NULL, error);
}

static bool test_lot(Demo *demo, GError **error) {
    static const unsigned DEFECTS[UNIT_COUNT] = {[3] = 1U << PB_DEFECT_DARK_CORNER,
                                                 [10] = 1U << PB_DEFECT_FLICKER,
                                                 [16] = 1U << PB_DEFECT_SLOW_RISE,
                                                 [21] = 1U << PB_DEFECT_DARK_CORNER,
                                                 [26] = 1U << PB_DEFECT_WHITE_SHIFT |
                                                        1U << PB_DEFECT_DIM};
    for (int i = 0; i < UNIT_COUNT; i++) {
        g_autofree char *serial = g_strdup_printf("%s-%03d", demo->lot, i + 1);
        demo->session.station->simulation.defects = DEFECTS[i];
        g_autoptr(PbRun) run =
            pb_session_test(&demo->session, demo->invocation, serial, true, error);
        if (!run || !pb_clock_check_stop(&demo->session.terminal.clock, error))
            return false;
        if (run->verdict <= PB_FAIL && !*demo->samples[run->verdict])
            g_strlcpy(demo->samples[run->verdict], serial, sizeof demo->samples[0]);
    }
    return true;
}

static bool write_certificate(Demo *demo, PbVerdict verdict, GError **error) {
    const char *const serial = demo->samples[verdict];
    if (!*serial)
        return true;
    g_autofree char *name = g_strconcat(serial, ".pdf", NULL);
    g_autofree char *path =
        add_file(demo, verdict == PB_PASS ? "PDF of a good unit" : "PDF of a bad unit", name);
    g_autoptr(GPtrArray) runs =
        pb_store_runs(demo->session.store, &(PbFilter){.serial = serial}, PB_WITH_TRACES, error);
    return runs && pb_unit_report_save(demo->session.store, runs, runs->len - 1, &demo->letterhead,
                                       path, error);
}

static bool write_export(Demo *demo, const char *what, PbExportFormat format, GError **error) {
    g_autofree char *name = g_strconcat("results.", PB_EXPORT_FORMAT_NAMES[format], NULL);
    g_autofree char *path = add_file(demo, what, name);
    size_t count = 0;
    return pb_export(demo->session.store, &(PbUnitFilter){0}, (PbExportChoice){.format = format},
                     path, &count, error);
}

static bool write_lot_report(Demo *demo, GError **error) {
    g_autofree char *name = g_strconcat(demo->lot, "-lot.pdf", NULL);
    g_autofree char *path = add_file(demo, "PDF of the lot", name);
    const PbFilter filter = {.lot = demo->lot};
    g_autoptr(GPtrArray) summaries =
        pb_summaries_read(demo->session.store, &filter, (PbSummaryMethod){PB_FIRST_ATTEMPTS, 1},
                          PB_WITH_READINGS, error);
    return summaries && pb_lot_report_save(summaries, &filter, &demo->letterhead, path, error);
}

/* Five panels, twice by each of two operators. It has a store of its own, which is not kept, so
 * that the demo's holds the lot alone. */
static bool write_gauge_study(Demo *demo, GError **error) {
    g_autofree char *scratch = g_build_filename(demo->folder, "study-in-progress.db", NULL);
    g_autoptr(PbStore) store = pb_store_open(scratch, PB_STORE_CREATE, error);
    PbJob job = demo->session.job;
    job.purpose = PB_FOR_GAUGE_STUDY;
    g_autoptr(PbEngine) engine = pb_engine_new(demo->session.station, store, &job, NULL);
    bool is_tested = store != NULL;
    demo->session.station->simulation.defects = 0;
    for (int i = 0; is_tested && i < 20; i++) {
        g_autofree char *serial = g_strdup_printf("STUDY-%d", i % 5 + 1);
        engine->job.operator_name = i < 10 ? "day shift" : "night shift";
        g_autoptr(PbRun) run = pb_engine_test(engine, serial, error);
        is_tested = run != NULL;
    }
    pb_terminal_wipe(&demo->session.terminal);
    g_autofree char *subject = NULL;
    g_autoptr(GPtrArray) gauges = is_tested
                                      ? pb_gauges_from_store(store, &(PbFilter){.lot = demo->lot},
                                                             false, NULL, &subject, error)
                                      : NULL;
    g_clear_pointer(&store, pb_store_close);
    unlink(scratch);
    g_autofree char *path = add_file(demo, "PDF of a gauge study", "gauge-study.pdf");
    return gauges && pb_gauge_report_save(gauges, subject, &demo->letterhead, path, error);
}

static bool write_files(Demo *demo, GError **error) {
    return write_export(demo, "CSV", PB_AS_CSV, error) &&
           write_export(demo, "workbook", PB_AS_XLSX, error) &&
           write_export(demo, "JSON Lines", PB_AS_JSONL, error) && write_lot_report(demo, error) &&
           write_certificate(demo, PB_PASS, error) && write_certificate(demo, PB_FAIL, error) &&
           write_gauge_study(demo, error);
}

bool pb_command_demo(PbInvocation *invocation, GError **error) {
    g_autoptr(PbTextTable) files = pb_text_table_new("ll");
    Demo demo = {invocation,
                 .folder = pb_invocation_has(invocation, "out")
                               ? pb_invocation_text(invocation, "out")
                               : "demo-output",
                 .files = files};
    const bool succeeded =
        open_bench(&demo, error) && test_lot(&demo, error) && write_files(&demo, error);
    if (succeeded) {
        FILE *const stream = pb_invocation_has(invocation, "json") ? stderr : stdout;
        fprintf(stream, "\nLot %s: %d simulated %s panels, some with defects on purpose.\n",
                demo.lot, UNIT_COUNT, demo.session.model->name);
        pb_text_table_print(files, stream, "  ");
    }
    pb_session_clear(&demo.session);
    invocation->status = PB_EXIT_PASS; /* its failures are part of the show */
    return succeeded;
}
