#include "station/web/worker.h"

#include "common/text/text.h"
#include "limits/library.h"
#include "reports/store/line.h"
#include "station/engine/dead_panel.h"
#include "station/engine/lot.h"
#include "station/line/serial.h"
#include "station/web/overruling.h"
#include "station/web/status.h"
#include "station/web/tally.h"

static const double REFRESH_S = 1;

typedef struct {
    json_t *fields; /* which hold the job's strings */
    PbModel *model;
    PbEngine *engine;
    PbLot lot;
    PbTally *tally;
    PbRun *dark; /* the latest scan's run, if that saw no light; else NULL */
} Shift;

static void shift_clear(Shift *shift) {
    g_clear_pointer(&shift->tally, pb_tally_free);
    g_clear_pointer(&shift->dark, pb_run_free);
    pb_lot_clear(&shift->lot);
    g_clear_pointer(&shift->engine, pb_engine_free);
    g_clear_pointer(&shift->model, pb_model_free);
    json_decref(shift->fields);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Shift, shift_clear)

typedef struct {
    PbUi ui;
    PbWorkerSetup at;
    Shift shift;
    char *fault;     /* the bench's latest; NULL after a sound run */
    bool is_stopped; /* by a rule of the lot, until someone resumes */
    int64_t refresh_us;
} Worker;

static json_t *bench_status(Worker *worker) {
    worker->refresh_us = g_get_monotonic_time() + (int64_t)(REFRESH_S * G_USEC_PER_SEC);
    return pb_status_of_bench(worker->at.station, worker->at.store, worker->shift.engine,
                              worker->fault);
}

static void show_progress(PbUi *ui, const PbProgress *progress) {
    Worker *const worker = (Worker *)ui;
    json_t *const changes =
        json_pack("{so sn sn}", "unit", pb_status_of_progress(progress), "result", "refusal");
    if (progress->done == 1)
        g_clear_pointer(&worker->fault, g_free);
    if (progress->done == 1 ||
        (progress->warmup_left_s > 0 && g_get_monotonic_time() > worker->refresh_us))
        json_object_update_new(changes, bench_status(worker));
    pb_shared_state_update(worker->at.shared, changes);
}

static bool ask(PbUi *ui, const PbQuestion *question, GError **error) {
    static const char *const KINDS[] = {
        [PB_ASK_LOAD_PANEL] = "load_panel", [PB_ASK_CLOSE_PROBE] = "close_probe",
        [PB_ASK_OPEN_PROBE] = "open_probe", [PB_ASK_PLACE_PROBE] = "place_probe",
        [PB_ASK_AIM_PROBE] = "aim_probe",   [PB_ASK_SHOW_PATTERN] = "show_pattern",
        [PB_ASK_LIGHT_OFF] = "light_off",   [PB_ASK_LIGHT_ON] = "light_on",
        [PB_ASK_MEND_FAULT] = "mend_fault"};
    g_autoptr(json_t) answer =
        pb_order_queue_ask(((Worker *)ui)->at.queue, KINDS[question->kind], question->text);
    return answer || pb_fail(error, PB_ERROR_ABORTED, "the operator gave up.");
}

static void set_fault(Worker *worker, const char *message) {
    g_free(worker->fault);
    worker->fault = g_strdup(message);
}

bool pb_worker_setup_allows_model(const PbWorkerSetup *setup, const char *model, GError **error) {
    return !pb_library_is_path(model) || g_strcmp0(model, setup->model_file) == 0 ||
           pb_fail(
               error, PB_ERROR_INPUT,
               "a model is chosen by name here. Install its file, or give it to serve --model.");
}

static bool plan_job(const Worker *worker, Shift *shift, PbJob *job, GError **error) {
    const char *const name = pb_order_field(shift->fields, "model");
    if (!pb_worker_setup_allows_model(&worker->at, name, error) ||
        !(shift->model = pb_library_find(name, NULL, error)))
        return false;
    *job = worker->at.standing;
    job->account = NULL; /* the server's says nothing of who is at the page */
    job->model = shift->model;
    job->lot = pb_order_field(shift->fields, "lot");
    job->operator_name = pb_order_field(shift->fields, "operator");
    return pb_plan_choose(shift->model, pb_order_field(shift->fields, "plan"),
                          pb_order_field(shift->fields, "only"), &job->plan, error);
}

/* A bench that cannot be opened still gets its job: the first unit then says what is wrong. */
static bool start_job(Worker *worker, const PbOrder *order, json_t *changes, GError **error) {
    g_auto(Shift) shift = {.fields = json_deep_copy(order->fields)};
    PbJob job;
    if (!plan_job(worker, &shift, &job, error))
        return false;
    shift.engine = pb_engine_new(worker->at.station, worker->at.store, &job, NULL);
    shift.lot = pb_lot_make(shift.engine);
    g_autoptr(GError) fault = NULL;
    set_fault(worker, pb_engine_open(shift.engine, &fault) ? NULL : fault->message);
    if (!(shift.tally = pb_tally_new(shift.engine, error)) ||
        !pb_store_keep_job(worker->at.store, worker->at.station->name, shift.fields, error))
        return false;
    const Shift old = worker->shift;
    worker->shift = shift;
    shift = old;
    json_object_update_new(
        changes,
        json_pack("{so sn so?}", "job",
                  pb_status_of_job(worker->shift.engine, pb_order_field(order->fields, "model")),
                  "result", "refusal", fault ? pb_error_to_json(fault) : NULL));
    return true;
}

static PbRun *test_as_allowed(PbEngine *engine, const PbOverruling *overruling, GError **error) {
    const PbJob job = engine->job;
    const char *const given_name = pb_order_field(overruling->fields, "operator");
    const char *const name = given_name ? given_name : job.operator_name;
    engine->job.operator_name = name ? name : overruling->supervisor;
    engine->job.only_failed = json_object_get(overruling->fields, "failed_only") != NULL;
    engine->job.supervisor = overruling->supervisor;
    engine->job.reason = pb_overruling_reason(overruling);
    PbRun *const run = pb_engine_test(engine, pb_order_field(overruling->fields, "serial"), error);
    engine->job = job;
    return run;
}

/* A retest that needs a reason or a supervisor asks for them, where there is somebody to ask. */
static PbRun *test_with_reason(Worker *worker, const json_t *fields, GError **error) {
    PbEngine *const engine = worker->shift.engine;
    g_auto(PbOverruling) overruling = {0};
    if (!pb_scan_check_against_job(pb_order_field(fields, "serial"), &engine->job,
                                   &worker->at.station->rules, error) ||
        !pb_overruling_begin(&overruling, worker->at.store, worker->at.queue, fields, error))
        return NULL;
    g_autoptr(GError) fault = NULL;
    PbRun *const run = test_as_allowed(engine, &overruling, &fault);
    if (!pb_error_is(fault, PB_ERROR_NEEDS_REASON))
        return run || pb_pass_on(error, &fault) ? run : NULL;
    /* Its remedy is for the command line. */
    g_autofree char *objection =
        g_strdup_printf("%.*s.", pb_cause_length(fault->message), fault->message);
    const bool has_name = engine->job.operator_name || pb_order_field(fields, "operator") ||
                          overruling.needs_supervisor;
    if (!has_name || !pb_overruling_ask_reason(&overruling, objection)) {
        g_set_error_literal(error, PB_ERROR, PB_ERROR_NEEDS_REASON, objection);
        return NULL;
    }
    return pb_overruling_authorize(&overruling, objection, error)
               ? test_as_allowed(engine, &overruling, error)
               : NULL;
}

static void show_result(const Shift *shift, const PbRun *run, json_t *outcome, json_t *changes) {
    pb_tally_add(shift->tally, run);
    json_object_set_new(outcome, "run", pb_run_to_json(run));
    json_object_update_new(changes,
                           json_pack("{so so}", "result", pb_status_of_run(run, shift->model),
                                     "lot", pb_tally_to_json(shift->tally)));
}

static bool test_unit(Worker *worker, const PbOrder *order, json_t *outcome, json_t *changes,
                      GError **error) {
    Shift *const shift = &worker->shift;
    g_clear_pointer(&shift->dark, pb_run_free);
    g_autoptr(PbRun) run = test_with_reason(worker, order->fields, error);
    if (!run)
        return false;
    set_fault(worker, run->error);
    show_result(shift, run, outcome, changes);
    g_autoptr(GError) stop = NULL;
    if (!pb_lot_count(&shift->lot, run, &stop)) {
        stop->message[strcspn(stop->message, ";")] = '\0';
        worker->is_stopped = true;
        json_object_set_new(changes, "stopped", json_string(stop->message));
    }
    shift->dark = pb_run_saw_no_light(run) ? g_steal_pointer(&run) : NULL;
    return true;
}

/* The serial is asked for, so that a late key cannot fail the next panel. */
static bool confirm_dead(Shift *shift, const json_t *fields, json_t *outcome, json_t *changes,
                         GError **error) {
    const char *const given_name = pb_order_field(fields, "operator");
    const char *const name = given_name ? given_name : shift->engine->job.operator_name;
    if (!shift->dark ||
        g_ascii_strcasecmp(shift->dark->serial, pb_order_field(fields, "serial")) != 0)
        return pb_fail(error, PB_ERROR_REFUSED,
                       "only a panel whose test has just seen no light can be confirmed as dead "
                       "here. Test it first, or use panelbench reject.");
    if (!name)
        return pb_fail(error, PB_ERROR_INPUT,
                       "a dead panel goes on record with a name. Give the job an operator.");
    g_autoptr(PbRun) run = pb_engine_confirm_dead(shift->engine, shift->dark, name, error);
    if (!run)
        return false;
    g_clear_pointer(&shift->dark, pb_run_free);
    show_result(shift, run, outcome, changes);
    return true;
}

static bool rack_unit(Worker *worker, const char *scan, GError **error) {
    const PbJob *const job = &worker->shift.engine->job;
    const PbRules *const rules = &worker->at.station->rules;
    g_autofree char *serial = pb_serial_from_scan(scan, job->model, rules, error);
    return serial && pb_scan_check_against_job(scan, job, rules, error) &&
           pb_store_rack_add(worker->at.store, serial, job->model, error);
}

/* Choosing a job resumes too, except where that would get round the supervisors. */
static bool resume(Worker *worker, const PbOrder *order, json_t *changes, GError **error) {
    Shift *const shift = &worker->shift;
    g_auto(PbOverruling) overruling = {0};
    json_object_set_new(changes, "lot", pb_tally_to_json(shift->tally));
    if (!pb_overruling_begin(&overruling, worker->at.store, worker->at.queue, order->fields, error))
        return false;
    if (overruling.needs_supervisor && (order->kind == PB_ORDER_JOB || !worker->is_stopped))
        return true;
    if (!pb_overruling_authorize(&overruling, "The line is stopped.", error) ||
        (overruling.supervisor &&
         !pb_store_log_change(worker->at.store, "stopped line resumed", worker->at.station->name,
                              (PbAuthor){.name = overruling.supervisor}, error)))
        return false;
    pb_lot_clear(&shift->lot);
    shift->lot = pb_lot_make(shift->engine);
    worker->is_stopped = false;
    json_object_set_new(changes, "stopped", json_null());
    return true;
}

static bool carry_out(Worker *worker, const PbOrder *order, json_t *outcome, json_t *changes,
                      GError **error) {
    if (order->kind == PB_ORDER_JOB && !start_job(worker, order, changes, error))
        return false;
    if (!worker->shift.engine)
        return pb_fail(error, PB_ERROR_BLOCKED,
                       "there is no job yet. Choose the operator, lot and model first.");
    if (order->kind == PB_ORDER_RACK)
        return rack_unit(worker, pb_order_field(order->fields, "serial"), error);
    if (order->kind == PB_ORDER_REJECT)
        return confirm_dead(&worker->shift, order->fields, outcome, changes, error);
    if (order->kind != PB_ORDER_UNIT)
        return resume(worker, order, changes, error);
    return worker->is_stopped ? pb_fail(error, PB_ERROR_BLOCKED,
                                        "the line is stopped. Check the bench, and resume.")
                              : test_unit(worker, order, outcome, changes, error);
}

static void serve_order(Worker *worker, const PbOrder *order) {
    json_t *const outcome = json_object();
    json_t *const changes = json_pack("{sn sn}", "unit", "refusal");
    g_autoptr(GError) error = NULL;
    if (!carry_out(worker, order, outcome, changes, &error)) {
        json_object_update_new(outcome, pb_error_to_json(error));
        json_object_set_new(changes, "refusal",
                            order->kind == PB_ORDER_JOB ||
                                    (order->kind == PB_ORDER_REJECT && !worker->shift.dark)
                                ? json_null()
                                : pb_error_to_json(error));
    }
    /* The last unit's PASS must not stand for one that was turned away. */
    if (error && order->kind == PB_ORDER_UNIT)
        json_object_set_new(changes, "result", json_null());
    json_object_update_new(changes, bench_status(worker));
    pb_order_queue_finish(worker->at.queue, outcome, changes, error || worker->fault);
}

static void deliver(const Worker *worker) {
    g_autoptr(GError) fault = NULL;
    if (worker->shift.engine && worker->shift.engine->next_delivery_us <= g_get_monotonic_time())
        pb_shared_state_update(worker->at.shared,
                               json_pack("{so?}", "undelivered",
                                         pb_engine_deliver(worker->shift.engine, &fault)
                                             ? NULL
                                             : pb_error_to_json(fault)));
}

static void *work(void *data) {
    g_autofree Worker *worker = data;
    for (const PbOrder *order = NULL; pb_order_queue_take(worker->at.queue, REFRESH_S, &order);) {
        if (order) {
            serve_order(worker, order);
            deliver(worker);
        } else {
            pb_shared_state_update(worker->at.shared, bench_status(worker));
        }
    }
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++)
        if (worker->at.station->devices[role])
            pb_device_close(worker->at.station->devices[role]);
    shift_clear(&worker->shift);
    g_free(worker->fault);
    return NULL;
}

GThread *pb_worker_start(const PbWorkerSetup *setup) {
    Worker *const worker = g_new(Worker, 1);
    *worker = (Worker){{show_progress, ask}, .at = *setup};
    setup->station->context.ui = &worker->ui;
    setup->station->context.clock.stop = pb_order_queue_stop_flag(setup->queue);
    pb_shared_state_update(setup->shared, json_pack("{sn sn sn sn sn sn sn}", "job", "lot", "unit",
                                                    "result", "refusal", "stopped", "undelivered"));
    pb_shared_state_update(setup->shared, bench_status(worker));
    return g_thread_new("bench", work, worker);
}
