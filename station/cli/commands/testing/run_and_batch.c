/* run and batch. */
#include "reports/statistics/summary_text.h"
#include "station/cli/commands/testing/commands.h"
#include "station/cli/session.h"
#include "station/cli/text_table.h"
#include "station/engine/lot.h"
#include "station/input/serial_list.h"
#include "station/line/serial.h"

#include <math.h>
#include <unistd.h>

bool pb_command_run(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    if (!pb_session_prepare(&session, invocation, error))
        return false;
    session.job.only_failed = pb_invocation_has(invocation, "only-failed");
    g_autofree char *serial = pb_serial_from_scan(pb_invocation_text(invocation, "serial"),
                                                  session.model, &session.station->rules, error);
    g_autoptr(PbRun) run =
        serial && pb_session_start(&session, invocation, NULL, error)
            ? pb_session_test(&session, invocation, pb_invocation_text(invocation, "serial"), false,
                              error)
            : NULL;
    return run != NULL;
}

typedef struct {
    PbInvocation *invocation;
    PbSession session;
    GPtrArray *list; /* of scans; NULL for standard input */
    guint next;
    bool is_by_hand; /* someone is scanning, and means each scan */
    PbLot lot;
} Batch;

static void batch_clear(Batch *batch) {
    pb_lot_clear(&batch->lot);
    pb_session_clear(&batch->session);
    g_clear_pointer(&batch->list, g_ptr_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Batch, batch_clear)

/* All of it is checked before the first unit, so that a shift is not lost to a slip on line 400. */
static bool load_list(Batch *batch, const char *path, GError **error) {
    const PbSession *const session = &batch->session;
    batch->list = pb_serial_list_load(path, &batch->invocation->decoding, error);
    for (guint i = 0; batch->list && i < batch->list->len; i++) {
        g_autofree char *serial = pb_serial_from_scan(batch->list->pdata[i], session->model,
                                                      &session->station->rules, error);
        if (!serial) {
            g_prefix_error(error, "%s: serial %u: ", path, i + 1);
            return false;
        }
    }
    return batch->list != NULL;
}

static bool add_to_list(const PbUnitLine *unit, void *list, GError **error) {
    (void)error;
    g_ptr_array_add(list, g_strdup(unit->latest->serial));
    return true;
}

static bool list_not_passed(Batch *batch, GError **error) {
    PbEngine *const engine = batch->session.engine;
    const PbUnitFilter filter = {
        {.lot = engine->job.lot,
         .model = engine->job.model->name,
         .origin = pb_engine_is_simulated(engine) ? PB_ONLY_SIMULATED : PB_ONLY_REAL},
        .standings = ~(1U << PB_STANDS_PASSED)};
    batch->list = g_ptr_array_new_with_free_func(g_free);
    if (!pb_lot_check_known(engine->store, engine->job.lot, error) ||
        !pb_units_each(engine->store, &filter, add_to_list, batch->list, error))
        return false;
    fprintf(stderr, "Units of %s in lot %s that have not passed: %u.\n", engine->job.model->name,
            engine->job.lot, batch->list->len);
    return true;
}

static char *next_scan(Batch *batch) {
    if (batch->list)
        return batch->next < batch->list->len ? g_strdup(batch->list->pdata[batch->next++]) : NULL;
    return pb_terminal_scan(&batch->session.terminal, "Scan a serial (Ctrl-D ends): ");
}

static void print_progress(const Batch *batch) {
    const PbLot *const lot = &batch->lot;
    const size_t tested = lot->counts[PB_PASS] + lot->counts[PB_FAIL] + lot->counts[PB_INCOMPLETE] +
                          lot->counts[PB_ERROR_VERDICT];
    if (batch->list)
        fprintf(stderr, "  %u of %u", batch->next, batch->list->len);
    else
        fprintf(stderr, "  %zu tested", tested);
    fprintf(stderr, ", yield %s", pb_percent_text(pb_lot_yield(lot)).text);
    const int left_s =
        batch->list ? (int)fmin(ceil(lot->cycle_s * (batch->list->len - batch->next)), 1e9) : 0;
    if (left_s > 0)
        fprintf(stderr, ", %d:%02d:%02d left", left_s / 3600, left_s / 60 % 60, left_s % 60);
    fputc('\n', stderr);
}

/* At a terminal, a retest that needs a name and a reason asks for them. */
static PbRun *test_with_reason(Batch *batch, const char *scan, GError **error) {
    PbSession *const session = &batch->session;
    g_autoptr(GError) fault = NULL;
    PbRun *run = pb_session_test(session, batch->invocation, scan, true, &fault);
    if (batch->is_by_hand && pb_error_is(fault, PB_ERROR_NEEDS_REASON)) {
        fprintf(stderr, "%.*s.\n", pb_cause_length(fault->message), fault->message);
        g_autofree char *reason = pb_terminal_ask_text(
            &session->terminal,
            "To test it again, type the reason; Enter skips it: ", session->model);
        g_autofree char *name =
            reason ? pb_terminal_ask_text(&session->terminal, "Your name: ", session->model) : NULL;
        const PbJob job = session->engine->job;
        session->engine->job.reason = reason;
        session->engine->job.operator_name = name;
        session->engine->job.waivers |= 1U << PB_WAIVE_RETEST;
        g_clear_error(&fault);
        run = name ? pb_session_test(session, batch->invocation, scan, true, &fault) : NULL;
        session->engine->job = job;
    }
    if (fault)
        g_propagate_error(error, g_steal_pointer(&fault));
    return run;
}

static bool handle_scan(Batch *batch, const char *scan, GError **error) {
    PbSession *const session = &batch->session;
    g_autofree char *serial =
        pb_serial_from_scan(scan, session->model, &session->station->rules, error);
    bool is_done = false;
    PbVerdict verdict = PB_PASS;
    if (!serial ||
        (!batch->is_by_hand && !pb_lot_is_done(&batch->lot, serial, &is_done, &verdict, error)))
        return false;
    if (is_done) {
        fprintf(stderr, "%s is done already: %s.\n", serial, PB_VERDICT_NAMES[verdict]);
        pb_invocation_note_verdict(batch->invocation, verdict);
        return true;
    }
    g_autofree char *text = g_strdup_printf("Load the panel %s.", serial);
    if (batch->list && !pb_bench_ask(&session->engine->bench, PB_ASK_LOAD_PANEL, text, error))
        return false;
    g_autoptr(GError) fault = NULL;
    g_autoptr(PbRun) run = test_with_reason(batch, scan, &fault);
    if (!run)
        return !fault || pb_pass_on(error, &fault);
    const bool goes_on = pb_lot_count(&batch->lot, run, error);
    print_progress(batch);
    return goes_on && pb_clock_check_stop(&session->terminal.clock, error);
}

/* A unit that is turned away does not end the lot. */
static bool test_all(Batch *batch, GError **error) {
    for (;;) {
        g_autofree char *scan = next_scan(batch);
        g_autoptr(GError) fault = NULL;
        if (!scan)
            return batch->is_by_hand || pb_clock_check_stop(&batch->session.terminal.clock, error);
        if (handle_scan(batch, scan, &fault))
            continue;
        const bool is_bad_serial = fault->code == PB_ERROR_INPUT;
        if (!is_bad_serial && fault->code != PB_ERROR_REFUSED &&
            fault->code != PB_ERROR_NEEDS_REASON)
            return pb_pass_on(error, &fault);
        pb_print_wrapped(stderr, "", fault->message);
        if (!batch->is_by_hand)
            batch->invocation->status =
                MAX(batch->invocation->status, is_bad_serial ? PB_EXIT_USAGE : PB_EXIT_ERROR);
    }
}

bool pb_command_batch(PbInvocation *invocation, GError **error) {
    const char *const path = pb_invocation_text(invocation, "serials");
    if (!path && !(pb_invocation_has(invocation, "retest") && pb_invocation_has(invocation, "lot")))
        return pb_fail(error, PB_ERROR_INPUT,
                       "--serials is missing. Give a file, or - for a scanner; or give --retest "
                       "and --lot for the lot's units that have not passed.");
    const bool is_scanned = g_strcmp0(path, "-") == 0;
    g_auto(Batch) batch = {invocation, .is_by_hand = is_scanned && isatty(STDIN_FILENO)};
    if (!pb_session_prepare(&batch.session, invocation, error) ||
        (path && !is_scanned && !load_list(&batch, path, error)))
        return false;
    batch.session.job.waits_until_due = !is_scanned;
    batch.session.job.retests = pb_invocation_has(invocation, "retest");
    batch.session.job.only_failed = pb_invocation_has(invocation, "only-failed");
    if (!pb_session_start(&batch.session, invocation, NULL, error) ||
        (!path && !list_not_passed(&batch, error)))
        return false;
    batch.lot = pb_lot_make(batch.session.engine);
    const bool is_finished = test_all(&batch, error);
    const size_t *const counts = batch.lot.counts;
    fprintf(stderr, "%zu passed, %zu failed, %zu incomplete, %zu bench errors, %zu done before.\n",
            counts[PB_PASS], counts[PB_FAIL], counts[PB_INCOMPLETE], counts[PB_ERROR_VERDICT],
            batch.lot.skipped);
    if (!is_finished && pb_error_is(*error, PB_ERROR_ABORTED))
        g_prefix_error(error, "The same command resumes the lot, which was ");
    return is_finished;
}
